import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, parse, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { EnvironmentError, messageOf } from './errors.js';

/**
 * The cache's folders, each with the names that we give to its entries. `clean` removes nothing else:
 * TOOLCHAIN_MATRIX_CACHE may be a folder such as ~/.cache, where `bazel` and `containers` are other programs'.
 */
export const CACHE_FOLDERS: Record<string, RegExp> = {
  bazel: /^(\d+(\.\d+)+|bazelisk-(home|[\d.]+-\w+-\w+)|copy-[\da-f]{16}|known|locale|packages|user-root)(\.lock)?$/,
  containers: /^(scratch|[\da-f]{12})$/,
  downloads: /^(content_addressable|contents)$/,
  platforms: /^__toolchain_matrix__$/,
  registries: /^\d[\w.-]*-\d+(\.lock)?$/,
  tests: /^run-\w{6}(\.lock)?$/,
  wine: /^(prefix|prefix\.lock|lock|\.cache|\.config|\.local|wine-\w+)$/,
  workspaces: /^[\da-f]{8}-\d+(\.lock)?$/,
};

/** A path in our cache. All that the tool leaves on a machine, containers and images aside, is under it. */
export function cachePath(...parts: string[]): string {
  const { TOOLCHAIN_MATRIX_CACHE, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (TOOLCHAIN_MATRIX_CACHE) return resolve(TOOLCHAIN_MATRIX_CACHE, ...parts);
  const systemCache: Partial<Record<NodeJS.Platform, string>> = {
    darwin: join(homedir(), 'Library', 'Caches'),
    // Bazel can load our packages only from the workspace's own drive.
    win32:
      driveOf(LOCALAPPDATA ?? '') === driveOf(process.cwd()) ? LOCALAPPDATA : join(driveOf(process.cwd()), '.cache'),
  };
  return join(
    XDG_CACHE_HOME || systemCache[process.platform] || join(homedir(), '.cache'),
    'toolchain-matrix',
    ...parts,
  );
}

/** A write to the cache failed. `what` is the start of the message, such as `Cannot lock PATH`. */
export function cacheError(what: string, cause: unknown): EnvironmentError {
  const remedy = 'Free some space there, or set TOOLCHAIN_MATRIX_CACHE to a folder that you may write to.';
  return new EnvironmentError(`${what}: ${messageOf(cause)}`, remedy, { cause });
}

function driveOf(path: string): string {
  return parse(path).root.toUpperCase();
}

/** A path in our own package, whether this code runs from its source or from the bundle. */
export function packagePath(...parts: string[]): string {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(folder, 'package.json')) && dirname(folder) !== folder) folder = dirname(folder);
  return join(folder, ...parts);
}
