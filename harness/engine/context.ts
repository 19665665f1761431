import type { Session } from '../bazel/server/session.js';
import type { Archives } from '../bazel/simulation/archives.js';
import type { Cell } from '../matrix/cell.js';
import type { Platform } from '../platforms/platform.js';
import type { CellResults } from './cell-results.js';
import type { RunOptions } from './options.js';
import type { SharedCrashes } from './shared-crashes.js';

/** A further question for a server that has finished its cells, and is still warm. `cell` is one of them. */
export type AfterCells = (session: Session, cell: Cell) => Promise<void>;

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
  afterCells?: AfterCells;
  /** For a cell that was left for another host's server: the archives that the first one unpacked. */
  archives: Map<Cell, Archives>;
  step(text: string): void;
}
