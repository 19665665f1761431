import { setTimeout as sleep } from 'node:timers/promises';
import { lock } from 'proper-lockfile';
import { cacheError } from './folders.js';

type Release = () => Promise<void>;

/** Locks a path in the cache, or gives `undefined` when a live run holds it. A killed run's lock lasts `staleMs`. */
export async function tryLock(path: string, staleMs = 30_000): Promise<Release | undefined> {
  try {
    // A machine that slept looks like a dead holder, which must not end this process.
    const release = await lock(path, { realpath: false, stale: staleMs, update: staleMs / 4, onCompromised() {} });
    return () => release().catch(() => {});
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code === 'ELOCKED') return undefined;
    throw cacheError(`Cannot lock ${path}`, cause);
  }
}

/** As `tryLock`, but waits. `onWait` is called once, when the wait is long enough to notice. */
export async function waitForLock(
  path: string,
  { staleMs, signal, onWait }: { staleMs?: number; signal?: AbortSignal; onWait?(): void },
): Promise<Release> {
  for (let tries = 0; ; tries++) {
    signal?.throwIfAborted();
    const release = await tryLock(path, staleMs);
    if (release) return release;
    if (tries === 5) onWait?.();
    await sleep(100);
  }
}
