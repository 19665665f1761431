import { realpathSync } from 'node:fs';
import which from 'which';
import { cachePath } from '../../basics/folders.js';
import type { Cell } from '../../matrix/cell.js';
import { hostMachine } from '../../platforms/machine.js';
import { patternsOf } from '../analyse.js';
import { buildFlags, packagePathFlag, platformFlags } from './flags.js';
import { Packages, ROOT } from '../probes/packages.js';
import type { Session } from './session.js';

/** Writes the cells' platforms where they outlast the run, for `reproduce` to name. */
export async function keepPlatforms(cells: Cell[]): Promise<void> {
  const packages = new Packages(cachePath('platforms'));
  for (const platform of new Set(cells.flatMap(({ exec, target }) => [exec, target])))
    await packages.writePlatform(platform);
}

/** A plain command for one cell, to be pasted into a shell of this machine, in the workspace. */
export function reproduceCommand(cell: Cell, flags: string[], built: boolean, session?: Session): string {
  const { os } = hostMachine();
  const { installation, runner } = session?.server.options ?? {};
  // A container's Bazel may be one that this machine cannot run.
  const own = runner?.kind === 'host' && !isOnPath(installation!.program) ? installation : undefined;
  const patterns = patternsOf(cell);
  const words = [
    own?.program ?? 'bazel',
    ...(own?.startup ?? []),
    'build',
    ...(built ? [] : ['--nobuild']),
    ...(session?.offline.filter((flag) => !flag.startsWith('--lockfile_mode')) ?? []),
    ...flags,
    ...packagePath(cell.workspace, os),
    ...platformFlags(cell.exec, cell.target),
    ...buildFlags(installation ?? { major: 0 }),
    '--',
    ...patterns,
    ...(patterns.some((pattern) => /^(\/\/)?\.\.\./.test(pattern)) ? [`-//${ROOT}/...`] : []),
  ];
  const env = Object.entries(runner?.kind === 'host' ? installation!.env : {});
  return os === 'windows' ? forPowerShell(env, words) : forShell(env, words);
}

/** A cell whose very fault is the cache's place still needs a command. */
function packagePath(workspace: string, os: string): string[] {
  try {
    return [packagePathFlag(cachePath('platforms'), workspace, os)];
  } catch {
    return [];
  }
}

const onPath = new Map<string, boolean>();

function isOnPath(program: string): boolean {
  if (!onPath.has(program)) {
    const found = which.sync('bazel', { nothrow: true });
    onPath.set(program, found !== null && realpathSync(found) === realpathSync(program));
  }
  return onPath.get(program)!;
}

export function forShell(env: [string, string][], words: string[]): string {
  const quote = (word: string) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`);
  return [...env.map(([name, value]) => `${name}=${quote(value)}`), ...words.map(quote)].join(' ');
}

/** PowerShell splits a bare `-x.y` at the dot, reads `@x` as a variable, and drops a bare `--`. */
export function forPowerShell(env: [string, string][], words: string[]): string {
  const quoted = (word: string) => `'${word.replace(/['\u2018-\u201b]/g, '$&$&')}'`;
  const command = words.map((word) => (/^(--)?\w[\w=-]*$/.test(word) ? word : quoted(word))).join(' ');
  return [
    ...env.map(([name, value]) => `$env:${name}=${quoted(value)};`),
    words[0] === 'bazel' ? command : `& ${command}`,
  ].join(' ');
}
