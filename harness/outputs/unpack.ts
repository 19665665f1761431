import { createReadStream } from 'node:fs';
import { readFile, rm, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import * as z from 'zod';
import { EnvironmentError, messageOf } from '../basics/errors.js';
import { extractTar } from '../basics/extract-tar.js';
import { staysInside } from '../basics/paths.js';
import { makeLinks } from './links.js';
import type { BuiltOutput } from './output.js';
import { INDEX_MEMBER } from './pack.js';
import { linkDestination } from './paths.js';

/** That of tests lists all their runfiles. */
const LARGEST_INDEX = 256 * 1024 * 1024;
export const innerPath = z.string().refine((path) => staysInside(path));
const indexSchema = z.object({ label: z.string(), executable: innerPath, workingFolder: innerPath });

/** Unpacks what `packOutput` wrote into the empty `folder`. Whatever the tar holds, nothing is written elsewhere. */
export async function unpackOutput(tarFile: string, folder: string, signal?: AbortSignal): Promise<BuiltOutput> {
  return { ...(await readTar(tarFile, folder, indexSchema, signal)), files: [{ path: '.', source: folder }] };
}

/** Unpacks what `writeTar` wrote, and gives its index. */
export async function readTar<T>(
  tarFile: string,
  folder: string,
  schema: z.ZodType<T>,
  signal?: AbortSignal,
): Promise<T> {
  const input = createReadStream(tarFile, { signal });
  try {
    const { files, links, others } = await extractTar(input, folder).finally(() => input.destroy());
    if (others[0])
      throw new Error(`its member ${JSON.stringify(others[0])} is not a file, a folder or a link inside it`);
    if (!files.has(INDEX_MEMBER)) throw new Error('it is cut off, or was not written by toolchain-matrix');
    const index = await takeIndex(join(folder, INDEX_MEMBER), schema);
    await makeLinks(folder, new Map([...links].map(([path, target]) => [path, destinationOf(path, target)])));
    return index;
  } catch (cause) {
    signal?.throwIfAborted();
    const { code } = cause as NodeJS.ErrnoException;
    const why = /Unexpected end of data|Stream was destroyed/.test(messageOf(cause))
      ? 'it is cut off'
      : messageOf(cause);
    const remedy =
      code === 'ENOSPC'
        ? `Free some space in ${dirname(folder)}.`
        : "Pass on the build's whole `--out` folder, or build the cell again.";
    throw new EnvironmentError(`Cannot unpack ${tarFile}: ${why}.`, remedy, { cause });
  }
}

function destinationOf(path: string, target: string): string {
  const destination = linkDestination(path, target);
  if (destination === undefined) throw new Error(`its link ${JSON.stringify(path)} leads outside its folder`);
  return destination;
}

async function takeIndex<T>(file: string, schema: z.ZodType<T>): Promise<T> {
  try {
    if ((await stat(file)).size > LARGEST_INDEX) throw new Error('too large');
    return schema.parse(JSON.parse(await readFile(file, 'utf8')));
  } catch (cause) {
    throw new Error(`its ${INDEX_MEMBER} is damaged`, { cause });
  } finally {
    await rm(file, { force: true });
  }
}
