import { stripVTControlCharacters } from 'node:util';
import type { CheckContext, Raised } from '../analysis/check-context.js';
import { groupsOf } from '../basics/group.js';
import type { Finding } from '../model/finding.js';
import { describeWhere } from '../model/run-outcome.js';
import type { TestAttempt, TestExecution, TestFailure, TestStatus } from '../model/tests.js';

const LAST_LINES = 20;
const LAST_CHARACTERS = 2000;
const MOST_CASES = 5;

/** The attempt that decides each shard of each run. */
export function lastAttempts(attempts: TestAttempt[]): TestAttempt[] {
  return groupsOf(attempts, ({ run, shard }) => `${run} ${shard}`).map((tries) => tries.at(-1)!);
}

export function statusOfTest(attempts: TestAttempt[]): TestStatus {
  const failures = lastAttempts(attempts).flatMap(({ failure }) => failure ?? []);
  if (failures.length > 0) return failures.every(({ kind }) => kind === 'timed-out') ? 'timeout' : 'fail';
  return attempts.some(({ failure }) => failure) ? 'flaky' : 'pass';
}

/** Judges what a test did on `platform`. `xml` has the cases that its XML report calls failed, or why that is unreadable. */
export function checkTest(
  { label, ranOn, attempts }: TestExecution,
  platform: string,
  xml: { cases: string[]; brokenXml?: string },
): Finding[] {
  const base = { check: 'test', label };
  const where = describeWhere(platform, ranOn);
  const findings: Finding[] = [];
  const failed = lastAttempts(attempts).find(({ failure }) => failure);
  const retried = attempts.find(({ failure }) => failure);
  if (failed) {
    const why = `it ${describeFailure(failed.failure!)}${nameOfAttempt(failed, attempts)}`;
    const output = endOf(failed.output);
    const more = xml.cases.length > MOST_CASES ? ` and ${xml.cases.length - MOST_CASES} more` : '';
    const cases =
      xml.cases
        .slice(0, MOST_CASES)
        .map((name) => asText(name).slice(0, 200))
        .join(', ') + more;
    findings.push({
      ...base,
      severity: 'error',
      summary: `${label} failed`,
      message: `${label} failed on ${where}: ${why}${cases && `; failed cases: ${cases}`}${output && `; its output ends:\n${output}`}`,
      details: [
        { name: 'ran on', value: where },
        { name: 'why', value: why },
        ...(cases ? [{ name: 'cases', value: cases }] : []),
        ...(output ? [{ name: 'output', value: output }] : []),
      ],
      remedy: remedyFor(failed.failure!),
    });
  } else if (retried) {
    findings.push({
      ...base,
      severity: 'note',
      summary: `${label} passed only on a retry`,
      message: `${label} passed only on a retry on ${where}. At first it ${describeFailure(retried.failure!)}.`,
      remedy: 'Its log has the output of each attempt.',
    });
  }
  if (xml.brokenXml !== undefined) {
    findings.push({
      ...base,
      severity: 'note',
      summary: `${label} wrote an XML report that cannot be read`,
      message: `${label} wrote an XML report that cannot be read (${asText(xml.brokenXml).slice(0, 200)}). As in Bazel, its exit code decides.`,
      remedy: 'Fix what the test writes to XML_OUTPUT_FILE.',
    });
  }
  return findings;
}

/** The error of a test that builds, but not with the flags of `bazel test`. `text` is Bazel's. */
export function notBuilt(label: string, text: string): Finding {
  return {
    check: 'test',
    severity: 'error',
    label,
    summary: `${label} failed`,
    message: `${label} builds, and Bazel could not run it as a test: ${text}`,
    details: [{ name: 'Bazel', value: text }],
    remedy: 'Fix the error above. It may come from `test_flags`, or from a `test` line of .bazelrc.',
  };
}

/** `bazel test` fails when it finds no test, and a scenario that tests nothing must not look as if it did. */
export function* hasTests({ cell, observation: { tests, targets } }: CheckContext): Iterable<Raised> {
  if (!tests || tests.all.size > 0 || targets.some(({ state }) => state === 'failed')) return;
  yield {
    check: 'test',
    severity: 'warning',
    label: null,
    message: `No test was found in ${cell.testTargets?.join(' ')}.`,
    remedy: 'Name a pattern that has tests. A wildcard leaves out `manual` ones, and --test_tag_filters may drop more.',
    place: cell.place,
  };
}

/** Such as ` (shard 2, attempt 3)`; empty for a test that started once. */
export function nameOfAttempt(attempt: TestAttempt, all: TestAttempt[]): string {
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

function remedyFor(failure: TestFailure): string {
  switch (failure.kind) {
    case 'timed-out':
      return 'Fix what hangs. If the test is only slow, raise its `timeout`, or add --test_timeout to `test_flags`.';
    case 'flooded':
      return 'Make the test print less. It may be in a loop that never ends.';
    case 'unstartable':
      return 'Check that the toolchain which compiles or ships it is chosen by the target platform.';
    case 'ignores-shards':
      return 'Remove its `shard_count`, or use a test runner that supports shards.';
    default:
      return 'Fix the test, or the code that it tests. If it cannot pass on this platform, give it a `target_compatible_with`.';
  }
}

function endOf(output: string): string {
  const end = asText(output.slice(-4 * LAST_CHARACTERS))
    .trimEnd()
    .split('\n')
    .slice(-LAST_LINES)
    .join('\n');
  return end.length > LAST_CHARACTERS ? `…${end.slice(-LAST_CHARACTERS)}` : end;
}

/** Without what a terminal would obey. */
function asText(text: string): string {
  return stripVTControlCharacters(text)
    .replace(/\r\n?/g, '\n')
    .replace(/[^\P{Cc}\n\t]/gu, '�');
}
