/** Something that a cell left unchecked. */
export type Unchecked =
  /** A target that was not built, or an output or a test that was not run. */
  | { kind: 'build' | 'run' | 'test'; label: string }
  /** A `fails` entry that only a build could meet. `check` is a glob. */
  | { kind: 'expected-failure'; label: string | null; check: string }
  /** Bazel did not give an answer that `check` needs. No greater depth would. */
  | { kind: 'unknown'; check: string; subject: string; reason: string }
  /** In a simulated cell: the files that a repository took from the machine that Bazel really ran on. */
  | { kind: 'host-files'; repository: string }
  /** An entry of a report that this release cannot read. */
  | { kind: 'other'; text: string };

/** The depth that would check it; `undefined` when none would. */
export function depthToCheck(item: Unchecked): 'build' | 'run' | undefined {
  switch (item.kind) {
    case 'build':
    case 'expected-failure':
    case 'host-files':
      return 'build';
    case 'run':
    case 'test':
      return 'run';
    case 'unknown':
    case 'other':
      return undefined;
  }
}

/** An answer of Bazel's that may be missing. An unknown one is never read as yes or as no. */
export type Answer<Value> = { value: Value; unknown?: undefined } | { value?: undefined; unknown: string };
