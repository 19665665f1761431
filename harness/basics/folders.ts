import { AsyncLocalStorage } from 'node:async_hooks';
import { existsSync, realpathSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, join, parse, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { EnvironmentError, messageOf } from './errors.js';

/**
 * The cache's folders, each with the names that we give to its entries. `clean` removes nothing else:
 * TOOLCHAIN_MATRIX_CACHE may be a folder such as ~/.cache, where `bazel` and `containers` are other programs'.
 */
export const CACHE_FOLDERS: Record<string, RegExp> = {
  bazel:
    /^(\d+(\.\d+)+|bazelisk-(home|[\d.]+-\w+-\w+)|(classes|copy)-[\da-f]{16}|known|locale|packages|user-root)(\.lock)?$/,
  containers: /^(scratch|[\da-f]{12})$/,
  downloads: /^(content_addressable|contents)$/,
  platforms: /^__toolchain_matrix__$/,
  registries: /^\d[\w.-]*-\d+(\.lock)?$/,
  tests: /^run-\w{6}(\.lock)?$/,
  wine: /^(prefix|prefix\.lock|lock|\.cache|\.config|\.local|wine-\w+)$/,
  workspaces: /^([\da-f]{8}-\d+|\.old-[\da-f]{8})(\.lock)?$/,
};

const workspaceAtHand = new AsyncLocalStorage<string>();

/** Does `work` with the cache that suits a workspace. On Windows, Bazel loads our packages only from its own drive. */
export function withCacheFor<T>(workspace: string, work: () => T): T {
  return workspaceAtHand.run(workspace, work);
}

/** A path in our cache. All that the tool leaves on a machine, containers and images aside, has such a path. */
export function cachePath(...parts: string[]): string {
  const { TOOLCHAIN_MATRIX_CACHE, XDG_CACHE_HOME, LOCALAPPDATA = '' } = process.env;
  // Bazel and Docker name files by their real paths.
  if (TOOLCHAIN_MATRIX_CACHE) return join(realPath(resolve(TOOLCHAIN_MATRIX_CACHE)), ...parts);
  let system =
    XDG_CACHE_HOME || join(homedir(), ...(process.platform === 'darwin' ? ['Library', 'Caches'] : ['.cache']));
  if (process.platform === 'win32' && !XDG_CACHE_HOME) {
    const drive = driveOf(workspaceAtHand.getStore() ?? process.cwd());
    // Many programs fail on a path of over 260 characters, and Bazel adds most of those below its output base.
    if (parts[0] === 'workspaces')
      return join(driveOf(homedir()) === drive ? homedir() : drive, '_tm', ...parts.slice(1));
    system = driveOf(LOCALAPPDATA) === drive ? LOCALAPPDATA : join(drive, '.cache');
  }
  return join(realPath(join(system, 'toolchain-matrix')), ...parts);
}

/** With links resolved, as far as it exists. */
export function realPath(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return dirname(path) === path ? path : join(realPath(dirname(path)), basename(path));
  }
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
