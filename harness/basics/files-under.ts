import { readdir } from 'node:fs/promises';
import { join } from 'node:path';

/** The regular files under a folder, if there is one. No link is followed. `name` is the way from the folder, with `/`. */
export async function filesUnder(folder: string, prefix = ''): Promise<{ name: string; source: string }[]> {
  const files: { name: string; source: string }[][] = [];
  const entries = await readdir(folder, { withFileTypes: true }).catch(() => []);
  for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
    const [name, source] = [prefix + entry.name, join(folder, entry.name)];
    if (entry.isFile()) files.push([{ name, source }]);
    else if (entry.isDirectory()) files.push(await filesUnder(source, `${name}/`));
  }
  return files.flat();
}
