import { setTimeout as sleep } from 'node:timers/promises';
import lockfile from 'proper-lockfile';
import { EnvironmentError, messageOf } from '../../basics/errors.js';
import type { Watch } from './installation.js';

/** How long a run that was killed holds up the next. */
const STALE_MS = 4000;

/** Does `work` while no other run does any under the lock of `folder`. `what` is what they would be installing. */
export async function withLock<T>(folder: string, what: string, watch: Watch, work: () => Promise<T>): Promise<T> {
  const release = await acquire(folder, what, watch);
  try {
    return await work();
  } finally {
    await release().catch(() => {});
  }
}

export function unwritable(what: string, folder: string, cause: unknown): EnvironmentError {
  return new EnvironmentError(
    `Cannot put ${what} in ${folder}: ${messageOf(cause)}`,
    'Free some space there, or set TOOLCHAIN_MATRIX_CACHE to a folder that you may write to.',
    { cause },
  );
}

async function acquire(folder: string, what: string, { signal, onProgress }: Watch): Promise<() => Promise<void>> {
  for (let tries = 0; ; tries++) {
    signal?.throwIfAborted();
    try {
      // A machine that slept looks like a dead holder, which must not end this process.
      return await lockfile.lock(folder, { realpath: false, stale: STALE_MS, update: 1000, onCompromised() {} });
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ELOCKED') throw unwritable(what, folder, error);
      if (tries === 5) onProgress?.(`Waiting for another installation of ${what}`);
      await sleep(100);
    }
  }
}
