import { chmodSync, lstatSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';

/** Removes a file or a folder, and gives the size of its files. Links are removed, and never followed. */
export function removeTree(path: string): number {
  const bytes = unlock(path, new Set());
  rmSync(path, { recursive: true, force: true, maxRetries: 3 });
  return bytes;
}

/** Bazel takes the write permission from its output folders. Synchronous, which is several times faster here. */
function unlock(path: string, seen: Set<bigint>): number {
  const stats = lstatSync(path, { bigint: true, throwIfNoEntry: false });
  if (!stats) return 0;
  if (stats.isDirectory()) {
    if ((stats.mode & 0o700n) !== 0o700n) chmodSync(path, 0o700);
    return readdirSync(path).reduce((sum, name) => sum + unlock(join(path, name), seen), 0);
  }
  if (!stats.isFile() || seen.has(stats.ino)) return 0;
  if (stats.nlink > 1n) seen.add(stats.ino);
  return Number(stats.size);
}
