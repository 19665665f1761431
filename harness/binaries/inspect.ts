import { closeSync, constants, fstatSync, openSync, statSync } from 'node:fs';
import { readdir, realpath } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { fileBytes, readUpTo } from './bytes.js';
import { contentOf } from './content.js';
import type { FileFacts } from './facts.js';
import { withImages } from './images.js';
import { Budget, LIMITS, type Limits } from './limits.js';
import { Listing, plain, unreadable, type Scan } from './listing.js';
import { reasonFor } from './reason.js';
import { attempt, scanContent } from './scan.js';

export interface InspectOptions {
  signal?: AbortSignal;
  limits?: Partial<Limits>;
}

const SCRIPT_TEXT = 64 * 2 ** 10;

/** Reads a file or a folder, following links. What cannot be read is among the facts: only an abort is thrown. */
export async function inspectFile(path: string, { signal, limits }: InspectOptions = {}): Promise<FileFacts> {
  signal?.throwIfAborted();
  const budget = new Budget({ ...LIMITS, ...limits }, signal);
  const { kind, binaries, unreadable, text } = await attempt(budget, async () => {
    const scan = await scanFile(path, basename(path), budget);
    return scan.kind === 'folder' ? scanFolder(path, budget) : scan;
  });
  return { kind, binaries, unreadable, ...(text !== undefined && { text }) };
}

/** For a folder, says only that it is one. */
async function scanFile(path: string, name: string, budget: Budget): Promise<Scan> {
  const file = openFile(path);
  if (file === undefined) return plain('folder');
  try {
    const stats = fstatSync(file);
    if (!stats.isFile()) return plain(stats.isDirectory() ? 'folder' : 'data');
    const bytes = fileBytes(file, stats.size);
    const scan = await scanContent(await contentOf(bytes), name, budget.forFile(stats.size));
    if (scan.kind === 'script') scan.text ??= (await readUpTo(bytes, 0, SCRIPT_TEXT)).toString();
    return scan;
  } finally {
    closeSync(file);
  }
}

/** Gives nothing for a folder on a system that does not let one be opened. */
function openFile(path: string): number | undefined {
  try {
    // Opening a named pipe would otherwise wait for a writer.
    return openSync(path, constants.O_RDONLY | (constants.O_NONBLOCK ?? 0));
  } catch (error) {
    if (statSync(path).isDirectory()) return undefined;
    throw error;
  }
}

async function scanFolder(root: string, budget: Budget): Promise<Scan> {
  const listing = new Listing();
  // A folder is read once however many links lead to it, which also ends loops.
  const visited = new Set<string>();

  async function entriesOf(folder: string): Promise<string[]> {
    const real = await realpath(folder);
    if (visited.has(real)) return [];
    visited.add(real);
    return (await readdir(real)).sort();
  }

  // Breadth first, so that a folder is named by its shortest path.
  const folders = [''];
  try {
    for (const folder of folders) {
      const entries = await entriesOf(join(root, folder)).catch((error: unknown) => {
        if (folder === '') throw error;
        listing.add(folder, unreadable(reasonFor(error)));
        return [];
      });
      for (const entry of entries) {
        const name = folder === '' ? entry : `${folder}/${entry}`;
        budget.member(name);
        const scan = await attempt(budget, () => scanFile(join(root, name), name, budget));
        if (scan.kind === 'folder') folders.push(name);
        else listing.add(name, { ...scan, text: undefined });
      }
    }
  } catch (error) {
    budget.signal?.throwIfAborted();
    listing.stop(reasonFor(error));
  }
  return { kind: 'folder', ...withImages(listing, budget) };
}
