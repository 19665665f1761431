import { readSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';

/** Bytes that can be read at any offset. */
export interface Bytes {
  size: number;
  /** Exactly `length` bytes. Throws when they are not all there. */
  read(offset: number, length: number): Buffer;
}

export const CUT_OFF = 'it is cut off';
/** How the reason ends for a file that may be sound. */
export const NOT_OPENED = 'which is not opened';
export const notOpened = (format: string): string => `it is packed with ${format}, ${NOT_OPENED}`;
export const NOT_VALID = 'it is corrupt: its compressed data is not valid';

/** A header's own figures decide how much is read, so a corrupt one must not be able to ask for much. */
export const LARGEST_READ = 32 * 2 ** 20;

const CHUNK = 256 * 2 ** 10;

export function corrupt(what: string): Error {
  return new Error(`it is corrupt: ${what}`);
}

/** Throws unless the range lies within `bytes`. */
export function demandRange(bytes: Pick<Bytes, 'size'>, offset: number, length: number): void {
  if (!(offset >= 0 && length >= 0 && offset + length <= bytes.size)) throw new Error(CUT_OFF);
}

function checked(size: number, read: Bytes['read']): Bytes {
  return {
    size,
    read(offset, length) {
      demandRange({ size }, offset, length);
      if (length > LARGEST_READ) throw corrupt(`a header claims a table of ${length} bytes`);
      return read(offset, length);
    },
  };
}

const TURN_MS = 10;
let turnStart = 0;

/** Reads block, so a long run of them calls this, and signals, timers and Bazel's output get their turn. */
export async function giveWay(): Promise<void> {
  if (performance.now() - turnStart < TURN_MS) return;
  await setImmediate();
  turnStart = performance.now();
}

/** Reads block, since a trip through the thread pool costs many times a small read. */
export function fileBytes(descriptor: number, size: number): Bytes {
  return checked(size, (offset, length) => {
    const buffer = Buffer.allocUnsafe(length);
    for (let filled = 0; filled < length;) {
      const bytesRead = readSync(descriptor, buffer, filled, length - filled, offset + filled);
      if (bytesRead === 0) throw new Error(CUT_OFF);
      filled += bytesRead;
    }
    return buffer;
  });
}

export function bufferBytes(buffer: Buffer): Bytes {
  return checked(buffer.length, (offset, length) => buffer.subarray(offset, offset + length));
}

/** For many small reads that move along a few places at once, such as a zip's directory and its members. */
export function readingAhead(bytes: Bytes, ahead = CHUNK / 4): Bytes {
  const windows: { start: number; data: Buffer }[] = [];
  return checked(bytes.size, (offset, length) => {
    if (length >= ahead) return bytes.read(offset, length);
    const at = windows.findIndex(({ start, data }) => offset >= start && offset + length <= start + data.length);
    const window = at < 0 ? { start: offset, data: readUpTo(bytes, offset, ahead) } : windows[at]!;
    // The last used comes first, and the fourth is dropped.
    if (at !== 0) {
      windows.splice(at < 0 ? 2 : at, 1);
      windows.unshift(window);
    }
    return window.data.subarray(offset - window.start, offset - window.start + length);
  });
}

export function slice(bytes: Bytes, start: number, size: number): Bytes {
  demandRange(bytes, start, size);
  return checked(size, (offset, length) => bytes.read(start + offset, length));
}

/** Up to `length` bytes: fewer where the end comes first. */
export function readUpTo(bytes: Bytes, offset: number, length: number): Buffer {
  return bytes.read(offset, Math.min(length, bytes.size - offset));
}

export async function* chunksOf(bytes: Bytes): AsyncGenerator<Buffer> {
  for (let offset = 0; offset < bytes.size; offset += CHUNK) {
    await giveWay();
    yield readUpTo(bytes, offset, CHUNK);
  }
}

/** Whether `buffer` holds `magic`, one byte a character, at `offset`. */
export function hasMagic(buffer: Buffer, magic: string, offset = 0): boolean {
  for (let at = 0; at < magic.length; at++) if (buffer[offset + at] !== magic.charCodeAt(at)) return false;
  return true;
}

/** The text from `offset` up to the next NUL or the end. */
export function cString(buffer: Buffer, offset = 0): string {
  const end = buffer.indexOf(0, offset);
  return buffer.toString('utf8', offset, end < 0 ? buffer.length : end);
}
