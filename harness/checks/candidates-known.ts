import { choicesOf } from '../analysis/ranking/choices.js';
import type { Raised, CheckContext, Unknown } from '../analysis/check-context.js';

/** The order of the candidates comes from an output that Bazel does not promise. Its loss must not be silent. */
export function* candidatesKnown(context: CheckContext): Iterable<Raised | Unknown> {
  if (choicesOf(context).every(({ ranking }) => ranking)) return;
  const reason = 'this Bazel does not list them in a known way';
  for (const check of ['mixed-type', 'shadowed', 'eager-fetch'])
    yield { unchecked: { kind: 'unknown', check, subject: 'the registered toolchains', reason } };
  yield {
    check: 'resolves',
    severity: 'note',
    label: null,
    message:
      'Left unchecked: mixed-type, shadowed and eager-fetch, since this Bazel does not list its toolchains in a known way.',
    remedy: '`explain` needs that list too. Use Bazel 7, 8 or 9, or a newer toolchain-matrix.',
  };
}
