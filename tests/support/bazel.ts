import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { tmpdir, userInfo } from 'node:os';
import { dirname, join } from 'node:path';
import { EnvironmentError } from '../../harness/basics/errors.js';
import { waitForLock } from '../../harness/basics/lock.js';
import { cachedFromCondaForge, installFromCondaForge } from '../../harness/bazel/install/conda-forge.js';
import { findBazel } from '../../harness/bazel/install/find.js';
import { parseWanted, type WantedVersion } from '../../harness/bazel/install/wanted.js';
import { classCacheOf } from '../../harness/bazel/server/class-cache.js';
import { hostRunner } from '../../harness/runners/host.js';
import { needs } from './needs.js';

export const BAZELS = [7, 8, 9];

/** Shared by all tests and kept between runs, since each Bazel takes 700 MB. */
export const TEST_CACHE = join(tmpdir(), `toolchain-matrix-test-cache-${userInfo().uid}`);

const outcomes = new Map<number, Promise<{ path?: string; reason?: string }>>();

/** A value for `--bazel`: the path of a real Bazel of that major version. Skips the test when none can be had. */
export async function bazelFor(context, major: number): Promise<string> {
  if (!outcomes.has(major)) {
    // One at a time, since each changes the environment for a while.
    const earlier = Promise.allSettled(outcomes.values());
    outcomes.set(
      major,
      earlier.then(() => prepare(major)),
    );
  }
  const { path, reason } = await outcomes.get(major)!;
  return needs(context, path, `needs Bazel ${major}, from TOOLCHAIN_MATRIX_TEST_BAZEL_${major} or conda: ${reason}`);
}

async function prepare(major: number) {
  const before = process.env.TOOLCHAIN_MATRIX_CACHE;
  process.env.TOOLCHAIN_MATRIX_CACHE = TEST_CACHE;
  try {
    const path = process.env[`TOOLCHAIN_MATRIX_TEST_BAZEL_${major}`] || (await install(major));
    await trainOnce(path);
    return { path };
  } catch (error) {
    if (error instanceof EnvironmentError) return { reason: error.message };
    throw error;
  } finally {
    if (before === undefined) delete process.env.TOOLCHAIN_MATRIX_CACHE;
    else process.env.TOOLCHAIN_MATRIX_CACHE = before;
  }
}

/** With the product's own installer, but only from conda-forge: no test may reach Bazelisk's downloads. */
async function install(major: number) {
  const wanted = parseWanted(String(major)) as WantedVersion;
  return cachedFromCondaForge(wanted) ?? (await installFromCondaForge(wanted, {}));
}

/** All tests share one file of classes for each Bazel, in the folder that vitest.config.js names. */
async function trainOnce(path: string) {
  const installation = await findBazel({ wanted: path, workspace: TEST_CACHE, runner: hostRunner() });
  const file = classCacheOf(installation);
  mkdirSync(dirname(file), { recursive: true });
  const release = await waitForLock(file, {});
  try {
    if (existsSync(file)) return;
    const { train } = await import('../../harness/commands/train.js');
    const folder = mkdtempSync(`${file}-`);
    const made = await train(installation, folder, AbortSignal.timeout(600_000));
    if (made) renameSync(made, file);
    rmSync(folder, { recursive: true });
  } finally {
    await release();
  }
}
