import { posix } from 'node:path';
import { Readable } from 'node:stream';
import { extract, type Header as DeclaredHeader } from 'tar-stream';
import { hasMagic } from '../bytes.js';
import { streamedContent } from '../content.js';
import type { Member } from './member.js';

const BLOCK = 512;

/** Every member is whole. Either the cut fell exactly between two, or the writer left the closing blocks out. */
export const UNCLOSED = 'it has no end marker, so it may be cut off';

type Header = DeclaredHeader & { byteOffset: number; pax?: Record<string, string> | null };

export function isTar(head: Buffer): boolean {
  if (hasMagic(head, 'ustar\0', 257) || hasMagic(head, 'ustar  \0', 257)) return true;
  // The oldest format has no magic, only a checksum in which its own field counts as spaces.
  const checksum = /^ *([0-7]+)\0/.exec(head.toString('latin1', 148, 156))?.[1];
  if (checksum === undefined || head.length < BLOCK) return false;
  return head.reduce((sum, byte, at) => sum + (at >= 148 && at < 156 ? 32 : byte), 0) === parseInt(checksum, 8);
}

export async function* tarMembers(chunks: AsyncIterable<Buffer>): AsyncGenerator<Member> {
  const entries = extract({ allowUnknownFormat: true } as object);
  const source = Readable.from(chunks, { objectMode: false });
  let [length, endOfMembers] = [0, 0];
  source.on('error', (error) => entries.destroy(error));
  const failure = new Promise((resolve) => entries.once('error', resolve).once('close', () => resolve(undefined)));
  source.pipe(entries);
  source.on('data', (chunk: Buffer) => (length += chunk.length));
  try {
    for await (const entry of entries) {
      const header = entry.header as Header;
      const size = header.type === 'directory' ? 0 : (header.size ?? 0);
      endOfMembers = header.byteOffset + size;
      const body = queued(entry as AsyncIterable<Buffer>, failure);
      yield memberOf(header, size, body);
      // A folder has no content whatever size it declares, and tar-stream never ends the entry of one that has a size.
      while (size > 0 && !(await body.next()).done);
    }
  } catch (error) {
    const lacksOnlyPadding = source.readableEnded && length >= endOfMembers && length < blocksFor(endOfMembers);
    if (!lacksOnlyPadding) throw error;
  } finally {
    source.destroy();
  }
  if (length <= blocksFor(endOfMembers)) throw new Error(UNCLOSED);
}

const blocksFor = (length: number): number => Math.ceil(length / BLOCK) * BLOCK;

/** A generator takes overlapping calls in turn: a nested reader may have one pending when the rest is skipped. */
async function* queued(entry: AsyncIterable<Buffer>, failure: Promise<unknown>): AsyncGenerator<Buffer> {
  try {
    yield* entry;
  } catch (error) {
    // An entry may know only that its archive was closed, and not why.
    throw (await failure) ?? error;
  }
}

function memberOf({ name: typed, type, linkname, pax }: Header, size: number, body: AsyncIterator<Buffer>): Member {
  const name = tidy(pax?.['GNU.sparse.name'] ?? typed);
  if (type === 'link') return { name, size, link: `/${tidy(linkname ?? '')}`, isHardLink: true };
  if (type === 'symlink') return { name, size, link: linkname ?? '' };
  if (size === 0) return { name, size };
  if (!type || Object.keys(pax ?? {}).some((key) => key.startsWith('GNU.sparse.'))) {
    return { name, size, open: () => Promise.reject(new Error('it is a sparse or special tar member')) };
  }
  return { name, size, open: () => streamedContent(body) };
}

function tidy(name: string): string {
  return posix.normalize(name).replace(/^\/|\/$/g, '');
}
