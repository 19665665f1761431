import type { SourceLocation } from '../basics/source-location.js';

/** The `detail` of a side on which a candidate asks for nothing. */
export const ANY = 'any';
/** The exec `detail` of a candidate with `use_target_platform_constraints`. */
export const LIKE_TARGET = "the target's constraints";

/** Green or red on one of exec, target and settings. `null`: Bazel's answers do not say. */
export interface Match {
  fits: boolean | null;
  /** For red, the constraint or setting that rules the candidate out; else what it asks for, or `any`. */
  detail: string;
}

export interface ExplainedCandidate {
  /** The `toolchain()` rule. */
  label: string;
  implementation: string;
  place?: SourceLocation;
  /** The module that declares it, itself or by an extension. Absent for the workspace's own. */
  module?: string;
  /** `root`, `flag` or `dependency`. */
  registeredBy?: string;
  exec: Match;
  target: Match;
  settings: Match;
  /** How far it is from fitting: at least 1 for each unmet constraint or setting. Absent when there is none. */
  distance?: number;
  won: boolean;
}

/** How one type was resolved for one pair of platforms: every candidate in priority order, and Bazel's choice. */
export interface Resolution {
  type: string;
  /** The first target that asked for it this way. */
  consumer: string;
  execGroup?: string;
  execPlatform: string;
  targetPlatform: string;
  /** The implementation that Bazel chose; `null` for none. */
  winner: string | null;
  why: string;
  candidates: ExplainedCandidate[];
}
