import { readFileSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { EnvironmentError } from '../../basics/errors.js';
import { runProcess } from '../../runners/process.js';
import type { Command, Runner } from '../../runners/runner.js';
import { call } from './call.js';
import { behindCondaWrapper, condaJava } from './conda-prefix.js';
import type { Found, Watch } from './installation.js';
import { recall, remember, stampOf } from './memory.js';
import { VERSION } from './version.js';
import type { WantedVersion } from './wanted.js';

/** Bazel is larger than this even without its Java, and Bazelisk is half of it. */
const SMALLEST_BAZEL = 20 * 2 ** 20;
/** Where scripts and the shims of version managers look for the version to run. */
const VERSION_FILES = ['.bazelversion', '.bazeliskrc', '.tool-versions', 'mise.toml', '.mise.toml'];

export interface Search extends Watch {
  wanted: WantedVersion;
  workspace: string;
}

/** Bazelisk is mostly installed under the name `bazel`, and starting it to ask would start a download. */
export function isBazelisk(program: string): boolean {
  const file = realpathSync(program);
  if (/^bazelisk/i.test(basename(file))) return true;
  if (isBazelItself(file)) return false;
  const question = ['is Bazelisk', stampOf(file)];
  let answer = recall(question);
  if (answer === undefined) {
    const bytes = readFileSync(file);
    // The program itself, or a shim that npm wrote for it.
    const marks = ['bazelbuild/bazelisk/core', '@bazel/bazelisk/', '@bazel\\bazelisk\\'];
    remember(question, (answer = String(marks.some((mark) => bytes.includes(mark)))));
  }
  return answer === 'true';
}

export function isBazelItself(file: string): boolean {
  return statSync(file).size >= SMALLEST_BAZEL;
}

/** Says which Bazel a program of this machine is. It is started only the first time. */
export async function identify(program: string, { wanted, workspace, signal }: Search): Promise<Found> {
  const file = realpathSync(program);
  const conda = behindCondaWrapper(file);
  if (conda) return conda;

  const itself = isBazelItself(file);
  const question = ['version', stampOf(file)];
  let env: Found['env'] = {};
  if (itself && basename(dirname(dirname(file))) === 'Library') env = condaJava(dirname(dirname(file)));
  if (!itself) {
    // What a script runs may depend on the workspace, and may be Bazelisk.
    if (wanted.kind !== 'any') env = { USE_BAZEL_VERSION: wanted.label };
    question.push(program, wanted.label, ...VERSION_FILES.map((name) => stampOf(join(workspace, name))));
  }
  let version = recall(question);
  if (version === undefined) {
    version = await askVersion(runProcess, { program, cwd: workspace, env, signal });
    remember(question, version);
  }
  // A shim goes by the name that it was called by.
  return itself ? { version, program: file, env, home: dirname(file) } : { version, program, env };
}

export async function askVersion(exec: Runner['exec'], command: Omit<Command, 'args'>): Promise<string> {
  const { ok, stdout, complaint } = await call(exec, { ...command, args: ['--version'] });
  const version = new RegExp(`^bazel (${VERSION.source})`, 'm').exec(stdout)?.[1];
  if (ok && version) return version;
  const said = ok ? `it said "${stdout.trim().split('\n')[0]?.slice(0, 100)}"` : complaint;
  throw new EnvironmentError(
    `\`${command.program} --version\` gave no version of Bazel: ${said}`,
    'Name a released Bazel with --bazel, by its version or its path.',
  );
}
