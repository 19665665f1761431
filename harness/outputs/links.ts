import { existsSync } from 'node:fs';
import { cp, mkdir, stat, symlink } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { linkTarget } from './paths.js';

/**
 * Makes links (path → destination) under `root`. Call it after all else is written, so that nothing is written through
 * one. Their folders are made before the first of them for the same reason.
 */
export async function makeLinks(root: string, links: Map<string, string>): Promise<void> {
  for (const path of links.keys()) await mkdir(dirname(join(root, path)), { recursive: true });
  if (process.platform === 'win32') return imitateLinks(root, links);
  for (const [path, destination] of links) await symlink(linkTarget(path, destination), join(root, path));
}

/** Windows keeps symbolic links for privileged users. A junction or a copy needs its destination to exist first. */
export async function imitateLinks(root: string, links: Map<string, string>): Promise<void> {
  const waiting = new Map(links);
  for (let before = Infinity; waiting.size < before;) {
    before = waiting.size;
    for (const [path, destination] of waiting) {
      const [from, to] = [join(root, destination), join(root, path)];
      if (!existsSync(from)) continue;
      if ((await stat(from)).isDirectory()) await symlink(from, to, 'junction');
      else await cp(from, to, { force: false, errorOnExist: true, dereference: true });
      waiting.delete(path);
    }
  }
}
