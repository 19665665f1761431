import { Readable } from 'node:stream';
import yauzl from 'yauzl';
import { messageOf } from '../../basics/errors.js';
import {
  bufferBytes,
  chunksOf,
  corrupt,
  CUT_OFF,
  giveWay,
  LARGEST_READ,
  notOpened,
  readingAhead,
  slice,
  type Bytes,
} from '../bytes.js';
import { contentOf, streamedContent, type FileContent } from '../content.js';
import type { Budget } from '../limits.js';
import { decompress, inflateSmall, type Compression } from './decompress.js';
import type { Member } from './member.js';

const STORED = 0;
const METHODS: Record<number, Compression> = { 8: 'deflate', 93: 'zstd', 95: 'xz' };
const SYMBOLIC_LINK = 0o12;

class Reader extends yauzl.RandomAccessReader {
  constructor(private readonly bytes: Bytes) {
    super();
  }

  override _readStreamForRange(start: number, end: number): Readable {
    return Readable.from(chunksOf(slice(this.bytes, start, end - start)), { objectMode: false });
  }

  override read(buffer: Buffer, at: number, length: number, position: number, done: (error: Error | null) => void) {
    giveWay()
      .then(() => this.bytes.read(position, length).copy(buffer, at))
      .then(() => done(null), done);
  }
}

/** With `only`, just the members whose names end like that, or like that with a version after it. */
export async function* zipMembers(file: Bytes, budget: Budget, only?: RegExp): AsyncGenerator<Member> {
  const bytes = readingAhead(file);
  // Nothing is extracted, so names such as `../x`, which yauzl refuses when it decodes them, do no harm.
  const options = { decodeStrings: false, autoClose: false };
  const zip = await yauzl.fromRandomAccessReaderPromise(new Reader(bytes), bytes.size, options).catch(explain);
  if (only && !mentions(bytes, zip, only)) return;
  const ending = only && new RegExp(`${only.source}(\\.\\d+)*$`);
  for await (const entry of entriesOf(zip)) {
    const name = yauzl.getFileNameLowLevel(entry.generalPurposeBitFlag, entry.fileNameRaw, entry.extraFields, false);
    if (ending && !ending.test(name)) continue;
    let inflating: AsyncGenerator<Buffer, void> | undefined;

    async function open(): Promise<FileContent> {
      if (entry.isEncrypted()) throw new Error('it is encrypted');
      const { fileDataStart } = await zip.readLocalFileHeaderPromise(entry, { minimal: true }).catch(explain);
      const packed = slice(bytes, fileDataStart, entry.compressedSize);
      if (entry.compressionMethod === STORED) return contentOf(packed);
      const method = METHODS[entry.compressionMethod];
      if (!method) throw new Error(notOpened(`zip method ${entry.compressionMethod}`));
      const small = method === 'deflate' && inflateSmall(packed, entry.uncompressedSize, budget);
      if (small) return contentOf(bufferBytes(small));
      return streamedContent((inflating = decompress(method, chunksOf(packed), budget)));
    }

    try {
      const size = entry.uncompressedSize;
      const isLink = entry.externalFileAttributes >>> 28 === SYMBOLIC_LINK && size > 0 && size < 512;
      if (isLink && !entry.isEncrypted()) yield { name, size, link: (await open()).head.toString() };
      else yield { name, size, open: size > 0 ? open : undefined };
    } finally {
      await inflating?.return();
    }
  }
}

/** Searching the whole directory at once is many times faster than going through its entries. */
function mentions(bytes: Bytes, zip: yauzl.ZipFile, pattern: RegExp): boolean {
  const start = Number(zip.readEntryCursor);
  const length = bytes.size - start;
  return length > LARGEST_READ || pattern.test(bytes.read(start, length).toString('latin1'));
}

async function* entriesOf(zip: yauzl.ZipFile): AsyncGenerator<yauzl.Entry> {
  try {
    yield* zip.eachEntry();
  } catch (error) {
    explain(error);
  }
}

function explain(error: unknown): never {
  const message = messageOf(error);
  // The directory is at the end, so it is the first thing that a cut takes away.
  throw message === CUT_OFF || message.includes('signature not found')
    ? new Error(CUT_OFF)
    : corrupt(message.replace(/\. .*/, ''));
}
