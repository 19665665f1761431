import { posix } from 'node:path';

/** Whether `path`, with `/`, stays under the folder that it is joined to, on this machine. */
export function staysInside(path: string, os: NodeJS.Platform = process.platform): boolean {
  if (path === '' || path.startsWith('/') || path.includes('\0') || path.split('/').includes('..')) return false;
  // Windows also parts names at `\`, takes `C:` for a drive, and drops dots and spaces from the end of a name.
  return os !== 'win32' || !/[\\:]|(^|\/)\.[. ]+(\/|$)/.test(path);
}

/** The path that a link at `path` leads to, if `target` is relative and stays in the tree. */
export function linkDestination(path: string, target: string): string | undefined {
  if (target === '' || posix.isAbsolute(target)) return undefined;
  const destination = posix.join(posix.dirname(path), target).replace(/\/$/, '');
  return staysInside(destination) ? destination : undefined;
}

/**
 * The plain way from a link to its destination: up, then down. `other-link/..` could lead anywhere, but a link of this
 * form in a real folder passes only through links that stay inside themselves.
 */
export function linkTarget(path: string, destination: string): string {
  return posix.relative(`/${posix.dirname(path)}`, `/${destination}`) || '.';
}
