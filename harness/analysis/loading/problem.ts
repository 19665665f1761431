import { groupsOf } from '../../basics/group.js';

/** Why a file will not start, or may not. */
export type Cause =
  /** The tree has the library `at` another place, or under another name. */
  | { kind: 'misplaced' | 'misnamed'; name: string; at: string; searchPath: string[] }
  /** The build makes the library `at` a path, and does not ship it. */
  | { kind: 'not-shipped'; name: string; at: string }
  /** A name such as `@rpath/x`, which only a shipped file can answer. */
  | { kind: 'no-match'; name: string; searchPath: string[] }
  /** It is looked for `at` a path of the build machine. */
  | { kind: 'build-machine'; what: Part; name: string; at: string }
  | { kind: 'not-in-image'; what: Part | 'entry point'; name: string }
  /** Neither shipped nor part of the base system. Nor are the `further` libraries of the same file. */
  | { kind: 'system'; what: Part; name: string; further?: string[] }
  /** `provider` is the shipped libstdc++, if it is not the platform's. */
  | { kind: 'version'; name: string; has: string; provider?: string }
  | { kind: 'script'; name: '#!' | '.bat' }
  /** `name` is what the label says, and `needs` what the platform is. */
  | { kind: 'label'; what: 'wheel' | 'deb' | 'image'; name: string; needs: string };

export type Part = 'library' | 'loader' | 'interpreter';

export type Problem = Cause & {
  /** Only what is proven is an error. */
  isProven: boolean;
  /** The way down to the file that will not start, as in `FoundBinary`. */
  members: string[];
  /** The library that asks, when it is not that file itself. */
  through?: string;
  /** How many more files have the same problem. */
  others?: number;
};

/** One problem for each cause, proven ones first. */
export function distinctProblems(problems: Problem[]): Problem[] {
  const first = new Map<string, Problem>();
  for (const problem of [
    ...problems.filter(({ isProven }) => isProven),
    ...problems.filter(({ isProven }) => !isProven),
  ]) {
    const key = `${problem.kind} ${problem.name}`;
    const known = first.get(key);
    if (!known) first.set(key, { ...problem });
    else if (known.members.join() !== problem.members.join()) known.others = (known.others ?? 0) + 1;
  }
  return [...first.values()];
}

/** Joins the system libraries of each file into its first, since one remedy serves for them all. */
export function joinLibraries<Item extends { problem: Problem }>(
  items: Item[],
  fileOf: (item: Item) => string,
): Item[] {
  const groups = groupsOf(items.entries(), ([index, item]) => {
    const { problem } = item;
    const isLibrary = problem.kind === 'system' && problem.what === 'library';
    return isLibrary ? [fileOf(item), problem.through, ...problem.members].join('\0') : String(index);
  });
  return groups.map(([[, first], ...rest]) => {
    const further = [...new Set(rest.map(([, { problem }]) => problem.name))].filter(
      (name) => name !== first.problem.name,
    );
    return further.length > 0 ? { ...first, problem: { ...first.problem, further } } : first;
  });
}
