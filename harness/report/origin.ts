import { relative, resolve, sep } from 'node:path';
import { changesBetween, headOf, snapshotOf, untrackedAmong, type Snapshot } from './checkout.js';

/** What a report says of the sources that it was made from. Paths are relative to the checkout's root, with `/`. */
export interface Origin {
  /** `null` outside a git checkout. */
  commit: string | null;
  /** Some checkout with a scenario or a workspace was not as committed, at the start or at some time after. */
  dirty: boolean;
  /** The first of the paths that `git status` listed at the start. */
  dirtyPaths?: string[];
  /** The first of the paths that changed during the run; `HEAD` for a checkout that moved. */
  changedPaths?: string[];
  /** Why git could not name the commit. */
  gitError?: string;
}

/** The same for one cell. */
export interface CellOrigin {
  /** Only when the workspace is not in the report's checkout: the commit of its own, or `null` if it has none. */
  workspaceCommit?: string | null;
  /** Those of the rc files that Bazel read which no commit holds. */
  untrackedRcFiles?: string[];
}

export const MAX_PATHS = 20;

export interface SourceWatch {
  /** Looks at the checkouts again. */
  close(): Promise<Origin>;
  /** `rcFiles` are absolute, or relative to the workspace. */
  ofCell(workspace: string, rcFiles?: string[]): Promise<CellOrigin>;
}

/** Notes the state of every checkout that holds one of `folders`. The report's commit is that of the first. */
export async function watchSources(folders: string[], out: string): Promise<SourceWatch> {
  const unique = [...new Set(folders)];
  const heads = new Map(await Promise.all(unique.map(async (folder) => [folder, await headOf(folder)] as const)));
  const main = heads.get(unique[0]!)!;
  const roots = [...new Set([...heads.values()].flatMap(({ root }) => root ?? []))];
  const look = (): Promise<Snapshot[]> => Promise.all(roots.map((root) => snapshotOf(root, unique, out)));
  const before = await look();
  const shown = (pathsOf: (index: number) => string[]): string[] =>
    roots
      .flatMap((root, index) => pathsOf(index).map((path) => relative(roots[0]!, resolve(root, path)) || '.'))
      .slice(0, MAX_PATHS)
      .map((path) => path.replaceAll(sep, '/'));
  const untracked = new Map<string, Promise<Set<string>>>();

  return {
    async close() {
      const after = await look();
      const dirtyPaths = shown((index) => before[index]!.dirty);
      const changedPaths = shown((index) => {
        const [start, end] = [before[index]!, after[index]!];
        const newlyDirty = start.dirty.length === 0 ? end.dirty : [];
        return [
          ...(start.commit === end.commit ? [] : ['HEAD']),
          ...new Set([...changesBetween(start, end), ...newlyDirty]),
        ];
      });
      return {
        commit: main.commit,
        dirty: dirtyPaths.length + changedPaths.length > 0,
        ...(dirtyPaths.length > 0 && { dirtyPaths }),
        ...(changedPaths.length > 0 && { changedPaths }),
        ...(main.commit === null && main.gitError && { gitError: main.gitError }),
      };
    },
    async ofCell(workspace, rcFiles = []) {
      const head = heads.get(workspace)!;
      const files = rcFiles.map((file) => resolve(workspace, file));
      const key = files.join('\0');
      if (!untracked.has(key)) untracked.set(key, untrackedAmong(files));
      const found = await untracked.get(key)!;
      const untrackedRcFiles = rcFiles.filter((_, index) => found.has(files[index]!));
      return {
        ...(head.root !== main.root && { workspaceCommit: head.commit }),
        ...(untrackedRcFiles.length > 0 && { untrackedRcFiles }),
      };
    },
  };
}
