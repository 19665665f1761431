import { createHash } from 'node:crypto';
import { lock } from 'proper-lockfile';
import { EnvironmentError, messageOf } from '../../basics/errors.js';
import { makeCacheFolder } from '../../runners/host.js';

/** A folder in the cache that one run at a time holds: an output base, and the packages that we generate. */
export interface OutputBaseLease {
  name: string;
  folder: string;
  release(): Promise<void>;
}

/** A lock that was not renewed for this long is that of a run which was killed. */
const STALE_MS = 30_000;

/** The first free slot for `key`. Runs never wait for each other, and a lone run always finds its last output base. */
export async function leaseOutputBase(key: unknown[]): Promise<OutputBaseLease> {
  // Short, since Windows limits the length of the paths below it.
  const digest = createHash('sha256').update(JSON.stringify(key)).digest('hex').slice(0, 8);
  for (let number = 0; ; number++) {
    const name = `${digest}-${number}`;
    const folder = await makeCacheFolder(`workspaces/${name}`);
    const release = await tryLock(folder);
    if (release) return { name, folder, release };
  }
}

/** Gives the way to release the slot in `folder`, or `undefined` when a live run holds it. */
export async function tryLock(folder: string): Promise<(() => Promise<void>) | undefined> {
  try {
    // A lock that is lost, as when a laptop sleeps, costs nothing worse than a wait for Bazel's own.
    const release = await lock(folder, { stale: STALE_MS, realpath: false, onCompromised: () => {} });
    return () => release().catch(() => {});
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code === 'ELOCKED') return undefined;
    throw new EnvironmentError(
      `Cannot lock ${folder}: ${messageOf(cause)}`,
      'Free some space there, or set TOOLCHAIN_MATRIX_CACHE to a folder that you may write to.',
      { cause },
    );
  }
}
