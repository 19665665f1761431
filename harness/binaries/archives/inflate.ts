import { pipeline, Readable } from 'node:stream';
import { createGunzip, createInflateRaw } from 'node:zlib';
import type { Budget } from '../limits.js';

const DECODERS = { gzip: createGunzip, deflate: createInflateRaw };

/** Call `return` on the result when leaving it before its end. */
export async function* inflate(
  format: keyof typeof DECODERS,
  chunks: AsyncIterable<Buffer>,
  budget: Budget,
): AsyncGenerator<Buffer, void> {
  const decoder = DECODERS[format]({ chunkSize: 128 * 2 ** 10 });
  // An error of either stream reaches the loop below through the decoder.
  pipeline(Readable.from(chunks, { objectMode: false }), decoder, () => {});
  for await (const chunk of decoder as AsyncIterable<Buffer>) {
    budget.inflate(chunk.length);
    yield chunk;
  }
}
