import { lstat, open, readdir, readlink, realpath, stat } from 'node:fs/promises';
import { sep } from 'node:path';
import { getOrMake } from '../basics/maps.js';

/** How ELF, PE and Mach-O files start, in hexadecimal. */
const NATIVE = /^(7f454c46|4d5a|c[ef]faedfe|feedfac[ef]|cafebab[ef])/;
const SCRIPT = /^2321/;

/** What a path leads to. `real` has its links resolved. */
type Content =
  | { type: 'file'; real: string; mode: number; size: number; native: boolean; script: boolean }
  | { type: 'folder'; real: string; names: string[] }
  | { type: 'other' };

interface Source {
  /** For a symbolic link: its text, with `/`. */
  linkTarget?: string;
  /** Absent for a link that leads nowhere. */
  content?: Content;
}

/** Looks at each file of a build once, however many programs have it in their runfiles. */
export class SourceReader {
  private readonly known = new Map<string, Promise<Source>>();

  read(path: string): Promise<Source> {
    return getOrMake(this.known, path, async () => {
      if (!(await lstat(path)).isSymbolicLink()) return { content: await contentOf(await realpath(path)) };
      const real = await realpath(path).catch(() => undefined);
      const linkTarget = (await readlink(path)).replaceAll(sep, '/');
      return { linkTarget, content: real === undefined ? undefined : await contentOf(real) };
    });
  }
}

async function contentOf(real: string): Promise<Content> {
  const stats = await stat(real);
  if (stats.isDirectory()) return { type: 'folder', real, names: (await readdir(real)).sort() };
  if (!stats.isFile()) return { type: 'other' };
  const file = await open(real);
  const { buffer } = await file.read(Buffer.alloc(4), 0, 4, 0).finally(() => file.close());
  const start = buffer.toString('hex');
  const { mode, size } = stats;
  return { type: 'file', real, mode: mode & 0o777, size, native: NATIVE.test(start), script: SCRIPT.test(start) };
}
