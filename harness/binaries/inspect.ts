import { closeSync, openSync, readdirSync, realpathSync, statSync, type Dirent } from 'node:fs';
import { realpath } from 'node:fs/promises';
import { basename, join, posix } from 'node:path';
import { wayDown } from '../basics/paths.js';
import { fileBytes, giveWay } from './bytes.js';
import { contentOf } from './content.js';
import type { FileFacts } from './facts.js';
import { withImages } from './images.js';
import { inertKind } from './inert.js';
import { Budget, LIMITS, type ScanLimits } from './limits.js';
import { Listing, plain, unreadable, type Scan } from './listing.js';
import { reasonFor } from './reason.js';
import { attempt, scanContent } from './scan.js';

export interface InspectOptions {
  signal?: AbortSignal;
  limits?: Partial<ScanLimits>;
}

/** Reads a file or a folder, following links. What cannot be read is among the facts: only an abort is thrown. */
export async function inspectFile(path: string, { signal, limits }: InspectOptions = {}): Promise<FileFacts> {
  signal?.throwIfAborted();
  const budget = new Budget({ ...LIMITS, ...limits }, signal);
  const { kind, binaries, unreadable, text, trees, deb, manifests, inert } = await attempt(budget, async () => {
    const scan = await scanFile(path, basename(path), budget);
    return scan.kind === 'folder' ? scanFolder(path, budget) : scan;
  });
  return {
    kind,
    binaries,
    unreadable,
    ...(text !== undefined && { text }),
    ...(trees && { trees }),
    ...(deb && { deb }),
    ...(manifests && { manifests }),
    ...(inert && { inert }),
  };
}

/** For a folder, says only that it is one. */
async function scanFile(path: string, name: string, budget: Budget): Promise<Scan> {
  // A root file system holds devices, pipes and sockets, and opening one may wait or have effects.
  const stats = statSync(path);
  if (!stats.isFile()) return plain(stats.isDirectory() ? 'folder' : 'data');
  const file = openSync(path, 'r');
  try {
    const bytes = fileBytes(file, stats.size);
    const content = await contentOf(bytes);
    const scan = await attempt(budget, () => scanContent(content, name, budget.forFile(stats.size)));
    scan.inert = inertKind(content.head, scan.kind);
    return scan;
  } finally {
    closeSync(file);
  }
}

async function scanFolder(root: string, budget: Budget): Promise<Scan> {
  const listing = new Listing();
  const realRoot = await realpath(root);
  // A folder is read once however many links lead to it, which also ends loops. The values are paths in the tree.
  const visited = new Map<string, string>();

  const inTree = (real: string): string | undefined => wayDown(realRoot, real);

  /** A folder's members, and the path in the tree at which they lie. */
  async function membersOf(folder: string, path: string): Promise<[Dirent[], string]> {
    await giveWay();
    const real = realpathSync.native(join(root, folder));
    const place = visited.get(real) ?? inTree(real) ?? path;
    if (place !== path) listing.note({ name: path, link: `/${place}` });
    if (visited.has(real)) return [[], place];
    visited.set(real, place);
    return [readdirSync(real, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1)), place];
  }

  // Breadth first, so that a folder is named by its shortest path.
  const folders: [name: string, path: string][] = [['', '']];
  try {
    for (const [folder, folderPath] of folders) {
      const [members, place] = await membersOf(folder, folderPath).catch((error: unknown): [Dirent[], string] => {
        if (folder === '') throw error;
        listing.add(folder, unreadable(reasonFor(error)));
        listing.own.isWhole = false;
        return [[], folderPath];
      });
      for (const member of members) {
        const [name, path] = [posix.join(folder, member.name), posix.join(place, member.name)];
        budget.member(name);
        const scan = await attempt(budget, () => scanFile(join(root, name), name, budget));
        if (scan.kind === 'folder') {
          folders.push([name, path]);
          continue;
        }
        listing.note({ name: path });
        listing.add(name, scan, path);
        if (!member.isSymbolicLink()) continue;
        // A link that leads out of the folder stands for the file, as in Bazel's runfiles.
        const behind = await realpath(join(root, name)).then(inTree, () => path);
        if (behind !== undefined) listing.note({ name: path, link: `/${behind}` });
      }
    }
  } catch (error) {
    budget.signal?.throwIfAborted();
    listing.stop(reasonFor(error));
  }
  return { kind: 'folder', ...withImages(listing, budget) };
}
