import { pipeline, Readable } from 'node:stream';
import { createGunzip, createInflateRaw, inflateRawSync } from 'node:zlib';
import { hasMagic, type Bytes } from '../bytes.js';
import type { Budget } from '../limits.js';
import { unxz } from './xz.js';
import { unzstd } from './zstd.js';

const zlibDecoder = (create: typeof createGunzip) => (chunks: AsyncIterable<Buffer>) =>
  // An error of either stream reaches the reader through the decoder.
  pipeline(Readable.from(chunks, { objectMode: false }), create({ chunkSize: 128 * 2 ** 10 }), () => {});

const DECODERS = { gzip: zlibDecoder(createGunzip), deflate: zlibDecoder(createInflateRaw), xz: unxz, zstd: unzstd };

export type Compression = keyof typeof DECODERS;

/** How a file that starts like this is compressed. */
export function compressionOf(head: Buffer): Compression | undefined {
  if (hasMagic(head, '\x1f\x8b\x08')) return 'gzip';
  if (hasMagic(head, '\xfd7zXZ\0')) return 'xz';
  // Parallel zstd starts with a frame that holds only a size.
  const isParallel = hasMagic(head, '\x50\x2a\x4d\x18\x04\0\0\0');
  return hasMagic(head, '\x28\xb5\x2f\xfd', isParallel ? 12 : 0) ? 'zstd' : undefined;
}

const SMALL = 128 * 2 ** 10;

/** Most members of a zip are small, and setting up a stream for one takes longer than inflating it. */
export function inflateSmall(packed: Bytes, declaredSize: number, budget: Budget): Buffer | undefined {
  if (Math.max(packed.size, declaredSize) > SMALL) return undefined;
  try {
    const content = inflateRawSync(packed.read(0, packed.size), { maxOutputLength: SMALL });
    budget.inflate(content.length);
    return content;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE') return undefined;
    throw error;
  }
}

/** Call `return` on the result when leaving it before its end. */
export async function* decompress(
  format: Compression,
  chunks: AsyncIterable<Buffer>,
  budget: Budget,
): AsyncGenerator<Buffer, void> {
  for await (const chunk of DECODERS[format](chunks) as AsyncIterable<Buffer>) {
    budget.inflate(chunk.length);
    yield chunk;
  }
}
