// The cases of tests/faults, judged from what Bazel showed of them. One runs by its name, with `-t`.
import { describe, expect, test } from 'vitest';
import { verdictOf, wordsOf } from '../support/verdicts.js';
import { recording, replay, SUITES } from './recordings.js';

const LETTERS = { 'macos-arm64': 'm', 'ubuntu-x86_64': 'l' };

describe('at depth resolve', () => {
  const cellsOf = recording('resolve');
  test.for(Object.keys(SUITES.resolve.cases))('%s', (name) => {
    const { verdicts, says = /^/ } = SUITES.resolve.cases[name];
    const results = cellsOf(name).map((each) => replay(each));
    const keyOf = ({ context: { cell } }) => LETTERS[cell.exec.name] + LETTERS[cell.target.name];
    const got = Object.fromEntries(results.map((result) => [keyOf(result), verdictOf(result)]));
    expect(got, wordsOf(results)).toEqual({ mm: 'pass', ml: 'pass', lm: 'pass', ll: 'pass', ...verdicts });
    expect(wordsOf(results)).toMatch(says);
    expect(results.flatMap(({ unchecked }) => unchecked)).toEqual([]);
  });
});

describe('at depth build', () => {
  const cellsOf = recording('build');
  test.for(Object.keys(SUITES.build.cases))('%s', (name) => {
    const { verdicts, says = /^/ } = SUITES.build.cases[name];
    const results = cellsOf(name).map((each) => replay(each));
    const depthOf = ({ context }) => (context.observation.builds.size > 0 ? 'build' : 'resolve');
    expect(
      results.map((result) => `${verdictOf(result)} ${depthOf(result)}`),
      wordsOf(results),
    ).toEqual(verdicts);
    expect(wordsOf(results)).toMatch(says);
  });
});
