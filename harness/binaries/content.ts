import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { withDir } from 'tmp-promise';
import { bufferBytes, chunksOf, fileBytes, giveWay, readUpTo, type Bytes } from './bytes.js';

/** A file, on disk or in an archive. After a look at `head`, use one of the two methods, once. */
export interface FileContent {
  /** Its first bytes: enough to tell what it is. */
  head: Buffer;
  chunks(): AsyncIterable<Buffer>;
  seek<T>(use: (bytes: Bytes) => Promise<T>): Promise<T>;
}

const HEAD = 512;
const LARGEST_IN_MEMORY = 4 * 2 ** 20;

export async function contentOf(bytes: Bytes): Promise<FileContent> {
  await giveWay();
  return { head: readUpTo(bytes, 0, HEAD), chunks: () => chunksOf(bytes), seek: (use) => use(bytes) };
}

/** `source` is never closed from here, so its owner can read on past a member that was left half-way. */
export async function streamedContent(source: AsyncIterator<Buffer>): Promise<FileContent> {
  const start = await take(source, HEAD);
  return {
    head: start.subarray(0, HEAD),
    chunks: () => resume(start, source),
    async seek(use) {
      const held = Buffer.concat([start, await take(source, LARGEST_IN_MEMORY)]);
      return held.length < LARGEST_IN_MEMORY ? use(bufferBytes(held)) : spill(resume(held, source), use);
    },
  };
}

/** At least `length` bytes, unless the end comes first. */
async function take(source: AsyncIterator<Buffer>, length: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  for (let taken = 0; taken < length;) {
    const next = await source.next();
    if (next.done) break;
    chunks.push(next.value);
    taken += next.value.length;
  }
  return Buffer.concat(chunks);
}

async function* resume(start: Buffer, source: AsyncIterator<Buffer>): AsyncGenerator<Buffer> {
  yield start;
  for (let next = await source.next(); !next.done; next = await source.next()) yield next.value;
}

/** ELF and zip point backwards and forwards, so a large one in a stream is read from a temporary file. */
function spill<T>(chunks: AsyncIterable<Buffer>, use: (bytes: Bytes) => Promise<T>): Promise<T> {
  return withDir(
    async ({ path }) => {
      const file = await open(join(path, 'member'), 'w+');
      try {
        for await (const chunk of chunks) await file.appendFile(chunk);
        return await use(fileBytes(file.fd, (await file.stat()).size));
      } finally {
        await file.close();
      }
    },
    { prefix: 'toolchain-matrix', unsafeCleanup: true },
  );
}
