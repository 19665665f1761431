import type { Unreadable } from '../../binaries/facts.js';
import type { Raised } from '../check-context.js';

/** A file in an archive goes by the archive's path, `!/`, and its own. One in a folder goes by its plain path. */
export function memberPath(path: string, kind: string, members: string[]): string {
  const [first, ...deeper] = members;
  return first === undefined ? path : [`${path}${kind === 'folder' ? '/' : '!/'}${first}`, ...deeper].join('!/');
}

/** What cannot be read is never a silent fit. */
export function unreadableWarning(
  check: string,
  label: string,
  path: string,
  { reason }: Pick<Unreadable, 'reason'>,
): Raised {
  return {
    check,
    severity: 'warning',
    label,
    summary: `${label} has a file that could not be judged`,
    message: `${path}, of ${label}, could not be judged: ${reason}.`,
    details: [{ name: 'file', value: `${path}: ${reason}` }],
    path,
    remedy: 'Check that the file exists and is whole. If that is intended, `allow` it by its path.',
  };
}
