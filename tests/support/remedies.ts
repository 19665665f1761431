import { expect } from 'vitest';
import { wordsOf } from './verdicts.js';

/**
 * `before` has the problem, and each of `after` is what following its remedy gave: it passes, without that problem or
 * any warning. Each is a cell, a run, a test or an inspected file, or a list of them for a whole matrix.
 * unit/checks/remedies.test.ts looks for these calls, so start a line with one, and spell its code out.
 */
export function expectRemedy(code, before, ...after) {
  const found = [before].flat().flatMap(({ findings }) => findings);
  const codes = found.map((each) => each.code);
  expect.soft(codes, wordsOf([before].flat())).toContain(code);
  expect.soft(found.find((each) => each.code === code)?.remedy, `the remedy of ${code}`).toBeTruthy();
  expect.soft(after.length > 0 && after.every((each) => [each].flat().length > 0), `a twin of ${code}`).toBe(true);
  const isLeft = (each) => each.code === code || each.severity !== 'note';
  for (const { id = code, status = 'pass', ran = true, reason, findings = [] } of after.flat()) {
    const left = findings
      .filter((each) => isLeft(each) && !each.coveredBy)
      .map((each) => `${each.code}: ${each.message}`);
    expect.soft({ status, ran, left }, `${id} ${reason ?? ''}`).toEqual({ status: 'pass', ran: true, left: [] });
  }
}

/** Whether a remedy names a key of a scenario, and does not say how to get one. */
export function assumesScenario({ remedy }) {
  const key =
    /`(allow|exclude|fails|expect|requires|image|build_\w+|test_\w+|offline|constraints|flags|glibc\w*|macos|libraries|exec_platform|cpu_model|platforms)`|the scenario/;
  return key.test(remedy) && !/toolchain-matrix init|if you have a scenario/.test(remedy);
}
