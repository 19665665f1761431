import { createReadStream } from 'node:fs';
import { chmod, constants, copyFile, mkdir, readFile, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join, posix } from 'node:path';
import { extract } from 'tar-stream';
import { z } from 'zod';
import { EnvironmentError, messageOf } from '../basics/errors.js';
import { makeLinks } from './links.js';
import type { BuiltOutput } from './output.js';
import { INDEX_MEMBER } from './pack.js';
import { linkDestination, staysInside } from './paths.js';

const LARGEST_INDEX = 64 * 1024;
const innerPath = z.string().refine((path) => staysInside(path));
const indexSchema = z.object({ label: z.string(), executable: innerPath, workingFolder: innerPath });

/** Unpacks what `packOutput` wrote into the empty `folder`. Whatever the tar holds, nothing is written elsewhere. */
export async function unpackOutput(tarFile: string, folder: string, signal?: AbortSignal): Promise<BuiltOutput> {
  try {
    const { files, links } = await writeMembers(tarFile, folder, signal);
    if (!files.has(INDEX_MEMBER)) throw new Error('it is cut off, or was not written by toolchain-matrix');
    const index = await takeIndex(join(folder, INDEX_MEMBER));
    await makeLinks(folder, links);
    return { ...index, files: [{ path: '.', source: folder }] };
  } catch (cause) {
    signal?.throwIfAborted();
    const { code } = cause as NodeJS.ErrnoException;
    const why = /Unexpected end of data|Stream was destroyed/.test(messageOf(cause))
      ? 'it is cut off'
      : messageOf(cause);
    const remedy =
      code === 'ENOSPC'
        ? `Free some space in ${dirname(folder)}.`
        : "Hand over the build's whole `--out` folder, or build the cell again.";
    throw new EnvironmentError(`Cannot unpack ${tarFile}: ${why}.`, remedy, { cause });
  }
}

async function writeMembers(tarFile: string, folder: string, signal: AbortSignal | undefined) {
  const files = new Set<string>();
  const links = new Map<string, string>();
  const tar = extract();
  const input = createReadStream(tarFile, { signal });
  input.on('error', (error) => tar.destroy(error)).pipe(tar as unknown as NodeJS.WritableStream);
  try {
    for await (const member of tar) {
      const { name, type, linkname, mode } = member.header;
      if (!staysInside(name)) throw new Error(`its member ${JSON.stringify(name)} would lie outside its folder`);
      const path = posix.normalize(name).replace(/\/$/, '');
      const file = join(folder, path);
      await mkdir(type === 'directory' ? file : dirname(file), { recursive: true });
      // Not `pipeline`, which waits for ever on a member that was cut off before it began to listen.
      if (type === 'file') await writeFile(file, member as AsyncIterable<Buffer>, { flag: 'wx' });
      else if (type === 'link' && files.has(linkname))
        await copyFile(join(folder, linkname), file, constants.COPYFILE_EXCL);
      else if (type === 'symlink') links.set(path, destinationOf(path, linkname ?? ''));
      else if (type !== 'directory')
        throw new Error(`its member ${JSON.stringify(name)} is no file, folder or inner link`);
      member.resume();
      if (type !== 'file' && type !== 'link') continue;
      await chmod(file, (mode & 0o777) | 0o400);
      files.add(path);
    }
  } finally {
    input.destroy();
  }
  return { files, links };
}

function destinationOf(path: string, target: string): string {
  const destination = linkDestination(path, target);
  if (destination === undefined) throw new Error(`its link ${JSON.stringify(path)} leads outside its folder`);
  return destination;
}

async function takeIndex(file: string): Promise<z.infer<typeof indexSchema>> {
  try {
    if ((await stat(file)).size > LARGEST_INDEX) throw new Error('too large');
    return indexSchema.parse(JSON.parse(await readFile(file, 'utf8')));
  } catch (cause) {
    throw new Error(`its ${INDEX_MEMBER} is damaged`, { cause });
  } finally {
    await rm(file, { force: true });
  }
}
