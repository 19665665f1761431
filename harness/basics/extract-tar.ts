import { chmod, copyFile, mkdir, rm, writeFile } from 'node:fs/promises';
import { dirname, join, posix } from 'node:path';
import type { Readable } from 'node:stream';
import { extract } from 'tar-stream';
import { staysInside } from './paths.js';

export interface Extracted {
  files: Set<string>;
  /** Symbolic links, with their targets as written. They are not made, so that nothing is written through one. */
  links: Map<string, string>;
  /** Devices, pipes and hard links to no earlier member, which are not made either. */
  others: string[];
}

/** Writes a tar's files and folders under `folder`, and nowhere else. A hard link becomes a copy. */
export async function extractTar(input: Readable, folder: string): Promise<Extracted> {
  const result: Extracted = { files: new Set(), links: new Map(), others: [] };
  const tar = extract();
  input.on('error', (error) => tar.destroy(error)).pipe(tar as unknown as NodeJS.WritableStream);
  for await (const member of tar) {
    const { name, type, linkname, mode } = member.header;
    if (!staysInside(name)) throw new Error(`its member ${JSON.stringify(name)} would lie outside its folder`);
    const path = posix.normalize(name).replace(/\/$/, '');
    const original = type === 'link' ? posix.normalize(linkname ?? '') : undefined;
    const file = join(folder, path);
    await mkdir(type === 'directory' ? file : dirname(file), { recursive: true });
    if (type === 'symlink') result.links.set(path, linkname ?? '');
    else if (type !== 'file' && !(original && result.files.has(original))) {
      if (type !== 'directory') result.others.push(path);
    } else if (original !== path) {
      // An earlier copy may be read-only. A link to itself, above, is how tar writes a file that it meets twice.
      await rm(file, { force: true });
      // Not `pipeline`, which waits for ever on a member that was cut off before it began to listen.
      await (original ? copyFile(join(folder, original), file) : writeFile(file, member as AsyncIterable<Buffer>));
      await chmod(file, (mode & 0o777) | 0o400);
      result.files.add(path);
    }
    member.resume();
  }
  return result;
}
