import { stripVTControlCharacters } from 'node:util';
import { firstFew } from '../basics/counting.js';
import { analysisErrorLine } from '../guesses/error-line.js';
import { describeWhere } from '../model/run-outcome.js';
import type { KeptAttempt, TestFailure, TestRun } from '../model/tests.js';
import { SEE_THE_TOOLCHAIN } from './run.js';
import type { Rows, Words } from './words.js';

const LAST_LINES = 20;
const LAST_CHARACTERS = 2000;
const MOST_CASES = 5;

/** `attempt` is the one that failed. */
interface Tested {
  test: TestRun;
  attempt: KeptAttempt;
  platform: string;
}

const failed =
  (remedy: string) =>
  ({ test, attempt, platform }: Tested): Words => {
    const { label, ranOn, attempts, failedCases } = test;
    const where = describeWhere(platform, ranOn);
    const why = `it ${describeFailure(attempt.failure!)}${nameOfAttempt(attempt, attempts)}`;
    const output = endOf(attempt.output);
    const names = failedCases.map((name) => asText(name).slice(0, 200));
    const cases = firstFew(names, MOST_CASES);
    return {
      summary: `${label} failed`,
      message: `${label} failed on ${where}: ${why}${cases && `; failed cases: ${cases}`}${output && `; its output ends:\n${output}`}`,
      details: [
        { name: 'ran on', value: where },
        { name: 'why', value: why },
        ...(cases ? [{ name: 'cases', value: cases }] : []),
        ...(output ? [{ name: 'output', value: output }] : []),
      ],
      remedy,
    };
  };

export const TEST = {
  'test-failed': failed(
    'Fix the test, or the code that it tests. If it cannot pass on this platform, give it a `target_compatible_with`.',
  ),
  'test-timed-out': failed(
    'Fix what hangs. If the test is only slow, raise its `timeout`, or pass --test_timeout to Bazel.',
  ),
  'test-flooded': failed('Make the test print less. It may be in a loop that never ends.'),
  'test-cannot-start': failed(SEE_THE_TOOLCHAIN),
  'test-ignores-shards': failed('Remove its `shard_count`, or use a test runner that supports shards.'),
  'test-flaky': ({ test: { label, ranOn }, attempt, platform }: Tested) => ({
    summary: `${label} passed only on a retry`,
    message: `${label} passed only on a retry on ${describeWhere(platform, ranOn)}. At first it ${describeFailure(attempt.failure!)}.`,
    remedy: 'Fix what made it fail at first. Its log has the output of each attempt.',
  }),
  'test-xml-unreadable': ({ why }: { why: string }, { label }) => ({
    summary: `${label} wrote an XML report that cannot be read`,
    message: `${label} wrote an XML report that cannot be read (${asText(why).slice(0, 200)}). As in Bazel, its exit code decides.`,
    remedy: 'Fix what the test writes to XML_OUTPUT_FILE.',
  }),
  'test-not-built': ({ text }: { text: string }, { label }) => ({
    summary: `${label} cannot be run as a test: ${analysisErrorLine(text).line}`,
    message: `${label} builds, and Bazel could not run it as a test: ${text}`,
    details: [{ name: 'Bazel', value: text }],
    remedy:
      'Correct the flags that only tests get: the `test` lines of .bazelrc, and `test_flags` if you have a scenario.',
  }),
  'no-tests': ({ patterns }: { patterns: string[] }) => ({
    message: `No test was found in ${patterns.join(' ')}.`,
    remedy: 'Name a pattern that has tests. A wildcard leaves out `manual` ones, and --test_tag_filters may drop more.',
  }),
} satisfies Rows;

/** Such as ` (shard 2, attempt 3)`; empty for a test that started once. */
export function nameOfAttempt(attempt: KeptAttempt, all: KeptAttempt[]): string {
  const kinds = (['run', 'shard', 'attempt'] as const).filter((kind) => all.some((each) => each[kind] > 1));
  return kinds.length > 0 ? ` (${kinds.map((kind) => `${kind} ${attempt[kind]}`).join(', ')})` : '';
}

/** Follows "it". */
export function describeFailure(failure: TestFailure): string {
  switch (failure.kind) {
    case 'exited':
      return failure.code === undefined ? `was killed by ${failure.signal}` : `exited with ${failure.code}`;
    case 'timed-out':
      return `was stopped at its time-out${failure.seconds === undefined ? '' : ` of ${failure.seconds} s`}`;
    case 'flooded':
      return `was stopped after printing ${failure.bytes / 2 ** 20} MiB`;
    case 'unstartable':
      return `cannot start: ${failure.why}`;
    case 'premature-exit':
      return 'exited with 0 before its end, and left TEST_PREMATURE_EXIT_FILE';
    case 'ignores-shards':
      return 'has shards, and did not touch TEST_SHARD_STATUS_FILE';
    case 'reported':
      return `was reported by Bazel as failed${failure.text && `: ${failure.text}`}`;
  }
}

function endOf(output: string): string {
  const end = asText(output).trimEnd().split('\n').slice(-LAST_LINES).join('\n');
  return end.length > LAST_CHARACTERS ? `…${end.slice(-LAST_CHARACTERS)}` : end;
}

/** Without what a terminal would obey. */
function asText(text: string): string {
  return stripVTControlCharacters(text)
    .replace(/\r\n?/g, '\n')
    .replace(/[^\P{Cc}\n\t]/gu, '�');
}
