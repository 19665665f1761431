import { lstat, open, readdir, readlink, realpath, stat } from 'node:fs/promises';
import { join, posix, sep } from 'node:path';
import { staysInside } from '../basics/paths.js';
import type { BuiltOutput } from './output.js';
import { linkDestination } from './paths.js';

/** How ELF, PE and Mach-O files start, in hexadecimal. */
const NATIVE = /^(7f454c46|4d5a|c[ef]faedfe|feedfac[ef]|cafebab[ef])/;
const SCRIPT = /^2321/;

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
export async function layOut({ executable, workingFolder, files }: BuiltOutput): Promise<Map<string, Entry>> {
  const entries = new Map<string, Entry>();
  const links = new Map<string, Found & { destination: string }>();

  async function add(found: Found): Promise<void> {
    const { path, source, above } = found;
    if (path !== executable && (await lstat(source)).isSymbolicLink()) {
      const destination = linkDestination(path, (await readlink(source)).replaceAll(sep, '/'));
      if (destination !== undefined) return void links.set(path, { ...found, destination });
      // Bazel made all that it names, but a folder may hold a link to nowhere.
      if (above.length > 0 && !(await exists(source))) return;
    }
    await follow(found);
  }

  async function follow({ path, source, above }: Found): Promise<void> {
    const real = await realpath(source);
    const stats = await stat(real);
    if (stats.isFile()) entries.set(path, await fileEntry(real, stats.mode, stats.size, path === executable));
    if (!stats.isDirectory() || above.includes(real)) return;
    entries.set(path, { type: 'folder' });
    for (const name of (await readdir(real)).sort()) {
      await add({ path: posix.join(path, name), source: join(real, name), above: [...above, real] });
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
    if (isKnown || !(await exists(link.source))) entries.set(path, { type: 'link', destination });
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

function exists(path: string): Promise<boolean> {
  return stat(path).then(
    () => true,
    () => false,
  );
}

/** Windows has no exec bits, and copies lose them, so a program is known by its first bytes. */
async function fileEntry(source: string, mode: number, size: number, isExecutable: boolean): Promise<FileEntry> {
  const file = await open(source);
  const { buffer } = await file.read(Buffer.alloc(4), 0, 4, 0).finally(() => file.close());
  const start = buffer.toString('hex');
  const native = NATIVE.test(start);
  const isProgram = isExecutable || native || SCRIPT.test(start);
  return { type: 'file', source, mode: (mode & 0o777) | (isProgram ? 0o555 : 0), size, native };
}
