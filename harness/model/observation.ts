import type { SourceLocation } from '../basics/source-location.js';
import type { Machine } from '../platforms/platform.js';
import type { Action, BuildFile, FileSet } from './actions.js';
import type { Adjustment } from './adjustment.js';
import type { PlatformFacts } from './candidates.js';
import type { Evidence } from './evidence.js';
import type { Configuration, Node, ToolchainUse } from './graph.js';
import type { HostUses } from './host-use.js';
import type { Names } from './names.js';

/** An option of an rc file whose value is a flag for another program, such as `--linkopt=-s`. */
export interface RcFlag {
  name: string;
  value: string;
  place: SourceLocation;
  /** Its line applies on this os of the machine that runs Bazel. */
  hostOs?: string;
}

/** Why Bazel could not analyse or build a target. */
export interface Failure {
  /** `environment` is the machine's fault, and says nothing of the workspace. */
  kind: 'toolchain' | 'cycle' | 'missing' | 'repository' | 'environment' | 'other';
  /** Bazel's words, without what differs from run to run. */
  text: string;
  /** The target at the root of it. */
  label?: string;
  /** `label` is behind a condition in a `select()` of this target. */
  selectOf?: string;
  /** The cell's own platform that is at fault. */
  platform?: string;
  place?: SourceLocation;
  configuration?: Configuration;
  /** For `toolchain`: the types that had no match. */
  types?: string[];
  /** The types that found no toolchain for the platform of `configuration`, optional ones included. */
  unmatchedTypes?: string[];
  /** For `cycle`: its members, in order. */
  cycle?: string[];
  /** For `missing`: the target, package or repository that does not exist, and a target that names it. */
  absent?: string;
  referrer?: string;
  /** The repository, by its canonical name, or the `module%extension` that failed or that holds what failed. */
  repository?: string;
  /** It is in a package that is registered for its toolchains or exec platforms, though Bazel's words do not say so. */
  isRegistered?: boolean;
  /** For a build: the action that failed. */
  action?: Action;
  /** Those on its command line. */
  rcFlags?: RcFlag[];
}

/** A build target that Bazel analysed. */
export interface Analysed {
  state: 'analysed';
  label: string;
  /** The scenario names it. Otherwise only a wildcard reaches it. */
  named: boolean;
  node: Node;
  /** It provides `ToolchainInfo`. */
  isToolchain: boolean;
  executable?: BuildFile;
  outputs: BuildFile[];
  /** Its outputs and runfiles. */
  ships: FileSet;
}

export type Target =
  | Analysed
  | { state: 'incompatible'; label: string }
  /** With no label, the whole workspace failed. */
  | { state: 'failed'; label: string | null; failure: Failure };

/** What one analysis showed, shared by its cells. */
export interface Analysis {
  names: Names;
  /** The machine that Bazel ran on. */
  machine: Machine;
  /** What its repositories learnt from, or took from, that machine. */
  hostUses: HostUses;
  /** The patterns that the root module's text registers as toolchains. */
  registeredByRoot: string[];
  files: Map<string, BuildFile>;
  /** The node of each source file, by path. */
  sources: Map<string, Node>;
  platforms: Map<string, PlatformFacts>;
  /** What each alias of a platform or a toolchain type stands for. */
  aliases: Map<string, string>;
  /** Every choice that Bazel made, by target platform, whether or not the target that asked went on to fail. */
  choices: Map<string, ToolchainUse[]>;
  evidence: Evidence;
  /**
   * Where Bazel's answer was cut short by an error: the targets of `evidence.rules` that it left out, the `declared`
   * toolchains, and the `definitions` of the platforms and registered toolchains.
   */
  unanswered?: { rules: Set<Node>; lists: Set<'declared' | 'definitions'> };
}

/** What was seen of one cell. */
export interface Observation extends Analysis {
  /** Why its platforms may lack constraints for their libc. */
  unknownLibc?: string;
  /** The labels of the cell's platforms. */
  execPlatform: string;
  targetPlatform: string;
  targets: Target[];
  /** With `test_targets`: the labels of the tests among `targets`, and of those that are no build target too. */
  tests?: { all: Set<string>; extra: Set<string> };
  /** The configuration of its build targets, unless Bazel never came to it. */
  configuration?: Configuration;
  adjustments: Adjustment[];
  /** Each target that Bazel tried to build, with what failed. */
  builds: Map<Analysed, Failure[]>;
}

/** Of the analysis, then of the build. */
export function failuresOf({ targets, builds }: Observation): Failure[] {
  return [
    ...targets.flatMap((target) => (target.state === 'failed' ? [target.failure] : [])),
    ...[...builds.values()].flat(),
  ];
}
