import { newestVersion } from '../../basics/versions.js';
import type { Needs } from '../../model/needs.js';

/** The highest of each. */
export function highestNeeds(all: Needs[]): Needs {
  const [glibc, glibcxx, macos] = (['glibc', 'glibcxx', 'macos'] as const).map((key) =>
    newestVersion(all.map((each) => each[key])),
  );
  const libraries = new Set<string>();
  for (const each of all) for (const library of each.libraries ?? []) libraries.add(library);
  return {
    ...(glibc && { glibc }),
    ...(glibcxx && { glibcxx }),
    ...(macos && { macos }),
    ...(libraries.size > 0 && { libraries: [...libraries].sort() }),
  };
}
