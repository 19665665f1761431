/** What follows the last `/`. Unlike `posix.basename`, it is empty for a path that ends in one. */
export function lastSegment(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}
