import type { Cell } from '../matrix/cell.js';
import { expand } from '../matrix/expand.js';
import { selectCells, type Selectors } from '../matrix/select.js';
import type { Scenario } from '../scenario/scenario.js';

export interface Plan {
  scenarios: Scenario[];
  /** The cells that `--only` and `--skip` leave. */
  cells: Cell[];
  allCells: Cell[];
}

export function planCells(scenarios: Scenario[], selectors: Selectors = {}): Plan {
  const allCells = scenarios.flatMap(expand);
  return { scenarios, cells: selectCells(allCells, selectors), allCells };
}
