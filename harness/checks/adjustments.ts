import type { CheckContext, Raised, Unknown } from '../analysis/check-context.js';
import { withHostFiles } from '../analysis/simulation.js';
import { TEST_TOOLCHAIN_TYPE, type Adjustment } from '../model/adjustment.js';

const NOTE = { check: 'resolves', severity: 'note', label: null } as const;

/** Where the analysis differs from a plain build on the real machine, the report says so. */
export function* adjustments(context: CheckContext): Iterable<Raised | Unknown> {
  for (const adjustment of context.observation.adjustments) yield* notesFor(context, adjustment);
  for (const repository of withHostFiles(context)) yield { unchecked: { kind: 'host-files', repository } };
}

function* notesFor({ cell, targets }: CheckContext, adjustment: Adjustment): Iterable<Raised> {
  switch (adjustment.kind) {
    case 'replaced-flag': {
      const { flag, place } = adjustment;
      const remedy = flag.startsWith('--extra_execution_platforms')
        ? 'To use these exec platforms, pass the flag or its --config in `build_flags` or --bazel-flag.'
        : "To use that platform, name it with `label` under the scenario's `platforms`.";
      return yield { ...NOTE, message: `${flag} is replaced by the cell's platform.`, remedy, ...(place && { place }) };
    }
    case 'test-toolchain-off': {
      const tests = targets.filter(({ node }) => node.toolchains.some(({ type }) => type === TEST_TOOLCHAIN_TYPE));
      if (tests.length === 0) return;
      const which = tests.length === 1 ? tests[0]!.label : `${tests[0]!.label} and ${tests.length - 1} more`;
      return yield {
        ...NOTE,
        summary: 'Plain Bazel refuses tests that no exec platform can run',
        message: `Plain Bazel refuses the test ${which} in this cell, since no exec platform matches ${cell.target.name}. It was analysed with Bazel's test toolchain turned off.`,
        remedy:
          'To build it with plain Bazel, register such an exec platform, or pass --no@bazel_tools//tools/test:incompatible_use_default_test_toolchain.',
      };
    }
    case 'workspace-ignored':
      return yield { ...NOTE, ...workspaceIgnored(adjustment) };
    case 'newer-bazel':
      return yield {
        ...NOTE,
        message: `Bazel ${adjustment.bazel} is newer than any that this toolchain-matrix was tested with.`,
        remedy: 'If a result looks wrong, update toolchain-matrix.',
      };
  }
}

export function workspaceIgnored({ bazel, offline }: Extract<Adjustment, { kind: 'workspace-ignored' }>): {
  message: string;
  remedy: string;
} {
  return {
    message: `The project has no MODULE.bazel, and Bazel ${bazel} does not read its WORKSPACE file${offline ? ' offline' : ''}.`,
    remedy: offline
      ? 'Turn `offline` off, or move what WORKSPACE declares to a MODULE.bazel.'
      : 'Move what WORKSPACE declares to a MODULE.bazel, or pin Bazel 7 in .bazelversion.',
  };
}
