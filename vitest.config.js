import { readdirSync, readFileSync } from 'node:fs';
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

// A test that imports none of these starts no Bazel, container, browser, compiler or built CLI.
const TOOLS =
  /from '(execa|node:child_process|[^']*\/(support|browser|bazel|docker|programs|needs|git|github|wine|processes)\.js)'/;

function unitTests() {
  const files = readdirSync(new URL('tests', import.meta.url), { recursive: true });
  return files
    .map((file) => `tests/${file.replaceAll('\\', '/')}`)
    .filter((file) => file.endsWith('.test.ts') && !TOOLS.test(readFileSync(new URL(file, import.meta.url), 'utf8')));
}

const MODES = {
  // Most of their time would go to importing the same modules again.
  unit: () => ({ include: unitTests(), isolate: false, maxWorkers: 2 }),
  record: () => ({ include: ['tests/recorded/record.ts'] }),
};

export default defineConfig(({ mode }) => ({
  test: {
    include: ['tests/**/*.test.ts'],
    // A limit for hangs only. Tests start real Bazel servers, and speed is the benchmark's business.
    testTimeout: 600_000,
    hookTimeout: 600_000,
    // One more than CI has cores: tests also wait for Docker, for downloads and for time-outs.
    maxWorkers: 3,
    sequence: { sequencer: LongFirst },
    ...MODES[mode]?.(),
  },
}));
