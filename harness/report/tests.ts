import type { Analysed, Observation } from '../model/observation.js';
import type { TestResult } from '../model/tests.js';

/** Every test of a cell, by label. `ran` are those with a result, and `sound` the targets with no error. */
export function testsOf({ tests, targets }: Observation, ran: TestResult[], sound: Set<Analysed>): TestResult[] {
  const results = new Map(ran.map((result) => [result.label, result]));
  return targets.flatMap((target) => {
    const { label, state } = target;
    if (label === null || !tests?.all.has(label)) return [];
    const isSound = state === 'analysed' && sound.has(target);
    const status = state === 'incompatible' ? 'skipped' : isSound ? 'unchecked' : 'not-built';
    return results.get(label) ?? { label, status, seconds: 0, log: null };
  });
}
