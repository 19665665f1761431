import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

// These take minutes each. One that started last would leave the other worker idle.
const LONG = /\/tests\/(examples|faults|github|package|steadiness|bazel\/install)\//;

class LongFirst extends BaseSequencer {
  async sort(files) {
    const isLong = ({ moduleId }) => Number(LONG.test(moduleId));
    return (await super.sort(files)).sort((one, other) => isLong(other) - isLong(one));
  }
}

export default defineConfig({
  test: {
    include: ['tests/**/*.test.ts'],
    // A limit for hangs only. Tests start real Bazel servers, and speed is the benchmark's business.
    testTimeout: 600_000,
    hookTimeout: 600_000,
    // One more than CI has cores: tests also wait for Docker, for downloads and for time-outs.
    maxWorkers: 3,
    sequence: { sequencer: LongFirst },
  },
});
