import { createHash } from 'node:crypto';
import { hostname } from 'node:os';
import { cachePath } from '../../basics/folders.js';

/** On containers and volumes. Its value is `ownerId()`, since several users may share an engine. */
export const OWNER_LABEL = 'toolchain-matrix.owner';
/** On images, from our Containerfiles. It is another label because containers inherit it, users' own among them. */
export const IMAGE_LABEL = 'toolchain-matrix.image';
export const IMAGE_PREFIX = 'toolchain-matrix/';

export function shortDigest(...parts: string[]): string {
  return createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 12);
}

/** Stands for this machine's cache. */
export function ownerId(): string {
  // A laptop's domain changes with its network.
  return shortDigest(hostname().replace(/\..*/, ''), cachePath());
}
