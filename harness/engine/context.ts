import type { EnvironmentError } from '../basics/errors.js';
import type { ClassCache } from '../bazel/server/class-cache.js';
import type { Session } from '../bazel/server/session.js';
import type { Cell } from '../matrix/cell.js';
import type { CellHeader, ObservedRecord } from '../model/record.js';
import type { Lack } from '../model/run-outcome.js';
import type { LaunchOptions } from '../outputs/launch/launcher.js';
import type { Platform } from '../platforms/platform.js';
import type { CellResults } from './cell-results.js';
import type { RunOptions } from './options.js';
import type { SharedCrashes } from './shared-crashes.js';

/** A further question for a workspace's first server, which has finished its cells, and is still warm. `cell` is one of them. */
export type AfterCells = (session: Session, cell: Cell) => Promise<void>;

/** A quicker way than the checks to a cell's result. It enters that, or else leaves the cell to them. */
export type Shortcut = (cell: Cell, serverGroup: ServerGroup) => Promise<void>;

export interface EngineOptions extends RunOptions {
  shortcut?: Shortcut;
}

/** What all the parts of one run share. */
export interface RunContext {
  options: EngineOptions;
  out: string;
  cellResults: CellResults;
  /** Every platform of a cell's scenario. */
  platformsOf(cell: Cell): Platform[];
  /** For `--runner auto`: why a cell's container could not be had. */
  noContainer: Map<Cell, Lack>;
  /** The containers that did not open, by exec platform. To try one again for each workspace would only waste time. */
  unopened: Map<string, unknown>;
  crashes: SharedCrashes;
  afterCells?: AfterCells;
  /** Those of the servers that ran on this machine. */
  classCaches: ClassCache[];
  step(text: string): void;
}

/** A Bazel server with the cells that it serves. */
export interface ServerGroup {
  session: Session;
  context: RunContext;
  headerOf(cell: Cell): CellHeader;
  /** Enters those of `cells` that have no verdict yet as errors. */
  giveUp(cells: Cell[], error: EnvironmentError): void;
  /** The latest record of each cell that is under way. It outlives a time-out and Ctrl-C. */
  records: Map<Cell, ObservedRecord>;
  /** Whether this server's repositories are those that the cell's exec platform would get. */
  serves(cell: Cell): boolean;
}

export function launchOptionsOf({ options: { runner = 'host', signal }, step }: RunContext): LaunchOptions {
  return { runner, signal, onProgress: step };
}
