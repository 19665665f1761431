import { closeSync, fstatSync, mkdtempSync, openSync, readSync } from 'node:fs';
import { join } from 'node:path';
import { StringDecoder } from 'node:string_decoder';
import { runProcess } from '../../runners/process.js';
import type { Exit } from '../../model/run-outcome.js';
import type { Watch } from './limits.js';

const POLL_MS = 25;
// What Node calls a pipe is a socket. Programs under Wine fail on one with EBADF, and a script cannot open it as
// /dev/stderr. So output goes to files, which are read as they grow.
const INTO_FILES = 'exec >>"$1" 2>>"$2"; shift 2; exec "$@"';

export interface HostCommand {
  program: string;
  args: string[];
  cwd: string;
  /** All of its environment. */
  env: Record<string, string>;
  /** A folder for the files that take its output. */
  scratch: string;
}

/** Runs a program on this machine. One that the system refuses to start ends as in a shell, with 126 or 127. */
export async function runOnHost({ scratch, program, args, cwd, ...command }: HostCommand, watch: Watch): Promise<Exit> {
  // Node leaves out a variable whose value is undefined.
  const unset = Object.fromEntries(Object.keys(process.env).map((name) => [name, undefined as unknown as string]));
  const env = { ...unset, ...command.env };
  if (process.platform === 'win32') return runProcess({ program, args, cwd, env, ...watch });

  const folder = mkdtempSync(join(scratch, 'output-'));
  const stdout = join(folder, 'stdout');
  const stderr = watch.merged ? stdout : join(folder, 'stderr');
  const followers = [follow(stdout, watch.onStdout, watch.signal)];
  if (!watch.merged) followers.push(follow(stderr, watch.onStderr, watch.signal));
  try {
    const redirected = ['-c', INTO_FILES, 'sh', stdout, stderr, program, ...args];
    return await runProcess({ program: '/bin/sh', args: redirected, cwd, env, signal: watch.signal });
  } finally {
    followers.forEach((finish) => finish());
  }
}

/** Hands on what is added to `file`, until the function that it gives is called. */
function follow(file: string, listener: (text: string) => void, signal: AbortSignal): () => void {
  const fd = openSync(file, 'w+');
  const decoder = new StringDecoder();
  const buffer = Buffer.allocUnsafe(64 * 1024);
  let position = 0;
  const drain = () => {
    // No further than what is there now: a program that writes faster than we read would hold up all the others.
    for (const { size } = fstatSync(fd); position < size && !signal.aborted;) {
      const length = readSync(fd, buffer, 0, buffer.length, position);
      if (length === 0) return;
      position += length;
      listener(decoder.write(buffer.subarray(0, length)));
    }
  };
  const timer = setInterval(drain, POLL_MS);
  return () => {
    clearInterval(timer);
    drain();
    closeSync(fd);
  };
}
