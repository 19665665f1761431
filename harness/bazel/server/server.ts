import { randomBytes } from 'node:crypto';
import { chmod, readFile, rm } from 'node:fs/promises';
import { join, posix, resolve } from 'node:path';
import { namesIn } from '../../basics/files.js';
import { follow } from '../../basics/follow.js';
import { KeptFacts } from '../../binaries/kept-facts.js';
import type { Runner } from '../../runners/runner.js';
import type { Installation } from '../install/installation.js';
import type { RcFiles } from '../rc/read.js';
import { parseEvent, type BuildEvent } from './events.js';
import { copyLockfile, LOCKFILE, type Lockfile } from './lockfile.js';
import { byLine, readLines } from './lines.js';
import { shareArchives, type Archives, type FirstServer } from '../simulation/archives.js';
import { HostUseRecord } from '../simulation/host-use-record.js';
import { hostUsesIn } from '../simulation/host-use.js';
import type { Host } from '../simulation/host.js';
import { repositoryLogFlag } from '../unstable/flags.js';
import { assertAnswered, assertRoom, BazelCrashError, hasDied } from '../unstable/machine-faults.js';
import { parseRepositoryLog } from '../unstable/repository-log.js';
import { Stderr } from '../unstable/stderr.js';
import { supports } from '../unstable/versions.js';
import { ClassCache } from './class-cache.js';
import { DiskWatch } from './disk.js';
import { endServer, OUTPUT_BASE } from './leftovers.js';
import type { OutputBaseLease } from './output-base-lease.js';
import { JVM_FLAGS, shortUserRoot, startupOf } from './startup.js';

export const DEFAULT_TIMEOUT_SECONDS = 3600;
/** After this long without a call the server ends by itself, as it must when we are killed. */
const IDLE_SECONDS = { passing: 30, kept: 1800 };
const SHUTDOWN_MS = 3000;

export interface ServerOptions {
  runner: Runner;
  installation: Installation;
  lease: OutputBaseLease;
  /** On this machine. */
  workspace: string;
  rc: RcFiles;
  /** The machine that repository rules see. Bazel simulates it when it is not the runner's. */
  host: Host;
  /** Another host's server for the same workspace, which may still be at work. */
  first?: FirstServer;
  /** Called after each call, when `hostUse` is up to date. */
  onAnswer?(): void;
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
  /** With `events`: called for each as it happens, where Bazel runs on this machine. */
  onEvent?(event: BuildEvent): void;
  /** A query's answer may be large. Bazel writes one to a file five times as fast as to stdout. */
  large?: boolean;
  /** Further calls, for Bazel to work on while we read this answer. */
  meanwhile?(): Promise<void>;
}

/** Where a call starts, as the runner sees it. */
export interface CallStart {
  /** The folder that Bazel takes for the workspace's root. */
  root: string;
  /** The one rc file, in place of the user's. */
  rcFile: string;
}

/** A Bazel server with an output base of our own. Its paths are as its runner sees them. */
export class Server {
  private state: 'unused' | 'analysed' | 'built' | 'broken' = 'unused';
  /** The execution root's name. A build tells it. */
  workspaceName = '_main';
  /** An earlier run left it running. */
  wasWarm = true;
  /** That of the latest call. Another root or other startup options would start another server. */
  private start?: CallStart;
  private hasFetched = false;
  private onFetched = (): void => {};
  readonly fetched = new Promise<void>((resolve) => (this.onFetched = resolve));

  private constructor(
    readonly options: ServerOptions,
    readonly workspace: string,
    readonly outputBase: string,
    private readonly scratch: string,
    readonly hostUse: HostUseRecord,
    readonly files: KeptFacts,
    /** With paths of this machine. */
    readonly lockfile: Lockfile | undefined,
    readonly classCache: ClassCache | undefined,
  ) {}

