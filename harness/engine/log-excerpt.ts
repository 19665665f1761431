import { formatLocation } from '../basics/source-location.js';
import type { Failure, Observation } from '../model/observation.js';
import { shorten } from '../render/text.js';

const MAX_ERRORS = 10;
const MAX_LENGTH = 3000;

/** Bazel's errors for one cell. Its log mixes them with those of the other cells. Empty when there were none. */
export function logExcerptOf({ targets, builds }: Observation): string {
  const failures = [
    ...targets.flatMap((target) => (target.state === 'failed' ? [target.failure] : [])),
    ...[...builds.values()].flat(),
  ];
  const errors = [...new Set(failures.map(asLogged))];
  const rest = errors.length > MAX_ERRORS ? [`… and ${errors.length - MAX_ERRORS} more in the full log`] : [];
  return [...errors.slice(0, MAX_ERRORS), ...rest].join('\n');
}

function asLogged({ place, label, text }: Failure): string {
  const where = [place && formatLocation(place), label].filter((part) => part && !text.includes(part));
  return ['ERROR', ...where, shorten(text.trim(), MAX_LENGTH)].join(': ');
}
