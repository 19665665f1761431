import type { Needs } from '../model/needs.js';

/** Such as `glibc 2.34, GLIBCXX 3.4.30, libc.so.6`. Empty when nothing is needed. */
export function describeNeeds({ glibc, glibcxx, macos, libraries = [] }: Needs): string {
  const versions = [glibc && `glibc ${glibc}`, glibcxx && `GLIBCXX ${glibcxx}`, macos && `macOS ${macos}`];
  return [...versions.filter(Boolean), ...libraries].join(', ');
}
