import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

/** A path in our cache. All that the tool leaves on a machine, containers and images aside, is under it. */
export function cachePath(...parts: string[]): string {
  const { TOOLCHAIN_MATRIX_CACHE, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (TOOLCHAIN_MATRIX_CACHE) return resolve(TOOLCHAIN_MATRIX_CACHE, ...parts);
  const systemCache: Partial<Record<NodeJS.Platform, string>> = {
    darwin: join(homedir(), 'Library', 'Caches'),
    win32: LOCALAPPDATA,
  };
  return join(
    XDG_CACHE_HOME || systemCache[process.platform] || join(homedir(), '.cache'),
    'toolchain-matrix',
    ...parts,
  );
}

/** A path in our own package, whether this code runs from its source or from the bundle. */
export function packagePath(...parts: string[]): string {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(folder, 'package.json')) && dirname(folder) !== folder) folder = dirname(folder);
  return join(folder, ...parts);
}
