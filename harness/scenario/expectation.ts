import type { Place } from '../basics/place.js';
import type { Platform } from '../platforms/platform.js';

export interface ToolchainExpectation {
  type: string;
  /** A glob on the implementation's label, or `null` for `none`. */
  implementation: string | null;
  place: Place;
}

export interface ActionExpectation {
  mnemonic: string;
  args: string[];
  notArgs: string[];
  env: Record<string, string>;
  place: Place;
}

export interface OutputExpectation {
  path: string;
  format?: 'elf' | 'macho' | 'pe' | 'raw';
  place: Place;
}

export interface RunExpectation {
  args: string[];
  stdout?: string;
  exitCode: number;
  timeoutSeconds?: number;
  place: Place;
}

export interface FailsExpectation {
  /** Globs; `*` when the scenario gives none. */
  check: string;
  message: string;
  place: Place;
}

/** One entry of `expect` as it applies to one cell: its `when` has matched, and every `${{ }}` is filled in. */
export interface Expectation {
  /** Absent: every build target. */
  label?: string;
  for: 'target' | 'tools';
  toolchains: ToolchainExpectation[];
  actions: ActionExpectation[];
  outputs: OutputExpectation[];
  run?: RunExpectation;
  execPlatform?: Platform;
  fails?: FailsExpectation;
  place: Place;
}

/** One entry of `allow` as it applies to one cell. `check`, `label` and `path` are globs. */
export interface Allowance {
  check: string;
  reason: string;
  label?: string;
  path?: string;
  place: Place;
}
