// Where two files differ, for someone who expected the same bytes. Neither is held in memory.
import { createHash } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { withDir } from 'tmp-promise';
import { AR_MAGIC, arMembers } from './archives/ar.js';
import { compressionOf, decompress } from './archives/decompress.js';
import type { Member } from './archives/member.js';
import { isTar, tarMembers } from './archives/tar.js';
import { zipMembers } from './archives/zip.js';
import { chunksOf, fileBytes, hasMagic, readUpTo, type Bytes } from './bytes.js';
import { contentOf, streamedContent } from './content.js';
import { Budget, LIMITS } from './limits.js';

export interface FileDifference {
  /** The way down through archives. */
  members: string[];
  what:
    | { kind: 'text'; texts: (string | undefined)[] }
    | { kind: 'bytes'; offset: number }
    | { kind: 'only'; name: string; side: number }
    | { kind: 'order'; name: string }
    | { kind: 'packing' };
}

/** How much is searched for text after the first differing byte, which is often only a size in a header. */
const WINDOW = 8 * 2 ** 20;
const SHOWN = { before: 40, after: 100 };
/** The one member of a compressed file that is no tar. */
const UNPACKED = '';

/** For files whose bytes are known to differ. */
export async function whereFilesDiffer(a: string, b: string, signal?: AbortSignal, depth = 0): Promise<FileDifference> {
  // An archive that cannot be read still has bytes.
  const inside =
    depth < LIMITS.depth && (await inArchives([a, b], signal, depth).catch(() => signal?.throwIfAborted()));
  return inside || { members: [], what: await withBytes(a, (x) => withBytes(b, (y) => inBytes(x, y, signal))) };
}

async function withBytes<T>(path: string, use: (bytes: Bytes) => Promise<T>): Promise<T> {
  const file = await open(path);
  try {
    return await use(fileBytes(file.fd, (await file.stat()).size));
  } finally {
    await file.close();
  }
}

/** Nothing for a file that is no archive. */
async function* membersOf(bytes: Bytes, signal?: AbortSignal): AsyncGenerator<Member> {
  const budget = new Budget(LIMITS, signal).forFile(bytes.size);
  const { head } = await contentOf(bytes);
  const compression = compressionOf(head);
  if (isTar(head)) yield* tarMembers(chunksOf(bytes));
  else if (hasMagic(head, 'PK\x03\x04')) yield* zipMembers(bytes, budget);
  else if (hasMagic(head, AR_MAGIC)) yield* arMembers(bytes);
  else if (compression) {
    const chunks = decompress(compression, chunksOf(bytes), budget);
    try {
      const content = await streamedContent(chunks);
      if (isTar(content.head)) yield* tarMembers(content.chunks());
      else yield { name: UNPACKED, size: 0, open: async () => content };
    } finally {
      await chunks.return();
    }
  }
}

/** A link's content is where it leads. */
async function chunksIn({ open, link = '' }: Member): Promise<AsyncIterable<Buffer> | Buffer[]> {
  return open ? (await open()).chunks() : [Buffer.from(link)];
}

async function listingOf(bytes: Bytes, signal?: AbortSignal): Promise<{ name: string; digest: string }[]> {
  const listing = [];
  for await (const member of membersOf(bytes, signal)) {
    const hash = createHash('sha256');
    await pipeline(await chunksIn(member), hash, { signal });
    listing.push({ name: member.name, digest: hash.digest('hex') });
  }
  return listing;
}

async function inArchives(
  files: string[],
  signal: AbortSignal | undefined,
  depth: number,
): Promise<FileDifference | undefined> {
  const [first = [], second = []] = await Promise.all(
    files.map((file) => withBytes(file, (bytes) => listingOf(bytes, signal))),
  );
  if (first.length === 0 || second.length === 0) return undefined;
  for (const [side, own] of [first, second].entries()) {
    const others = new Set((side === 0 ? second : first).map(({ name }) => name));
    const lone = own.find(({ name }) => !others.has(name));
    if (lone) return { members: [], what: { kind: 'only', name: lone.name, side } };
  }
  const at = first.findIndex(
    ({ name, digest }, index) => name !== second[index]?.name || digest !== second[index].digest,
  );
  if (at < 0) return { members: [], what: { kind: 'packing' } };
  const { name } = first[at]!;
  if (name !== second[at]?.name) return { members: [], what: { kind: 'order', name } };
  return withDir(
    async ({ path }) => {
      const copies = [join(path, 'a'), join(path, 'b')] as const;
      for (const [side, file] of files.entries())
        await withBytes(file, (bytes) => extract(bytes, at, copies[side]!, signal));
      const { members, what } = await whereFilesDiffer(...copies, signal, depth + 1);
      return { members: name === UNPACKED ? members : [name, ...members], what };
    },
    { prefix: 'toolchain-matrix', unsafeCleanup: true },
  );
}

async function extract(bytes: Bytes, position: number, to: string, signal?: AbortSignal): Promise<void> {
  let index = 0;
  for await (const member of membersOf(bytes, signal))
    if (index++ === position) return await pipeline(await chunksIn(member), createWriteStream(to), { signal });
}

async function inBytes(a: Bytes, b: Bytes, signal?: AbortSignal): Promise<FileDifference['what']> {
  let offset = 0;
  for await (const chunk of chunksOf(a)) {
    signal?.throwIfAborted();
    const other = readUpTo(b, offset, chunk.length);
    const at = chunk.equals(other) ? -1 : chunk.findIndex((byte, index) => byte !== other[index]);
    offset += at < 0 ? chunk.length : at;
    if (at >= 0) break;
  }
  const start = Math.max(0, offset - 4 * SHOWN.before);
  const [x, y] = [readUpTo(a, start, WINDOW), readUpTo(b, start, WINDOW)];
  // Machine code has short runs of printable bytes by chance. In a text file every line counts.
  const pattern = x.includes(0) || y.includes(0) ? /[ -~]{8,}/g : /[^\r\n]+/g;
  const [ofA = [], ofB = []] = [x, y].map((window): string[] => window.toString().match(pattern) ?? []);
  const texts = [firstOnlyIn(ofA, ofB), firstOnlyIn(ofB, ofA)];
  return texts.some(Boolean) ? { kind: 'text', texts: aroundDifference(texts) } : { kind: 'bytes', offset };
}

/** A path is the likeliest culprit, so it goes before the rest. */
function firstOnlyIn(texts: string[], others: string[]): string | undefined {
  const known = new Set(others);
  const own = texts.filter((text) => !known.has(text));
  return own.find((text) => /[/\\][\w.-]{2,}[/\\][\w.-]{2}/.test(text)) ?? own[0];
}

function aroundDifference(texts: (string | undefined)[]): (string | undefined)[] {
  const [first = '', second = ''] = texts;
  let same = 0;
  while (same < first.length && first[same] === second[same]) same++;
  const [from, to] = [Math.max(0, same - SHOWN.before), same + SHOWN.after];
  return texts.map((text) => text && `${from > 0 ? '…' : ''}${text.slice(from, to)}${text.length > to ? '…' : ''}`);
}
