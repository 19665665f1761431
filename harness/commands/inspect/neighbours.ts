import { realpath } from 'node:fs/promises';
import { dirname, join, posix } from 'node:path';
import type { FileTree } from '../../analysis/loading/file-tree.js';
import { load, type NativeFile } from '../../analysis/loading/loader.js';
import type { Binary, FileFacts } from '../../binaries/facts.js';
import { inspectFile } from '../../binaries/inspect.js';
import { Answers } from '../../model/evidence.js';

/** Stands for the file's folder. No absolute search path leads here, so this machine's own libraries do not count. */
const HERE = '/\0';

export const shownNeighbour = (path: string): string => posix.normalize(path.replace(`${HERE}/`, ''));

/** A file on disk, with the libraries that its own relative search paths lead to. */
export async function withNeighbours(
  path: string,
  binary: Binary,
  signal?: AbortSignal,
): Promise<{ file: NativeFile; tree: FileTree }> {
  const folder = dirname(await realpath(path));
  const read = new Answers<string, FileFacts>();
  const tree: FileTree = {
    open(wanted) {
      if (!wanted.startsWith(HERE)) return undefined;
      const relative = shownNeighbour(wanted);
      const facts = read.get(relative);
      return facts?.kind === 'binary' ? { path: `${HERE}/${relative}`, entry: facts.binaries[0]! } : undefined;
    },
    lookalikes: () => [],
  };
  const file = { path: `${HERE}/\0`, binary };
  for (load(file, { tree }); read.wanted.size > 0; load(file, { tree })) {
    await read.fill(async (paths) => {
      const facts: FileFacts[] = [];
      for (const each of paths) facts.push(await inspectFile(join(folder, each), { signal, limits: { depth: 0 } }));
      return facts;
    });
  }
  return { file, tree };
}