  /** The server itself starts with the first call. */
  static async open(options: ServerOptions): Promise<Server> {
    const { runner, lease, workspace, rc, host } = options;
    const lockfile = copyLockfile(workspace, lease.folder, { realOs: runner.machine.os, hostOs: host.os });
    const userRoot = shortUserRoot(rc, runner);
    const outputBase = userRoot
      ? resolve(workspace, userRoot, lease.name, OUTPUT_BASE)
      : await runner.folder(`workspaces/${lease.name}/${OUTPUT_BASE}`);
    const scratch = await runner.folder(`workspaces/${lease.name}/scratch`);
    const hostUse = await HostUseRecord.take(lease.folder);
    if (runner.kind === 'host') {
      // Its files hold the whole environment.
      await chmod(scratch, 0o700);
      if (hostUse.isNew) await forgetRepositories(outputBase);
    }
    const files = new KeptFacts(join(lease.folder, 'files.bin'));
    const classCache =
      runner.kind === 'host' ? ClassCache.of(options.installation, rc, runner.machine.os, outputBase) : undefined;
    return new Server(
      options,
      await runner.share(workspace),
      outputBase,
      scratch,
      hostUse,
      files,
      lockfile,
      classCache,
    );
  }

  get archives(): Archives {
    const { uses } = this.hostUse;
    return { outputBase: this.outputBase, repositories: Object.keys(uses).filter((name) => uses[name]?.isArchive) };
  }

  /** `parts` joined as the runner does. */
  path(...parts: string[]): string {
    return (this.options.runner.kind === 'host' ? join : posix.join)(...parts);
  }

  /** Throws an `EnvironmentError` unless Bazel came to an answer, good or bad. */
  async call(start: CallStart, command: string, args: string[], options: CallOptions = {}): Promise<CallResult> {
    const { onLine = () => {}, events, onEvent, large } = options;
    const { runner, installation } = this.options;
    const file = (wanted?: boolean) => (wanted ? this.path(this.scratch, randomBytes(4).toString('hex')) : undefined);
    const [eventFile, outputFile] = [file(events), file(large && supports(installation.version, 'outputFile'))];
    const logFile = file(!['dump', 'config'].includes(command));
    const flags = [
      eventFile && `--build_event_json_file=${eventFile}`,
      outputFile && `--output_file=${outputFile}`,
      logFile && repositoryLogFlag(logFile),
    ].filter((flag) => flag !== undefined);
    this.start = start;
    await this.takeArchives(command === 'aquery');
    const { isWhole } = this.hostUse;
    this.hostUse.isWhole = false;
    const live =
      onEvent && runner.kind === 'host' && byLine((line) => parseEvent(line, installation.version).forEach(onEvent));
    const stopFollowing = live && eventFile ? follow(eventFile, live.write) : undefined;
    const { ok, stderr } = await this.exec(command, [...flags, ...args], onLine).finally(stopFollowing);
    if (logFile) await this.readRepositoryLog(logFile);
    this.hostUse.isWhole = isWhole;
    this.hasFetched ||= command === 'aquery';
    if (this.hasFetched) this.onFetched();
    this.options.onAnswer?.();
    const read = async (path: string | undefined, take: (line: string) => void): Promise<void> => {
      const [local] = path ? await runner.collect([path]) : [];
      if (local) await readLines(local, take, this.options.signal);
      if (local && runner.kind === 'host') await rm(local, { force: true });
    };
    // What was cut off by a full disk must not pass for the whole answer.
    if (outputFile) assertRoom(stderr.errors);
    const found: BuildEvent[] = [];
    const ends = await Promise.allSettled([read(outputFile, onLine), options.meanwhile?.()]);
    for (const end of ends) if (end.status === 'rejected') throw end.reason;
    await read(eventFile, (line) => found.push(...parseEvent(line, installation.version)));
    return { ok, stderr, events: found };
  }

