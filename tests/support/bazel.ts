import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { EnvironmentError } from '../../harness/basics/errors.js';
import { cachedFromCondaForge, installFromCondaForge } from '../../harness/bazel/install/conda-forge.js';
import { parseWanted, type WantedVersion } from '../../harness/bazel/install/wanted.js';
import { needs } from './needs.js';

export const BAZELS = [7, 8, 9];

/** Shared by all tests and kept between runs, since each Bazel takes 700 MB. */
export const TEST_CACHE = join(tmpdir(), `toolchain-matrix-test-cache-${userInfo().uid}`);

const outcomes = new Map<number, Promise<{ path?: string; reason?: string }>>();

/** A value for `--bazel`: the path of a real Bazel of that major version. Skips the test when none can be had. */
export async function bazelFor(context, major: number): Promise<string> {
  const given = process.env[`TOOLCHAIN_MATRIX_TEST_BAZEL_${major}`];
  if (given) return given;
  if (!outcomes.has(major)) {
    // One at a time, since each changes the environment for a while.
    const earlier = Promise.allSettled(outcomes.values());
    outcomes.set(
      major,
      earlier.then(() => install(major)),
    );
  }
  const { path, reason } = await outcomes.get(major)!;
  return needs(context, path, `needs Bazel ${major}, from TOOLCHAIN_MATRIX_TEST_BAZEL_${major} or conda: ${reason}`);
}

/** With the product's own installer, but only from conda-forge: no test may reach Bazelisk's downloads. */
async function install(major: number) {
  const wanted = parseWanted(String(major)) as WantedVersion;
  const before = process.env.TOOLCHAIN_MATRIX_CACHE;
  process.env.TOOLCHAIN_MATRIX_CACHE = TEST_CACHE;
  try {
    return { path: cachedFromCondaForge(wanted) ?? (await installFromCondaForge(wanted, {})) };
  } catch (error) {
    if (error instanceof EnvironmentError) return { reason: error.message };
    throw error;
  } finally {
    if (before === undefined) delete process.env.TOOLCHAIN_MATRIX_CACHE;
    else process.env.TOOLCHAIN_MATRIX_CACHE = before;
  }
}
