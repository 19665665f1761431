// What every measurement needs: one Bazel for both sides, a scratch folder, and a clock.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { packagePath } from '../harness/basics/folders.js';
import { findBazel } from '../harness/bazel/install/find.js';
import type { Installation } from '../harness/bazel/install/installation.js';
import { offlineFlags } from '../harness/bazel/install/offline.js';
import { CLASS_CACHE_VARIABLE, classCacheOf } from '../harness/bazel/server/class-cache.js';
import { train } from '../harness/commands/train.js';
import type { Report } from '../harness/report/model.js';
import { hostRunner } from '../harness/runners/host.js';

export const CLI = packagePath('dist', 'cli.js');

export type Files = Record<string, string | Uint8Array>;

/** The seconds that a program takes. It must succeed. */
export function timed(program: string, args: string[], cwd: string, env: object = {}): number {
  const start = performance.now();
  const { status, stderr } = spawnSync(program, args, {
    cwd,
    env: { ...process.env, ...env },
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  if (status !== 0) throw new Error(`${program} ${args.join(' ')} gave ${status}:\n${stderr}`);
  return (performance.now() - start) / 1000;
}

export class Rig {
  private made = 0;

  private constructor(
    readonly scratch: string,
    readonly bazel: Installation,
    private readonly offline: string[],
  ) {}

  static async open(wanted: string | undefined): Promise<Rig> {
    const scratch = mkdtempSync(join(tmpdir(), 'tm-bench-'));
    const runner = hostRunner();
    const bazel = await findBazel({ wanted, workspace: scratch, runner, onProgress: console.error });
    // Outputs and servers go with the scratch folder.
    process.env.TOOLCHAIN_MATRIX_CACHE = join(scratch, 'cache');
    // A user's first run leaves this to the background, where it would disturb the clock.
    process.env[CLASS_CACHE_VARIABLE] = scratch;
    const classes = await train(bazel, mkdtempSync(join(scratch, 'training-')), new AbortController().signal);
    if (classes) renameSync(classes, classCacheOf(bazel));
    return new Rig(scratch, bazel, await offlineFlags(bazel, runner));
  }

  /** A new folder, and so a new output base. */
  workspace(files: Files): string {
    const folder = join(this.scratch, `w${this.made++}`);
    for (const [path, content] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      writeFileSync(join(folder, path), content, { mode: 0o755 });
    }
    return folder;
  }

  /** Plain Bazel's seconds for one call. Its server stays. */
  call(folder: string, command: string, ...args: string[]): number {
    const { program, startup, env } = this.bazel;
    return timed(program, [...startup, `--output_base=${folder}-base`, command, ...this.offline, ...args], folder, env);
  }

  /** Plain Bazel's seconds for these calls, on one new server. Its shutdown is not counted. */
  plain(folder: string, calls: [command: string, ...args: string[]][]): number {
    const seconds = calls.reduce((sum, call) => sum + this.call(folder, ...call), 0);
    this.call(folder, 'clean', '--expunge');
    return seconds;
  }

  /** Our seconds from start to exit, with the peak memory of our own process in MB. Every cell must pass. */
  ours(folder: string, command: string, ...flags: string[]): { seconds: number; memory: number; report: Report } {
    const [file, out] = [join(this.scratch, 'memory'), `${folder}-out`];
    const hook = `import { writeFileSync } from 'node:fs';
      process.on('exit', () => writeFileSync(${JSON.stringify(file)}, String(process.resourceUsage().maxRSS)));`;
    const node = ['--import', `data:text/javascript,${encodeURIComponent(hook)}`];
    const args = [...node, CLI, command, '--bazel', this.bazel.program, '--out', out, ...flags];
    const seconds = timed(process.execPath, args, folder);
    const report = JSON.parse(readFileSync(join(out, 'report.json'), 'utf8')) as Report;
    const other = report.cells.find(({ status }) => status !== 'pass');
    if (other) throw new Error(`${other.id} did not pass: ${other.reason}`);
    return { seconds, memory: Number(readFileSync(file, 'utf8')) / 1024, report };
  }

  close(): void {
    const env = { ...process.env, DOCKER_HOST: `unix://${this.scratch}/none` };
    spawnSync(process.execPath, [CLI, 'clean'], { env });
    rmSync(this.scratch, { recursive: true, force: true });
  }
}

/** One part of the benchmark. */
export interface Part {
  /** Takes one sample of each figure. A name that ends in `memory` is in MB, any other in seconds. */
  sample(rig: Rig): Record<string, number>;
  /** `most` is the goal: how many times `second` the figure `first` may be. */
  rows: [work: string, first: string, against: string, second: string, most: number][];
}
