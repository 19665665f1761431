import { EnvironmentError } from '../basics/errors.js';
import type { TerminalOptions } from '../render/screen.js';
import { defuse, printable } from '../render/text.js';

/** How a reader that has gone shows: a closed pipe or socket, or a terminal that hung up. */
const READER_GONE = /^(EPIPE|ECONNRESET|EIO|EOF|EBADF|ERR_STREAM_DESTROYED)$/;

/** Without this, `| head` would end the process before it has written its report and stopped its servers. */
export function survivePipes(): void {
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});
}

/** Writes a result to stdout. */
export async function print(text: string): Promise<void> {
  const error = await write(process.stdout, text);
  if (!error || READER_GONE.test(error.code ?? '')) return;
  throw new EnvironmentError(`The result cannot be written to stdout: ${error.message}`, 'Check where it is sent.');
}

/** Writes progress or advice to stderr. */
export function tell(text: string): void {
  process.stderr.write(`${defuse(printable(text))}\n`);
}

/** Waits until both streams have passed on all that they hold. */
export async function flush(): Promise<void> {
  await Promise.all([write(process.stdout, ''), write(process.stderr, '')]);
}

export function terminalOf(stream: NodeJS.WriteStream): TerminalOptions {
  const { NO_COLOR, TERM } = process.env;
  return { color: stream.isTTY === true && !NO_COLOR && TERM !== 'dumb', width: stream.columns };
}

function write(stream: NodeJS.WriteStream, text: string): Promise<NodeJS.ErrnoException | null | undefined> {
  return new Promise((resolve) => stream.write(text, resolve));
}
