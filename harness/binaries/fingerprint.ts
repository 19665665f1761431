import { createHash } from 'node:crypto';
import type { Bytes } from './bytes.js';

const BLOCKS = 64;

/** A digest of a file's size and bytes. Of a file larger than `most`, evenly spread blocks stand for the whole. */
export function fingerprintOf(bytes: Bytes, most: number): string {
  const hash = createHash('sha256').update(`${bytes.size}\n`);
  if (bytes.size <= most) hash.update(bytes.read(0, bytes.size));
  else {
    const length = Math.floor(most / BLOCKS);
    for (let block = 0; block < BLOCKS; block++)
      hash.update(bytes.read(Math.floor((block * (bytes.size - length)) / (BLOCKS - 1)), length));
  }
  return hash.digest('base64url').slice(0, 16);
}
