import { randomBytes } from 'node:crypto';
import { rm } from 'node:fs/promises';
import { availableParallelism } from 'node:os';
import { join, posix } from 'node:path';
import type { Runner } from '../../runners/runner.js';
import { DiskWatch } from './disk.js';
import { parseEvent, type BuildEvent } from '../read/events.js';
import { assertAnswered, assertRoom, BazelCrashError, hasDied } from '../unstable/machine-faults.js';
import type { Installation } from '../install/installation.js';
import { compareVersions } from '../install/version.js';
import { endServer, OUTPUT_BASE } from './leftovers.js';
import { byLine, readLines } from '../read/lines.js';
import type { OutputBaseLease } from './output-base-lease.js';
import { Stderr } from '../unstable/stderr.js';

export const DEFAULT_TIMEOUT_SECONDS = 3600;
/** After this long without a call the server ends by itself, as it must when we are killed. */
const IDLE_SECONDS = { passing: 30, kept: 1800 };
const SHUTDOWN_MS = 3000;

/**
 * With few cores, the JVM's second compiler and its concurrent collector take more from an analysis than they give.
 * The other collectors are switched off since a JVM refuses two, and .bazelrc may have chosen one.
 */
const SMALL_JVM = [
  '-XX:+IgnoreUnrecognizedVMOptions',
  '-XX:TieredStopAtLevel=1',
  ...['G1', 'Parallel', 'Z', 'Shenandoah'].map((collector) => `-XX:-Use${collector}GC`),
  '-XX:+UseSerialGC',
];
const JVM_FLAGS = availableParallelism() <= 4 ? SMALL_JVM : [];

export interface ServerOptions {
  runner: Runner;
  installation: Installation;
  lease: OutputBaseLease;
  /** On this machine. */
  workspace: string;
  keep?: boolean;
  timeoutSeconds?: number;
  signal?: AbortSignal;
  log(line: string): void;
}

export interface CallResult {
  /** Nothing at all went wrong. */
  ok: boolean;
  stderr: Stderr;
  /** Empty unless the call asked for them. */
  events: BuildEvent[];
}

export interface CallOptions {
  onLine?(line: string): void;
  events?: boolean;
  /** A query's answer may be large. Bazel writes one to a file five times as fast as to stdout. */
  large?: boolean;
}

/** A Bazel server with an output base of our own. Its paths are as its runner sees them. */
export class Server {
  private state: 'unused' | 'analysed' | 'built' | 'broken' = 'unused';
  /** The execution root's name. A build tells it. */
  workspaceName = '_main';
  /** An earlier run left it running. */
  wasWarm = true;

  private constructor(
    readonly options: ServerOptions,
    readonly workspace: string,
    readonly outputBase: string,
    private readonly scratch: string,
  ) {}

  /** The server itself starts with the first call. */
  static async open(options: ServerOptions): Promise<Server> {
    const { runner, lease, workspace } = options;
    const outputBase = await runner.folder(`workspaces/${lease.name}/${OUTPUT_BASE}`);
    const scratch = await runner.folder(`workspaces/${lease.name}/scratch`);
    return new Server(options, await runner.share(workspace), outputBase, scratch);
  }

  /** `parts` joined as the runner does. */
  path(...parts: string[]): string {
    return (this.options.runner.kind === 'host' ? join : posix.join)(...parts);
  }

  /** Throws an `EnvironmentError` unless Bazel came to an answer, good or bad. */
  async call(
    command: string,
    args: string[],
    { onLine = () => {}, events, large }: CallOptions = {},
  ): Promise<CallResult> {
    const { runner, installation } = this.options;
    const file = (wanted?: boolean) => (wanted ? this.path(this.scratch, randomBytes(4).toString('hex')) : undefined);
    const [eventFile, outputFile] = [file(events), file(large && hasOutputFile(installation.version))];
    const flags = [eventFile && `--build_event_json_file=${eventFile}`, outputFile && `--output_file=${outputFile}`];
    const { ok, stderr } = await this.exec(command, [...flags.filter((flag) => flag !== undefined), ...args], onLine);
    const read = async (path: string | undefined, take: (line: string) => void): Promise<void> => {
      const [local] = path ? await runner.collect([path]) : [];
      if (local) await readLines(local, take, this.options.signal);
      if (local && runner.kind === 'host') await rm(local, { force: true });
    };
    // What was cut off by a full disk must not pass for the whole answer.
    if (outputFile) assertRoom(stderr.errors);
    const found: BuildEvent[] = [];
    await read(outputFile, onLine);
    await read(eventFile, (line) => found.push(...parseEvent(line)));
    return { ok, stderr, events: found };
  }

