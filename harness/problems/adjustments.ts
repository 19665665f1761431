import { firstFew } from '../basics/counting.js';
import type { Rows } from './words.js';

export type IgnoredWorkspace = { bazel: string; offline: boolean };

/** Notes on where the analysis differs from a plain build. */
export const ADJUSTMENTS = {
  'replaced-flag': ({ flag }: { flag: string }, { inAudit }) => ({
    message: `${flag} is replaced by the cell's platform.`,
    remedy: flag.startsWith('--extra_execution_platforms')
      ? `To use these exec platforms, pass the flag or its --config in ${inAudit ? '' : '`build_flags` or '}--bazel-flag.`
      : `To use that platform, ${inAudit ? 'give its label to --target or --exec' : "name it with `label` under the scenario's `platforms`"}.`,
  }),
  'test-toolchain-off': ({ tests, target }: { tests: string[]; target: string }) => ({
    summary: 'Plain Bazel refuses tests that no exec platform can run',
    message: `Plain Bazel refuses the test ${firstFew(tests, 1)} in this cell, since no exec platform matches ${target}. It was analysed with Bazel's test toolchain turned off.`,
    remedy:
      'To build it with plain Bazel, register such an exec platform, or pass --no@bazel_tools//tools/test:incompatible_use_default_test_toolchain.',
  }),
  'workspace-file-ignored': ({ bazel, offline }: IgnoredWorkspace, { inAudit }) => ({
    message: `The project has no MODULE.bazel, and Bazel ${bazel} does not read its WORKSPACE file${offline ? ' offline' : ''}.`,
    remedy: offline
      ? `${inAudit ? 'Leave out --offline' : 'Turn `offline` off'}, or move what WORKSPACE declares to a MODULE.bazel.`
      : `Move what WORKSPACE declares to a MODULE.bazel, or pin Bazel 7 in .bazelversion, with ${inAudit ? 'no --offline' : '`offline` off'}.`,
  }),
  'wrapper-not-simulated': ({ exec }: { exec: string }) => ({
    summary: 'tools/bazel saw this machine, and not the simulated one',
    message: `tools/bazel ran on this machine. On a real ${exec} it may add other flags or variables.`,
    remedy: `If it looks at the os or the cpu, run this cell on a real ${exec}.`,
  }),
  'newer-bazel': ({ bazel }: { bazel: string }) => ({
    message: `Bazel ${bazel} is newer than any that this toolchain-matrix was tested with.`,
    remedy: 'If a result looks wrong, update toolchain-matrix.',
  }),
  'toolchains-not-listed': (facts: { checks: string[] }) => ({
    message: `Left unchecked: ${facts.checks.slice(0, -1).join(', ')} and ${facts.checks.at(-1)}, since this Bazel does not list its toolchains in a known way.`,
    remedy: '`explain` needs that list too. Use Bazel 7, 8 or 9, or a newer toolchain-matrix.',
  }),
} satisfies Rows;
