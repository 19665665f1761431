import { posix } from 'node:path';
import { staysInside } from '../basics/paths.js';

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
