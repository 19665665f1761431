import { choicesOf } from '../analysis/ranking/choices.js';
import type { Raised, CheckContext } from '../analysis/check-context.js';

/** The order of the candidates comes from an output that Bazel does not promise. Its loss must not be silent. */
export function* candidatesKnown(context: CheckContext): Iterable<Raised> {
  if (choicesOf(context).every(({ ranking }) => ranking)) return;
  yield {
    check: 'resolves',
    severity: 'note',
    label: null,
    message:
      'Left unchecked: mixed-type, shadowed and eager-fetch, since this Bazel does not list its toolchains in a known way.',
    remedy:
      'The verdict does not rest on that list, but `explain` does. Use Bazel 7, 8 or 9, or a newer toolchain-matrix.',
  };
}
