import type { Analysed } from '../observation/observation.js';
import type { RunExpectation } from '../scenario/expectation.js';
import { scopeOf } from './expected.js';
import type { Raised, Subject } from './subject.js';

/** Each output that the scenario wants run. An entry with no label means every target that has an executable. */
export function runsOf(subject: Subject): { target: Analysed; run: RunExpectation }[] {
  return subject.cell.expect.flatMap((entry) => {
    const { run } = entry;
    if (!run) return [];
    // A target with one output may be a raw image, which no rule calls executable.
    const named = entry.label !== undefined && !entry.label.includes('*');
    const { targets } = scopeOf(subject, entry);
    const lone = ({ outputs }: Analysed): boolean =>
      (named || targets.length === 1) && outputs.length === 1 && !outputs[0]!.isFolder;
    return targets.filter((target) => target.executable || lone(target)).map((target) => ({ target, run }));
  });
}

/** A `run` that has nothing to run can never hold. */
export function* runnable(subject: Subject): Iterable<Raised> {
  const runs = new Set(runsOf(subject).map(({ run }) => run));
  for (const entry of subject.cell.expect) {
    if (!entry.run || runs.has(entry.run)) continue;
    const { targets, complete, label } = scopeOf(subject, entry);
    if (!complete || targets.length === 0) continue;
    yield {
      check: 'run',
      severity: 'error',
      label,
      message: `${label ?? 'No build target'} ${label ? 'has no' : 'has an'} executable to run.`,
      remedy: 'Name a target that `bazel run` can run, or one with a single output.',
      place: entry.run.place,
    };
  }
}
