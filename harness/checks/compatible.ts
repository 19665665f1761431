import type { CheckContext, Raised } from '../analysis/check-context.js';
import { targetsOf } from '../analysis/expectation-scope.js';

/** A target must be compatible with the cell's target platform, or incompatible with it, as the scenario says. */
export function* compatible(context: CheckContext): Iterable<Raised> {
  const { name } = context.cell.target;
  const entries = context.cell.expect.filter((entry) => entry.compatible);
  // An entry with a label makes an exception to one without.
  const excepted = new Set(
    entries.flatMap((entry) => (entry.label === undefined ? [] : targetsOf(context, entry))).map(({ label }) => label),
  );
  for (const entry of entries) {
    const { value, place } = entry.compatible!;
    for (const { state, label } of targetsOf(context, entry)) {
      if (state !== (value ? 'incompatible' : 'analysed') || (entry.label === undefined && excepted.has(label)))
        continue;
      yield {
        check: 'compatible',
        severity: 'error',
        label,
        summary: `${label} ${value ? 'is incompatible, and must build' : 'is compatible, and must not be'}`,
        message: value
          ? `${label} must build for ${name}, but Bazel skips it as incompatible.`
          : `${label} must be incompatible with ${name}, but Bazel would build it.`,
        remedy: value
          ? 'Check `target_compatible_with` on it and on its dependencies. If that is intended, set `compatible: false`.'
          : 'Give it a `target_compatible_with`. If it supports this platform now, set `compatible: true`.',
        place,
      };
    }
  }
}
