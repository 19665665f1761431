import { lastSegment } from '../../basics/paths.js';
import { hasInterpreter } from '../../platforms/base-system.js';
import type { Machine } from '../../platforms/platform.js';
import { isOnBuildMachine } from './native-file.js';
import type { Problem } from './problem.js';

/** What a `#!` line starts: its interpreter, and then the program that `env` is told to look up. */
export function interpretersOf(shebang: string): string[] {
  const [interpreter = '', ...words] = shebang.split(/[ \t]+/).filter(Boolean);
  if (lastSegment(interpreter) !== 'env') return [interpreter];
  const program = words.find((word, at) => !/^-|=/.test(word) && !/^-[uCP]$/.test(words[at - 1] ?? ''));
  return program === undefined || /[$"'\\]/.test(program) ? [interpreter] : [interpreter, program];
}

/** For a script that the os itself is asked to start. `path` is the name that it is started by. */
export function scriptProblem(path: string, text: string, { os }: Machine): Problem | undefined {
  const isBatch = /\.(bat|cmd)$/i.test(path);
  const base = { kind: 'script', isProven: true, members: [] as string[] } as const;
  if (os === 'windows') return text.startsWith('#!') && !isBatch ? { ...base, name: '#!' } : undefined;
  // A batch file that starts with a label or a comment is written for a POSIX shell too.
  return isBatch && !/^[#:]/.test(text) ? { ...base, name: '.bat' } : undefined;
}

/** `isShipped` tells whether a program of this name comes with the script. */
export function interpreterProblem(
  shebang: string,
  machine: Machine,
  isShipped: (name: string) => boolean,
): Problem | undefined {
  if (machine.os === 'windows') return undefined;
  const name = interpretersOf(shebang.trimEnd()).find((each) => !hasInterpreter(machine, each));
  // A relative path leads into the build, and one with a placeholder is filled in later.
  if (name === undefined || !/^(\/[^{}%$@]+|[\w.+-]+)$/.test(name) || isShipped(lastSegment(name))) return undefined;
  const common = { what: 'interpreter', name, members: [] as string[] } as const;
  return isOnBuildMachine(name, machine)
    ? { kind: 'build-machine', ...common, at: name, isProven: true }
    : { kind: 'system', ...common, isProven: false };
}
