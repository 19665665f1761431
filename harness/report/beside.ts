import { realpath, stat } from 'node:fs/promises';
import { isAbsolute, relative, resolve, sep } from 'node:path';

/** `path` relative to `folder`, with `/`; empty for the folder itself, and undefined when it lies outside. */
export function pathInside(folder: string, path: string): string | undefined {
  const parts = relative(folder, path).split(sep);
  return parts[0] === '..' || isAbsolute(parts.join(sep)) ? undefined : parts.join('/');
}

/**
 * The real path of a file that a report in `folder` names. Undefined when it is missing or when it leads out of the
 * folder: reports come from other machines, and what they name is copied and embedded in pages that get published.
 */
export async function fileBeside(folder: string, path: string): Promise<string | undefined> {
  try {
    const file = await realpath(resolve(folder, path));
    return pathInside(await realpath(folder), file) && (await stat(file)).isFile() ? file : undefined;
  } catch {
    return undefined;
  }
}
