import type { CheckContext } from '../analysis/check-context.js';
import { targetsOf } from '../analysis/expectation-scope.js';
import { groupsOf } from '../basics/group.js';
import type { Cell } from '../matrix/cell.js';
import type { Finding } from '../model/finding.js';
import type { Expectation } from '../scenario/expectation.js';
import type { CellReport } from './model.js';

type Planned = Pick<Cell, 'id' | 'scenario' | 'expect'>;

export interface UnappliedExpectation<C> {
  entry: Expectation;
  /** All that it selects. */
  cells: C[];
}

/** A cell's `unapplied`. */
export function unappliedOf(context: CheckContext): Pick<CellReport, 'unapplied'> {
  const unapplied = context.cell.expect.flatMap((entry, index) => {
    const targets = targetsOf(context, entry);
    return targets.length > 0 && targets.every(({ state }) => state === 'incompatible') ? [index] : [];
  });
  return unapplied.length > 0 ? { unapplied } : {};
}

/**
 * The entries of `expect` that check nothing, since their targets are incompatible in every cell that they select.
 * An entry that selects a cell with no report is not judged.
 */
export function unappliedExpectations<C extends Planned>(
  planned: C[],
  reports: Map<string, CellReport>,
): UnappliedExpectation<C>[] {
  const uses = planned.flatMap((cell) => cell.expect.map((entry, index) => ({ cell, entry, index })));
  return groupsOf(uses, ({ cell, entry }) => JSON.stringify([cell.scenario, entry.place]))
    .filter((group) =>
      group.every(({ cell, entry, index }) => {
        const report = reports.get(cell.id);
        // An entry with `compatible` has its own check.
        return !entry.compatible && (report?.skip === 'incompatible' || report?.unapplied?.includes(index));
      }),
    )
    .map((group) => ({ entry: group[0].entry, cells: group.map(({ cell }) => cell) }));
}

export function unappliedFinding({ label, place }: Expectation): Finding {
  const what = label === undefined ? 'every build target is' : `${label} is`;
  return {
    check: 'compatible',
    severity: 'error',
    label: label === undefined || label.includes('*') ? null : label,
    summary: `An expectation checks nothing: ${what} incompatible in every cell that it selects`,
    message: `This expectation checks nothing: ${what} incompatible in every cell that it selects.`,
    remedy:
      'Check `target_compatible_with` on the target and its dependencies. If it is right, remove the expectation.',
    place,
  };
}
