import { closest } from '../basics/suggest.js';
import { canonicalName, CATALOGUE } from './catalogue.js';
import type { Platform } from './platform.js';

type Named = Pick<Platform, 'name' | 'libc'>;

/** The catalogue's platform of this name, in any of its spellings. */
export function builtInPlatform(typed: string): Platform | undefined {
  const wanted = canonicalName(typed);
  return CATALOGUE.find(({ name }) => name === wanted);
}

const family = (name: string): string => /^[a-z]*/.exec(name.toLowerCase())![0];

function libcIn(typed: string): Platform['libc'] {
  if (/musl|alpine/i.test(typed)) return 'musl';
  return /gnu|glibc|ubuntu|debian/i.test(typed) ? 'glibc' : undefined;
}

/** The platform that `typed` most likely stands for. A name that differs in its system may differ in its libc too. */
export function closestPlatform(typed: string, known: Named[]): string | undefined {
  const libc = libcIn(typed);
  const alike = known.filter((each) => {
    if (libc) return (each.libc ?? libcIn(each.name)) === libc;
    return !each.libc || closest(family(typed), [family(each.name)]) !== undefined;
  });
  return closest(
    typed,
    alike.map(({ name }) => name),
  );
}

/** A remedy for an unknown platform: the likely one, or else the choices. */
export function suggestPlatform(typed: string, known: Named[]): string {
  const likely = closestPlatform(typed, known);
  if (likely !== undefined) return `Did you mean "${likely}"?`;
  return `Choose from: ${[...new Set(known.map(({ name }) => name))].join(', ')}.`;
}
