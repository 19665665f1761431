import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { readdir, rm } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import lockfile from 'proper-lockfile';
import { EnvironmentError, messageOf, ToolchainMatrixError } from '../../basics/errors.js';
import { cachePath } from '../../basics/folders.js';
import { makeCacheFolder } from '../../runners/host.js';
import type { Watch } from './installation.js';
import { writeAtomically } from './memory.js';

/** How long a run that was killed holds up the next. */
const STALE_MS = 4000;
const READY = 'ready';

/** The folder that `makeOnce` made for an entry of the cache, such as `bazel/9.0.0`. */
export function madeBefore(entry: string): string | undefined {
  try {
    const name = readFileSync(cachePath(entry, READY), 'utf8');
    return /^[\da-f]+$/.test(name) && existsSync(cachePath(entry, name)) ? cachePath(entry, name) : undefined;
  } catch {
    return undefined;
  }
}

/**
 * Has `make` create a folder, unless some run already did, and gives that folder.
 *
 * A conda prefix cannot be renamed into place, and the installer of a killed run may still be writing. So each attempt
 * has a folder of its own, and the file `ready` names the one that was finished. The lock only saves double work.
 */
export async function makeOnce(
  entry: string,
  what: string,
  watch: Watch,
  make: (folder: string) => Promise<void>,
): Promise<string> {
  const before = madeBefore(entry);
  if (before) return before;
  const parent = await makeCacheFolder(entry);
  const attempt = join(parent, randomBytes(3).toString('hex'));
  let release: (() => Promise<void>) | undefined;
  try {
    release = await lock(parent, what, watch);
    if (!madeBefore(entry)) await make(attempt);
    const winner = madeBefore(entry);
    if (winner) return winner;
    writeAtomically(join(parent, READY), basename(attempt));
    const leftovers = (await readdir(parent)).filter((name) => name !== READY && name !== basename(attempt));
    for (const name of leftovers) await discard(join(parent, name));
    return attempt;
  } catch (cause) {
    watch.signal?.throwIfAborted();
    const winner = madeBefore(entry);
    if (winner) return winner;
    if (cause instanceof ToolchainMatrixError) throw cause;
    throw new EnvironmentError(
      `Cannot put ${what} in ${parent}: ${messageOf(cause)}`,
      'Free some space there, or set TOOLCHAIN_MATRIX_CACHE to a folder that you may write to.',
      { cause },
    );
  } finally {
    if (madeBefore(entry) !== attempt) await discard(attempt);
    await release?.().catch(() => {});
  }
}

async function lock(folder: string, what: string, { signal, onProgress }: Watch): Promise<() => Promise<void>> {
  for (let tries = 0; ; tries++) {
    signal?.throwIfAborted();
    try {
      return await lockfile.lock(folder, { realpath: false, stale: STALE_MS, update: 1000, onCompromised() {} });
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ELOCKED') throw error;
      if (tries === 5) onProgress?.(`Waiting for another run that is installing ${what}`);
      await sleep(100);
    }
  }
}

async function discard(path: string): Promise<void> {
  await rm(path, { recursive: true, force: true, maxRetries: 2 }).catch(() => {});
}
