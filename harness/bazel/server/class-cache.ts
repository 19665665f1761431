// A JVM of version 25 or later starts a third faster from a file of its classes, which a training run has left.
import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { digestOf } from '../../basics/digest.js';
import { textIn } from '../../basics/files.js';
import { cachePath, packagePath } from '../../basics/folders.js';
import type { Installation } from '../install/installation.js';
import { recall, remember, stampOf } from '../install/memory.js';
import { expandOptions } from '../rc/options.js';
import type { RcFiles } from '../rc/read.js';
import { JVM_FLAGS } from './startup.js';

/** A folder of ready-made files, in place of ours. None is made then, so `off` or any other name switches them off. */
export const CLASS_CACHE_VARIABLE = 'TOOLCHAIN_MATRIX_CLASS_CACHE';

/** The file must hold no machine code, which another cpu may lack. Its checksums make damage cost only speed. */
const SAFE = [
  '-XX:+IgnoreUnrecognizedVMOptions',
  '-XX:+UnlockDiagnosticVMOptions',
  '-XX:-AOTAdapterCaching',
  '-XX:+VerifySharedSpaces',
];
/** Beside some other options, such as `-Xshare`, a JVM that is given the file does not start at all. */
const HARMLESS = /^-(D|Xm[xsn]|Xss)/;
const DAY_MS = 24 * 60 * 60 * 1000;

/** What the training process is told. */
export interface Training {
  installation: Installation;
  file: string;
}

export function classCacheOf({ program, version, env }: Installation): string {
  const name = `classes-${digestOf([stampOf(program), version, env.JAVA_HOME, JVM_FLAGS], 16)}`;
  const folder = process.env[CLASS_CACHE_VARIABLE];
  return folder ? resolve(folder, name) : cachePath('bazel', name);
}

export function trainingFlags(file: string): string[] {
  return asStartupFlags([...SAFE, `-XX:AOTCacheOutput=${file}`]);
}

function asStartupFlags(options: string[]): string[] {
  return options.map((option) => `--host_jvm_args=${option}`);
}

/** The file as one server of this machine uses it. */
export class ClassCache {
  readonly flags: string[];
  /** After `check`: the file is missing, or the JVM refused it. */
  private isWanting = false;

  private constructor(
    private readonly installation: Installation,
    private readonly file: string,
    private readonly serverFolder: string,
  ) {
    // Other flags would replace a server that was kept.
    const isKept = existsSync(join(serverFolder, 'server.pid.txt'));
    const isUsed = isKept ? textIn(serverFolder, 'cmdline')?.includes(basename(file)) : existsSync(file);
    this.flags = isUsed ? asStartupFlags([...SAFE, `-XX:AOTCache=${file}`]) : [];
  }

  /** None where the user has a say in the JVM. */
  static of(installation: Installation, rc: RcFiles, os: string, outputBase: string): ClassCache | undefined {
    const { wrapper } = installation;
    const isUsersJvm = expandOptions(rc, { command: 'startup', flags: [], os }).some(({ name, value = '' }) =>
      name === 'host_jvm_args' ? !HARMLESS.test(value) : name === 'server_javabase',
    );
    if (isUsersJvm || wrapper?.start || (wrapper?.env.JDK_JAVA_OPTIONS ?? process.env.JDK_JAVA_OPTIONS)) return;
    return new ClassCache(installation, classCacheOf(installation), join(outputBase, 'server'));
  }

  /** Call it while the server runs. */
  check(): void {
    this.isWanting = !existsSync(this.file) || /\[error *\]\[aot/.test(textIn(this.serverFolder, 'jvm.out') ?? '');
  }

  /**
   * Has the file made if need be, by a process that outlives ours, so that no run waits for it. That is tried once a
   * day at most, and not in CI, where a machine mostly ends with its one run.
   */
  async train(): Promise<void> {
    const { installation, file, isWanting } = this;
    if (!isWanting || process.env[CLASS_CACHE_VARIABLE] || process.env.CI) return;
    if (recall(trainingOf(file), DAY_MS) !== undefined || recall(trainingOf(file)) === UNSUPPORTED) return;
    await remember(trainingOf(file), 'started');
    // A wrapper's variables may be credentials, and its JVM is the same.
    const training: Training = { installation: { ...installation, wrapper: undefined }, file };
    const args = [packagePath('dist', 'train.js'), JSON.stringify(training)];
    spawn(process.execPath, args, { cwd: tmpdir(), detached: true, stdio: 'ignore', windowsHide: true })
      .on('error', () => {})
      .unref();
  }
}

/** The answer to `trainingOf` for a JVM that writes no such file. */
export const UNSUPPORTED = 'unsupported';

/** The question under which the cache remembers a training. */
export function trainingOf(file: string): string[] {
  return ['training', basename(file)];
}
