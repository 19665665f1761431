import type { Deferred, Raised, CheckContext } from '../analysis/check-context.js';

/** Every action must succeed. */
export function* builds({ observation, targets }: CheckContext): Iterable<Raised | Deferred> {
  for (const target of targets) {
    const { label } = target;
    const failures = observation.builds.get(target);
    if (!failures) yield { deferred: 'builds', label };
    for (const { kind, text, place, action } of failures ?? []) {
      if (kind === 'environment') continue;
      const what = action
        ? `the ${action.mnemonic} action of ${action.owner.label} failed`
        : 'an input is missing or wrong';
      yield {
        check: 'builds',
        severity: 'error',
        label,
        summary: `${label} does not build: ${what}`,
        message: `${label} does not build: ${what}: ${text}`,
        details: [{ name: 'Bazel', value: text }],
        remedy: "Mend what Bazel names. The cell's `reproduce` command shows it again.",
        ...(place && { place }),
      };
    }
  }
}
