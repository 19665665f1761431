import { randomBytes } from 'node:crypto';
import { rm } from 'node:fs/promises';
import { join, posix } from 'node:path';
import type { Runner } from '../runners/runner.js';
import { readEvents, type BuildEvent } from './events.js';
import { assertAnswered, Breakdown } from './faults.js';
import type { Installation } from './installation/installation.js';
import { endServer, OUTPUT_BASE } from './leftovers.js';
import { byLine } from './lines.js';
import type { Slot } from './slot.js';
import { Stderr } from './stderr.js';

export const DEFAULT_TIMEOUT_SECONDS = 3600;
/** After this long without a call the server ends by itself, as it must when we are killed. */
const IDLE_SECONDS = { passing: 30, kept: 1800 };
const SHUTDOWN_MS = 3000;

/**
 * Most of a cold analysis is the JVM warming up, and its second compiler costs more than it saves: see
 * docs/performance.md. Flags that a JVM does not know are ignored.
 */
const JVM_FLAGS = ['-XX:+IgnoreUnrecognizedVMOptions', '-XX:TieredStopAtLevel=1'];

export interface ServerOptions {
  runner: Runner;
  installation: Installation;
  slot: Slot;
  /** On this machine. */
  workspace: string;
  keep?: boolean;
  timeoutSeconds?: number;
  signal?: AbortSignal;
  log(line: string): void;
}

export interface Answer {
  /** Nothing at all went wrong. */
  ok: boolean;
  stderr: Stderr;
  /** Empty unless the call asked for them. */
  events: BuildEvent[];
}

export interface CallOptions {
  onLine?(line: string): void;
  events?: boolean;
}

/** A Bazel server with an output base of our own. Its paths are as its runner sees them. */
export class Server {
  private state: 'unused' | 'analysed' | 'built' | 'broken' = 'unused';
  /** The execution root's name. A build tells it. */
  workspaceName = '_main';

  private constructor(
    readonly options: ServerOptions,
    readonly workspace: string,
    readonly outputBase: string,
  ) {}

  /** The server itself starts with the first call. */
  static async open(options: ServerOptions): Promise<Server> {
    const { runner, slot, workspace } = options;
    const outputBase = await runner.folder(`workspaces/${slot.name}/${OUTPUT_BASE}`);
    return new Server(options, await runner.share(workspace), outputBase);
  }

  /** `parts` joined as the runner does. */
  path(...parts: string[]): string {
    return (this.options.runner.kind === 'host' ? join : posix.join)(...parts);
  }

  /** Throws an `EnvironmentError` unless Bazel came to an answer, good or bad. */
  async call(command: string, args: string[], { onLine, events }: CallOptions = {}): Promise<Answer> {
    const { runner, log, signal, timeoutSeconds = DEFAULT_TIMEOUT_SECONDS } = this.options;
    const eventFile = this.path(this.outputBase, `events-${randomBytes(4).toString('hex')}.json`);
    const stderr = new Stderr(log);
    const [out, err] = [byLine(onLine ?? (() => {})), byLine((line) => stderr.read(line))];
    const stopper = new AbortController();
    const stop = (): void => stopper.abort();
    signal?.throwIfAborted();
    signal?.addEventListener('abort', stop);
    const timer = setTimeout(stop, Math.min(timeoutSeconds * 1000, 2 ** 31 - 1));
    if (this.state === 'broken') await this.stop();
    const after =
      this.state === 'built' || (command === 'build' && !args.includes('--noanalyze')) ? 'built' : 'analysed';
    this.state = 'broken';
    log(`$ bazel ${command} ${args.join(' ')}`);
    try {
      const exit = await runner.exec({
        ...this.command([command, ...(events ? [`--build_event_json_file=${eventFile}`] : []), ...args]),
        signal: stopper.signal,
        onStdout: out.write,
        onStderr: err.write,
      });
      out.end();
      err.end();
      assertAnswered(exit, stderr.complaint);
      this.state = after;
      return {
        ok: exit.code === 0,
        stderr,
        events: events ? await readEvents((await runner.collect([eventFile]))[0]!) : [],
      };
    } catch (error) {
      signal?.throwIfAborted();
      if (!stopper.signal.aborted) throw error;
      throw new Breakdown(
        `Bazel was stopped at the time-out of ${timeoutSeconds} s.${stderr.activity && `\nIt was at: ${stderr.activity}`}`,
        'Find the fetch or action that hangs, or raise --timeout.',
      );
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener('abort', stop);
      if (events) await this.remove(eventFile);
    }
  }

  /** Ends the server, unless it is to be kept and is sound. */
  async close(): Promise<void> {
    if (this.state === 'unused' || (this.options.keep && this.state !== 'broken')) return;
    // A container takes its server with it.
    if (this.options.runner.kind === 'host') await this.stop();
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

  /** The event file holds the whole environment, credentials included. */
  private async remove(file: string): Promise<void> {
    const { runner } = this.options;
    const removal =
      runner.kind === 'host' ? rm(file, { force: true }) : runner.exec({ program: 'rm', args: ['-f', file] });
    await removal.catch(() => {});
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
