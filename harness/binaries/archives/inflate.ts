import { pipeline, Readable } from 'node:stream';
import { createGunzip, createInflateRaw, inflateRawSync } from 'node:zlib';
import type { Bytes } from '../bytes.js';
import type { Budget } from '../limits.js';

const DECODERS = { gzip: createGunzip, deflate: createInflateRaw };

const SMALL = 128 * 2 ** 10;

/** Most members of a zip are small, and setting up a stream for one takes longer than inflating it. */
export async function inflateSmall(packed: Bytes, declaredSize: number, budget: Budget): Promise<Buffer | undefined> {
  if (Math.max(packed.size, declaredSize) > SMALL) return undefined;
  try {
    const content = inflateRawSync(await packed.read(0, packed.size), { maxOutputLength: SMALL });
    budget.inflate(content.length);
    return content;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE') return undefined;
    throw error;
  }
}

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
