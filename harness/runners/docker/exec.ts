import { PassThrough, type Duplex, type Writable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import type Docker from 'dockerode';
import { EnvironmentError } from '../../basics/errors.js';
import { GRACE_MS } from '../process.js';
import type { Command } from '../runner.js';
import type { Exit } from '../../model/run-outcome.js';
import type { Container } from './container.js';
import { engineFailure, unlessAborted } from './engine.js';

/**
 * The engine can neither signal a command nor tell one that failed from one that never started. So a shell goes first,
 * and its first line on stderr is the process id or the reason why there will be none.
 */
const LAUNCHER = `
emulator=$1
cd "$2" 2>/dev/null || { echo "there is no folder $2" >&2; exit; }
shift 2
case $1 in
  */*) program=$1 ;;
  *) program=; IFS=:; for folder in $PATH; do [ -f "$folder/$1" ] && program=$folder/$1 && break; done; unset IFS ;;
esac
[ -f "$program" ] || { echo "it was not found" >&2; exit; }
[ -x "$program" ] || { echo "it is not executable" >&2; exit; }
if [ -n "$emulator" ]; then
  read -r start <"$program"
  case $start in '#!'*) echo "it is a script, and the engine has no emulator for the programs it starts" >&2; exit; esac
  shift
  set -- "$emulator" "$program" "$@"
fi
echo $$ >&2
exec "$@"`;

export interface ContainerCommand extends Command {
  /** Takes stdout as bytes, in place of `onStdout`. It is ended with the command. */
  stdout?: Writable;
  asRoot?: boolean;
}

/** Runs a command in the container, as `Runner.exec` describes. */
export async function execIn(container: Container, command: ContainerCommand): Promise<Exit> {
  const { keeper, gone, image } = container;
  const failed = new AbortController();
  const stop = AbortSignal.any([failed.signal, ...(command.signal ? [command.signal] : [])]);
  const hangUp = new AbortController();
  const over = AbortSignal.any([gone, hangUp.signal]);
  const timers: NodeJS.Timeout[] = [];
  let pid: number | undefined;
  const kill = (signal: 'TERM' | 'KILL') => pid !== undefined && keeper.kill(pid, signal);
  const onStop = () => {
    kill('TERM');
    timers.push(setTimeout(kill, GRACE_MS, 'KILL'));
    timers.push(setTimeout(() => hangUp.abort(), 2 * GRACE_MS));
  };
  const memoryKills = async () => (await keeper.memoryKills()) ?? unlessAborted(gone, new Promise<never>(() => {}));

  const run = async (): Promise<Exit> => {
    const killsBefore = await memoryKills();
    stop.throwIfAborted();
    const code = await converse(container, command, over, failed, (started) => {
      pid = started;
      if (stop.aborted) kill('KILL');
    });
    kill('KILL');
    // This also tells a program that failed from one that went down with its container.
    if (code !== 0 && (await memoryKills()) > killsBefore) {
      throw new EnvironmentError(
        `The container of ${image.name} ran out of memory, and a process of ${command.program} was killed.`,
        'Give the Docker engine more memory, or lower --jobs.',
      );
    }
    return { code };
  };

  stop.throwIfAborted();
  stop.addEventListener('abort', onStop);
  try {
    const exit = await unlessAborted(over, run());
    stop.throwIfAborted();
    return exit;
  } catch (error) {
    stop.throwIfAborted();
    throw await explain(container, `running ${command.program}`, error);
  } finally {
    stop.removeEventListener('abort', onStop);
    timers.forEach(clearTimeout);
    hangUp.abort();
  }
}

/** A call that fails because the container is gone should say why it is gone. */
export async function explain({ engine, keeper, gone }: Container, doing: string, error: unknown): Promise<unknown> {
  if (error instanceof EnvironmentError) return error;
  const alive = await unlessAborted(AbortSignal.timeout(GRACE_MS), keeper.memoryKills()).catch(() => 0);
  if (alive === undefined) await unlessAborted(gone, new Promise(() => {})).catch(() => {});
  return gone.aborted ? gone.reason : engineFailure(engine, doing, error);
}

/** What the engine needs to start a command behind the launcher. */
export function execSettings({ qemu }: Container, command: ContainerCommand): Docker.ExecCreateOptions {
  const { program, args, cwd = '/', env = {} } = command;
  return {
    Cmd: [...(qemu ? [qemu.inside] : []), '/bin/sh', '-c', LAUNCHER, 'sh', qemu?.inside ?? '', cwd, program, ...args],
    Env: Object.entries(env).map(([name, value]) => `${name}=${value}`),
    AttachStdout: true,
    AttachStderr: true,
    ...(command.asRoot && { User: '0:0' }),
  };
}

/** The launcher's announcement in `text`, and what follows it. A loader may warn before it, for example of LD_PRELOAD. */
export function announcedPid(text: string): { pid: number; rest: string } | undefined {
  const announcement = /^(\d+)\r?\n/m.exec(text);
  if (!announcement) return undefined;
  return { pid: Number(announcement[1]), rest: text.slice(announcement.index + announcement[0].length) };
}

/** `said` is what the launcher printed in place of its announcement. */
export function notStarted({ qemu, image }: Container, { program }: Command, said: string): Error {
  if (!said) return new Error('the command did not start');
  return new EnvironmentError(
    `Cannot start ${program} in the container of ${image.name}: ${said.trim()}.`,
    qemu && said.includes('script')
      ? 'Give the engine emulators: `apt-get install qemu-user-static binfmt-support`.'
      : 'Check that the image has it, or name another `image` for the platform in a scenario, which `toolchain-matrix init` writes.',
  );
}

/** Some engines end the stream a moment before they record the exit code. */
export async function exitCodeOf(exec: Docker.Exec, signal: AbortSignal): Promise<number> {
  for (let wait = 5; ; wait = Math.min(2 * wait, 500)) {
    const { Running, ExitCode } = await exec.inspect();
    if (!Running && ExitCode !== null) return ExitCode;
    await sleep(wait, undefined, { signal });
  }
}

async function converse(
  container: Container,
  command: ContainerCommand,
  over: AbortSignal,
  failed: AbortController,
  onStart: (pid: number) => void,
): Promise<number> {
  const { handle } = container;
  const exec = await handle.exec(execSettings(container, command));
  const connection: Duplex = await exec.start({ hijack: true });
  const closed = new Promise((resolve) => connection.on('error', resolve).on('end', resolve).on('close', resolve));
  void unlessAborted(over, closed)
    .catch(() => {})
    .finally(() => connection.destroy());

  const decode = (listener?: (text: string) => void) =>
    new PassThrough({ encoding: 'utf8' }).on('data', (text: string) => {
      try {
        if (!failed.signal.aborted) listener?.(text);
      } catch (error) {
        failed.abort(error);
      }
    });
  let firstLine = '';
  let started = false;
  const stdout = command.stdout ?? decode(command.onStdout);
  const stderr = decode((text) => {
    if (!started) {
      firstLine += text;
      const announced = announcedPid(firstLine);
      if (!announced) return;
      started = true;
      onStart(announced.pid);
      text = announced.rest;
    }
    if (text) command.onStderr?.(text);
  });
  handle.modem.demuxStream(connection, stdout, stderr);
  connection.on('data', () => stdout.writableNeedDrain && connection.pause());
  stdout.on('drain', () => connection.resume());
  await closed;
  await Promise.all([finished(stderr.end()), command.stdout ? stdout.end() : finished(stdout.end())]);

  if (!started) throw notStarted(container, command, firstLine);
  return exitCodeOf(exec, over);
}
