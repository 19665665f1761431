import type { FileFacts } from './facts.js';
import { isMachO } from './formats/macho.js';

/** A shell runs any other text as its own commands. */
const TEXTS: [FileFacts['inert'], RegExp][] = [
  ['lfs-pointer', /^version https:\/\/git-lfs\./],
  ['web-page', /^\s*<(!doctype html|html|\?xml)/i],
];

/** What a file is that is neither a program nor a script. A damaged program is not that, and may be one after all. */
export function inertKind(head: Buffer, kind: FileFacts['kind']): FileFacts['inert'] {
  if (kind === 'binary' || kind === 'script') return undefined;
  const start = head.toString('latin1');
  if (/^(.ELF|MZ|#!)/.test(start) || isMachO(head)) return undefined;
  if (kind !== 'data') return 'archive';
  return head.includes(0) ? 'data' : TEXTS.find(([, pattern]) => pattern.test(start))?.[0];
}
