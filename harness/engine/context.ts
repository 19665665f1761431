import type { Cell } from '../matrix/cell.js';
import type { Platform } from '../platforms/platform.js';
import type { CellResults } from './cell-results.js';
import type { RunOptions } from './options.js';
import type { SharedCrashes } from './shared-crashes.js';

/** What all the parts of one run share. */
export interface RunContext {
  options: RunOptions;
  out: string;
  cellResults: CellResults;
  /** Every platform of a cell's scenario. */
  platformsOf(cell: Cell): Platform[];
  /** For `--runner auto`: why a cell's container could not be had. */
  noContainer: Map<Cell, string>;
  /** The containers that did not open, by exec platform. To try one again for each workspace would only waste time. */
  unopened: Map<string, unknown>;
  crashes: SharedCrashes;
  step(text: string): void;
}