  private async exec(
    command: string,
    args: string[],
    onLine: (line: string) => void,
  ): Promise<Omit<CallResult, 'events'>> {
    const { runner, log, signal, timeoutSeconds = DEFAULT_TIMEOUT_SECONDS } = this.options;
    signal?.throwIfAborted();
    if (this.state === 'broken') await this.stop();
    const stderr = new Stderr(log);
    const [out, err] = [byLine(onLine), byLine((line) => stderr.read(line))];
    const stopper = new AbortController();
    const stop = (): void => stopper.abort();
    signal?.addEventListener('abort', stop);
    const timer = setTimeout(stop, Math.min(timeoutSeconds * 1000, 2 ** 31 - 1));
    const hasBuilt = this.state === 'built' || (command === 'build' && !args.includes('--noanalyze'));
    this.state = 'broken';
    const disk = new DiskWatch(this.options.lease.folder);
    const start = performance.now();
    log(`$ bazel ${command} ${args.join(' ')}`);
    try {
      const watch = { signal: stopper.signal, onStdout: out.write, onStderr: err.write };
      const exit = await runner.exec({ ...this.command([command, ...args]), ...watch });
      out.end();
      err.end();
      this.wasWarm &&= !stderr.startedServer;
      if (hasDied(stderr.complaint)) this.state = 'unused';
      if (exit.code !== 0) disk.assertRoom();
      assertAnswered(exit, stderr.complaint);
      this.state = hasBuilt ? 'built' : 'analysed';
      return { ok: exit.code === 0, stderr };
    } catch (error) {
      signal?.throwIfAborted();
      if (!stopper.signal.aborted) throw error;
      throw new BazelCrashError(
        `Bazel was stopped at the time-out of ${timeoutSeconds} s.${stderr.activity && `\nIt was at: ${stderr.activity}`}`,
        'Find the fetch or action that hangs, or raise --timeout.',
      );
    } finally {
      clearTimeout(timer);
      disk.stop();
      signal?.removeEventListener('abort', stop);
      log(`# That took ${((performance.now() - start) / 1000).toFixed(2)} s.\n`);
    }
  }

  /** Ends the server, unless it is to be kept and is sound. */
  async close(): Promise<void> {
    const { runner, keep } = this.options;
    // A container takes its server with it.
    if (runner.kind === 'host' && this.state !== 'unused' && (!keep || this.state === 'broken')) await this.stop();
    // The event files hold the whole environment, credentials included.
    const removal =
      runner.kind === 'host'
        ? rm(this.scratch, { recursive: true, force: true })
        : runner.exec({ program: 'rm', args: ['-rf', this.scratch] });
    await removal.catch(() => {});
  }

  private async stop(): Promise<void> {
    const { runner } = this.options;
    // One that only analysed has no worker to end and nothing to save, and a polite end takes a third of a second.
    if (this.state !== 'analysed') {
      const signal = AbortSignal.timeout(SHUTDOWN_MS);
      await runner.exec({ ...this.command(['shutdown']), signal }).catch(() => {});
    }
    if (runner.kind === 'host') await endServer(this.outputBase);
    this.state = 'unused';
  }

  private command(args: string[]) {
    const { installation, keep } = this.options;
    const startup = [
      ...installation.startup,
      `--output_base=${this.outputBase}`,
      '--nobatch',
      `--max_idle_secs=${IDLE_SECONDS[keep ? 'kept' : 'passing']}`,
      ...JVM_FLAGS.map((flag) => `--host_jvm_args=${flag}`),
    ];
    return { program: installation.program, args: [...startup, ...args], cwd: this.workspace, env: installation.env };
  }
}

/** The flag came with 7.5 and 8.2. */
function hasOutputFile(version: string): boolean {
  return compareVersions(version, version.startsWith('7.') ? '7.5.0' : '8.2.0') >= 0;
}
