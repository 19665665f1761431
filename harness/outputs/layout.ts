import { join, posix } from 'node:path';
import { staysInside } from '../basics/paths.js';
import type { BuiltOutput } from './output.js';
import { linkDestination } from './paths.js';
import { SourceReader } from './source-reader.js';

export interface FileEntry {
  type: 'file';
  /** With links resolved; `null` for an empty file. */
  source: string | null;
  mode: number;
  size: number;
  /** It starts as a native file does. */
  native: boolean;
}

export type Entry = FileEntry | { type: 'folder' } | { type: 'link'; destination: string };

/** A program with every file, folder and link that it needs, by path. */
export interface LaidOut extends Omit<BuiltOutput, 'files'> {
  entries: Map<string, Entry>;
}

interface Found {
  path: string;
  source: string;
  /** The real folders on the way down, so that a link to one of them is not followed for ever. */
  above: string[];
}

/**
 * Every file, folder and link of an output, by path. A relative link to another part of the output stays a link, as
 * `node_modules` needs. Any other is replaced by what it leads to, since the output must do without Bazel's folders.
 */
export async function layOut(
  { executable, workingFolder, files }: BuiltOutput,
  reader = new SourceReader(),
): Promise<Map<string, Entry>> {
  const entries = new Map<string, Entry>();
  const links = new Map<string, Found & { destination: string }>();

  async function add(found: Found): Promise<void> {
    const { path, source, above } = found;
    const { linkTarget, content } = await reader.read(source);
    if (path !== executable && linkTarget !== undefined) {
      const destination = linkDestination(path, linkTarget);
      if (destination !== undefined) return void links.set(path, { ...found, destination });
      // Bazel made all that it names, but a folder may hold a link to nowhere.
      if (above.length > 0 && !content) return;
    }
    await follow(found);
  }

  async function follow({ path, source, above }: Found): Promise<void> {
    const { content } = await reader.read(source);
    if (!content) throw new Error(`${source} is a link that leads nowhere`);
    if (content.type === 'file') {
      const { real, size, native, script } = content;
      // Windows has no exec bits, and copies lose them, so a program is known by its first bytes.
      const mode = content.mode | (path === executable || native || script ? 0o555 : 0);
      entries.set(path, { type: 'file', source: real, mode, size, native });
    }
    if (content.type !== 'folder' || above.includes(content.real)) return;
    entries.set(path, { type: 'folder' });
    for (const name of content.names) {
      await add({ path: posix.join(path, name), source: join(content.real, name), above: [...above, content.real] });
    }
  }

  for (const path of [executable, workingFolder, ...files.map((file) => file.path)]) {
    if (!staysInside(path)) throw new Error(`the path "${path}" leads out of its folder`);
  }
  for (const { path, source } of files) {
    if (source !== null) await add({ path: posix.normalize(path), source, above: [] });
    else entries.set(path, { type: 'file', source, mode: 0o644, size: 0, native: false });
  }
  // Following a link can find more of them, which the loop then reaches too.
  for (const [path, link] of links) {
    const { destination } = link;
    const isKnown = entries.has(destination) || lineOf(destination).some((step) => step !== path && links.has(step));
    if (isKnown || !(await reader.read(link.source)).content) entries.set(path, { type: 'link', destination });
    else await follow(link);
  }
  if (entries.get(executable)?.type !== 'file')
    throw new Error(`its executable, ${executable}, is not among its files`);
  if (!entries.has(workingFolder)) entries.set(workingFolder, { type: 'folder' });
  entries.delete('.');
  return entries;
}

/** `a`, `a/b` and `a/b/c` for `a/b/c`. */
function lineOf(path: string): string[] {
  return path.split('/').map((_, index, names) => names.slice(0, index + 1).join('/'));
}