  /** A new output base's analysis waits for the first server's, or both would download and unpack the same archives. */
  private async takeArchives(isAnalysis: boolean): Promise<void> {
    const { first, installation } = this.options;
    if (!first || this.hasFetched) return;
    if (isAnalysis && this.hostUse.isNew) await first.fetched;
    if (!supports(installation.version, 'hostInMarkers')) shareArchives(first.archives, this.outputBase);
  }

  private async readRepositoryLog(path: string): Promise<void> {
    const { runner, lease, installation } = this.options;
    const [local] = await runner.collect([path]);
    // Bazel writes none when it refuses its flags.
    const events = parseRepositoryLog(await readFile(local!).catch(() => new Uint8Array()));
    const folders = [this.workspace, this.outputBase, lease.folder, installation.installBase ?? this.outputBase];
    Object.assign(this.hostUse.uses, hostUsesIn(events, folders));
    if (runner.kind === 'host') await rm(local!, { force: true });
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
    let activity = '';
    const stop = (): void => {
      // What Bazel prints once it is interrupted says nothing of where it hung.
      activity = stderr.activity;
      stopper.abort();
    };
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
        `Bazel was stopped at the time-out of ${timeoutSeconds} s.${activity && `\nIt was at: ${activity}`}`,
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
    this.onFetched();
    if (this.state === 'analysed' || this.state === 'built') this.classCache?.check();
    // A container takes its server with it.
    if (runner.kind === 'host' && this.state !== 'unused' && (!keep || this.state === 'broken')) await this.stop();
    await this.hostUse.save();
    await this.files.save();
    // The event files hold the whole environment, credentials included.
    const removal =
      runner.kind === 'host'
        ? rm(this.scratch, { recursive: true, force: true })
        : runner.exec({ program: 'rm', args: ['-rf', this.scratch] });
    await removal.catch(() => {});
  }

  /** Asks the server to end, and waits for that. */
  async shutDown(limitMs: number): Promise<void> {
    const signal = AbortSignal.timeout(limitMs);
    await this.options.runner.exec({ ...this.command(['shutdown']), signal });
    this.state = 'unused';
  }

  private async stop(): Promise<void> {
    const { runner } = this.options;
    // One that only analysed has no worker to end and nothing to save, and a polite end takes a third of a second.
    if (this.state !== 'analysed') await this.shutDown(SHUTDOWN_MS).catch(() => {});
    if (runner.kind === 'host') await endServer(this.outputBase);
    this.state = 'unused';
  }

  private command(args: string[]) {
    const { installation, runner, rc, host, keep } = this.options;
    const { root, rcFile } = this.start!;
    const { startup, env } = startupOf(installation, runner, rc, host);
    const own = [
      // A container's own system and home files are not in `rcFile`.
      ...(runner.kind === 'host' ? ['--nosystem_rc', '--nohome_rc'] : []),
      '--noworkspace_rc',
      `--bazelrc=${rcFile}`,
      `--output_base=${this.outputBase}`,
      '--nobatch',
      `--max_idle_secs=${IDLE_SECONDS[keep ? 'kept' : 'passing']}`,
      ...JVM_FLAGS,
      ...(this.classCache?.flags ?? []),
    ];
    const { env: added, unset = [], start = [installation.program] } = installation.wrapper ?? {};
    const removal = unset.length > 0 ? ['env', ...unset.flatMap((name) => ['-u', name])] : [];
    const [program = '', ...words] = [...removal, ...start, ...startup, ...own, ...args];
    return { program, args: words, cwd: root, env: { ...env, ...(process.env.BAZELRC && { BAZELRC: '' }), ...added } };
  }
}

/** Without its marker, Bazel makes a repository again, and logs how. */
async function forgetRepositories(outputBase: string): Promise<void> {
  const folder = join(outputBase, 'external');
  const markers = namesIn(folder).filter((name) => name.endsWith('.marker'));
  if (markers.length > 0) await endServer(outputBase);
  for (const name of markers) await rm(join(folder, name), { force: true });
  // Bazel keeps the results of reproducible extensions there.
  await rm(join(outputBase, LOCKFILE), { force: true });
}
