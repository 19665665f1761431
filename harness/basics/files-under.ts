import { readdir } from 'node:fs/promises';
import { join, relative, sep } from 'node:path';

/** The regular files under a folder, if there is one. `name` is the way from the folder, with `/`. */
export async function filesUnder(folder: string): Promise<{ name: string; source: string }[]> {
  const entries = await readdir(folder, { recursive: true, withFileTypes: true }).catch(() => []);
  return entries
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name))
    .sort()
    .map((source) => ({ name: relative(folder, source).replaceAll(sep, '/'), source }));
}
