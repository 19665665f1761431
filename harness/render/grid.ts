import { groupsOf } from '../basics/group.js';
import type { CellReport } from '../report/model.js';

/** The exec × target table of one scenario, for one combination of its further axes. */
export interface Grid {
  scenario: string;
  /** Such as `bazel=9.x node=22`; empty when there is no further axis. */
  axes: string;
  targets: string[];
  /** A hole is a pair that the matrix or the selectors left out. */
  rows: { exec: string; cells: (CellReport | undefined)[] }[];
}

export function gridsOf(cells: CellReport[]): Grid[] {
  return groupsOf(cells, ({ scenario }) => scenario).flatMap((ofScenario) => {
    const allTargets = [...new Set(ofScenario.map(({ target }) => target))];
    return groupsOf(ofScenario, axesOf).map((ofGrid) => {
      const used = new Set(ofGrid.map(({ target }) => target));
      const targets = allTargets.filter((target) => used.has(target));
      const rows = groupsOf(ofGrid, ({ exec }) => exec).map((row) => ({
        exec: row[0].exec,
        cells: targets.map((target) => row.find((cell) => cell.target === target)),
      }));
      return { scenario: ofGrid[0].scenario, axes: axesOf(ofGrid[0]), targets, rows };
    });
  });
}

function axesOf({ axes }: CellReport): string {
  return Object.keys(axes)
    .sort()
    .map((axis) => `${axis}=${axes[axis]}`)
    .join(' ');
}
