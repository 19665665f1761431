import { matchesGlob } from '../basics/glob.js';
import { groupBy } from '../basics/group.js';
import type { Cell } from './cell.js';
import { idParts } from './id.js';

/** Few globs that, out of `all`, match exactly `cells`. */
export function coveringGlobs(cells: Cell[], all: Cell[]): string[] {
  const inside = new Set(cells.map(({ id }) => id));
  const globs: string[] = [];
  for (const [prefix, group] of groupBy(cells, ({ scenario, exec }) => `${scenario}/${exec.name}/`)) {
    const outside = all.map(({ id }) => id).filter((id) => id.startsWith(prefix) && !inside.has(id));
    const parts = group.map(idParts);
    const shared = [...parts[0]!]
      .filter(([key, text]) => parts.every((other) => other.get(key) === text))
      .map(([key]) => key);
    const refused = new Set<string>();
    // A * also crosses a /, so what a glob matches is tried, never assumed.
    const isExact = (glob: string): boolean => {
      if (!refused.has(glob) && outside.some((id) => matchesGlob(glob, id))) refused.add(glob);
      return !refused.has(glob);
    };
    const chosen: string[] = [];
    const ids: string[] = [];
    for (const [index, { id }] of group.entries()) {
      if (chosen.some((glob) => matchesGlob(glob, id))) continue;
      const own = parts[index]!;
      const keys = [...own.keys()];
      const kept = [
        ['scenario', 'exec'],
        shared,
        ...keys.map((key) => [...shared, key]),
        keys.filter((key) => key !== 'target'),
      ];
      const glob = kept.map((keep) => globOf(own, keep)).find((candidate) => candidate !== id && isExact(candidate));
      if (glob === undefined) ids.push(id);
      else chosen.push(glob);
    }
    globs.push(...chosen, ...ids);
  }
  return globs;
}

function globOf(parts: Map<string, string>, keep: string[]): string {
  return [...parts]
    .map(([key, text]) => (keep.includes(key) ? text : '*'))
    .filter((text, index, texts) => text !== '*' || texts[index - 1] !== '*')
    .join('/');
}
