import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

// These take the longest of their kind. One that started last would leave the other worker idle.
const LONG =
  /\/integration\/(examples|checks|github|package|steadiness|bazel\/install)\/|\/unit\/.*\/(fuzz|renaming|draft|remedies)\.test/;

class LongFirst extends BaseSequencer {
  async sort(files) {
    const isLong = ({ moduleId }) => Number(LONG.test(moduleId));
    return (await super.sort(files)).sort((one, other) => isLong(other) - isLong(one));
  }
}

const MODES = {
  // Most of their time would go to importing the same modules again. Threads get those sooner than processes do.
  unit: { include: ['tests/unit/**/*.test.ts'], isolate: false, pool: 'threads', maxWorkers: 2 },
  record: { include: ['tests/recorded/record.ts'] },
};

export default defineConfig(({ mode }) => ({
  test: {
    include: ['tests/**/*.test.ts'],
    // A limit for hangs only. Tests start real Bazel servers, and speed is the benchmark's business.
    testTimeout: 1_200_000,
    hookTimeout: 600_000,
    // One more than CI has cores: tests also wait for Docker, for downloads and for time-outs.
    maxWorkers: 3,
    // Otherwise each test's own cache would leave a training behind.
    env: { TOOLCHAIN_MATRIX_CLASS_CACHE: join(tmpdir(), `toolchain-matrix-test-classes-${userInfo().uid}`) },
    sequence: { sequencer: LongFirst },
    ...MODES[mode],
  },
}));
