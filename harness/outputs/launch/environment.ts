import { join } from 'node:path';
import type { StagedProgram } from './launcher.js';

/** What a program prints goes into reports, so it sees only these of our variables: any other may be a credential. */
const HANDED_ON = [
  ...['PATH', 'LANG', 'LC_ALL', 'TZ', 'JAVA_HOME'],
  ...['SYSTEMROOT', 'SYSTEMDRIVE', 'WINDIR', 'COMSPEC', 'PATHEXT', 'PROCESSOR_ARCHITECTURE', 'NUMBER_OF_PROCESSORS'],
];

/** The environment of a program on this machine, with `home` for its home and its temporary files. */
export function cleanEnvironment(home: string): Record<string, string> {
  const handedOn = Object.entries(process.env).filter(([name]) => HANDED_ON.includes(name.toUpperCase()));
  const folders =
    process.platform === 'win32' ? ['USERPROFILE', 'APPDATA', 'LOCALAPPDATA', 'TEMP', 'TMP'] : ['HOME', 'TMPDIR'];
  return Object.fromEntries([...handedOn, ...folders.map((name) => [name, home])]);
}

/** The variables by which Bazel's runfiles libraries find their files. `locate` gives a path as the program sees it. */
export function runfilesEnvironment(
  { root, runfiles }: StagedProgram,
  locate: (path: string) => string = (path) => join(root, path),
): Record<string, string> {
  return runfiles === undefined ? {} : { RUNFILES_DIR: locate(runfiles), JAVA_RUNFILES: locate(runfiles) };
}
