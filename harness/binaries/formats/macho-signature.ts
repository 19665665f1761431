import { createHash } from 'node:crypto';
import { giveWay, readingAhead, readUpTo, slice, type Bytes } from '../bytes.js';

// From XNU's osfmk/kern/cs_blobs.h. A signature is big-endian, whatever the file is.
const EMBEDDED_SIGNATURE = 0xfade0cc0;
const CODE_DIRECTORY = 0xfade0c02;
const DIRECTORY_HEADER = 44;
const HASHES: Record<number, string> = { 1: 'sha1', 2: 'sha256', 3: 'sha256', 4: 'sha384' };
const MOST_BLOBS = 64;
/** Real pages have 4 or 16 KiB. Tiny ones would make a small file slow to hash. */
const PAGE_SHIFTS = { least: 12, most: 16 };

/** Whether a page of a Mach-O file differs from what its signature says. The kernel kills a process for that. */
export async function isSignatureBroken(file: Bytes, offset: number, size: number): Promise<boolean> {
  const signature = slice(file, offset, size);
  const index = readUpTo(signature, 0, 12 + 8 * MOST_BLOBS);
  if (index.length < 12 || index.readUInt32BE(0) !== EMBEDDED_SIGNATURE) return true;
  let last: Bytes | undefined;
  for (let blob = 0; blob < Math.min(index.readUInt32BE(8), MOST_BLOBS); blob++) {
    const start = index.readUInt32BE(16 + 8 * blob);
    const rest = slice(signature, start, size - start);
    // Where there are several, the later have the stronger hashes.
    if (rest.read(0, 4).readUInt32BE(0) === CODE_DIRECTORY) last = rest;
  }
  return !last || hasChangedPage(readingAhead(file), readingAhead(last));
}

async function hasChangedPage(file: Bytes, directory: Bytes): Promise<boolean> {
  const header = directory.read(0, DIRECTORY_HEADER);
  const [hashesAt, pages, signed] = [header.readUInt32BE(16), header.readUInt32BE(28), header.readUInt32BE(32)];
  const [hashSize, algorithm, shift] = [header[36]!, HASHES[header[37]!], header[39]!];
  if (!algorithm || shift < PAGE_SHIFTS.least || shift > PAGE_SHIFTS.most) return false;
  const pageSize = 2 ** shift;
  if (signed > file.size || pages !== Math.ceil(signed / pageSize)) return true;
  for (let page = 0; page < pages; page++) {
    await giveWay();
    const content = file.read(page * pageSize, Math.min(pageSize, signed - page * pageSize));
    const hash = createHash(algorithm).update(content).digest().subarray(0, hashSize);
    if (!hash.equals(directory.read(hashesAt + page * hashSize, hashSize))) return true;
  }
  return false;
}
