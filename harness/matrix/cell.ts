import type { SourceLocation } from '../basics/source-location.js';
import type { Platform } from '../platforms/platform.js';
import type { Allowance, Expectation } from '../scenario/expectation.js';

/** One point of a scenario's matrix, with all that is needed to judge it. */
export interface Cell {
  id: string;
  scenario: string;
  exec: Platform;
  target: Platform;
  /** Every further axis, `bazel` too. */
  axes: Record<string, string>;
  /** An absolute path, with links resolved. */
  workspace: string;
  offline: boolean;
  /** Programs that must be on PATH, each with the command that gets it if the scenario gives one. */
  requires: { program: string; install?: string }[];
  buildTargets: string[];
  buildFlags: string[];
  /** Absent: no test is run. */
  testTargets?: string[];
  testFlags?: string[];
  expect: Expectation[];
  allow: Allowance[];
  /** The scenario's file. */
  place: SourceLocation;
}
