import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { StringDecoder } from 'node:string_decoder';

const POLL_MS = 25;

/** Hands on what is added to `file`, until the function that it gives is called. */
export function follow(file: string, listener: (text: string) => void, signal?: AbortSignal): () => void {
  const fd = openSync(file, 'w+', 0o600);
  const decoder = new StringDecoder();
  const buffer = Buffer.allocUnsafe(64 * 1024);
  let position = 0;
  const drain = () => {
    // No further than what is there now: a program that writes faster than we read would hold up all the others.
    for (const { size } = fstatSync(fd); position < size && !signal?.aborted;) {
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
