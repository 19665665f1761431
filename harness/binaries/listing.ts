import type { FileFacts, FoundBinary, Unreadable } from './facts.js';
import type { ImageDocument } from './image-documents.js';

/** The facts of a file, with what the archive or folder around it needs in order to recognise an image. */
export interface Scan extends FileFacts {
  /** For a tar, which may be a layer: every member's path. */
  paths?: string[];
  document?: ImageDocument;
}

/** What has been read of one archive or folder, by member's path. */
export class Listing {
  readonly scans = new Map<string, Scan>();
  readonly links = new Map<string, string>();
  readonly binaries: FoundBinary[] = [];
  readonly unreadable: Unreadable[] = [];

  add(name: string, scan: Scan): void {
    // Plain data is the bulk of any archive. It is kept only where it may be a layer with nothing in it.
    if (scan.paths || scan.document || /[0-9a-f]{64}|\.tar/.test(name)) this.scans.set(name, scan);
    for (const found of scan.binaries) this.binaries.push({ ...found, members: [name, ...found.members] });
    for (const { members, reason } of scan.unreadable) this.unreadable.push({ members: [name, ...members], reason });
  }

  /** Reading stopped here. The member that was being read has failed for the same reason, which is told once. */
  stop(reason: string): void {
    if (this.unreadable.at(-1)?.reason === reason) this.unreadable.pop();
    this.unreadable.push({ members: [], reason });
  }
}

export function plain(kind: FileFacts['kind']): Scan {
  return { kind, binaries: [], unreadable: [] };
}

export function unreadable(reason: string): Scan {
  return { kind: 'unreadable', binaries: [], unreadable: [{ members: [], reason }] };
}
