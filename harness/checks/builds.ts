import type { Deferred, Raised, CheckContext } from '../analysis/check-context.js';
import { wrongSysroot } from '../analysis/provenance/sysroot.js';
import { unresolvedOptional } from '../analysis/ranking/no-toolchain.js';

/** Every action must succeed. */
export function* builds(context: CheckContext): Iterable<Raised | Deferred> {
  const { observation, targets } = context;
  for (const target of targets) {
    const { label } = target;
    const failures = observation.builds.get(target);
    if (!failures) yield { deferred: 'builds', label };
    for (const { kind, text, place, action } of failures ?? []) {
      if (kind === 'environment') continue;
      const what = action
        ? `the ${action.mnemonic} action of ${action.owner.label} failed`
        : 'an input is missing or wrong';
      const unresolved = action?.owner.toolchains.filter((use) => use.implementation === null && !use.ambiguous) ?? [];
      const optional = unresolvedOptional(
        context,
        unresolved.map(({ type }) => type),
        action?.owner.configuration,
      );
      const sysroot = action && wrongSysroot(context, action);
      const hints = [...(sysroot ? [{ name: 'sysroot', value: sysroot.fact }] : []), ...optional];
      const advice =
        sysroot?.remedy ??
        (optional.length > 0
          ? 'If the action needs that toolchain, register one for these platforms. Otherwise fix the error above.'
          : 'Fix the error above.');
      yield {
        check: 'builds',
        severity: 'error',
        label,
        summary: `${label} does not build: ${what}`,
        message: `${label} does not build: ${what}: ${[text, ...hints.map(({ value }) => value)].join('\n')}`,
        details: [{ name: 'Bazel', value: text }, ...hints],
        remedy: `${advice} The cell's \`reproduce\` command shows it again.`,
        ...(place && { place }),
      };
    }
  }
}
