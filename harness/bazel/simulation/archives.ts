import {
  copyFileSync,
  existsSync,
  linkSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  symlinkSync,
} from 'node:fs';
import { join } from 'node:path';

/** The repositories of an output base that are plain archives, and so the same on every host. */
export interface Archives {
  outputBase: string;
  repositories: string[];
}

/** The server that a workspace's cells came to first. Those of other hosts build on what it fetched. */
export interface FirstServer {
  readonly archives: Archives;
  /** Settles once it has fetched what an analysis needs, or has ended. */
  readonly fetched: Promise<void>;
}

/**
 * Spares a simulated host's server the work of unpacking them again, by hard links. Bazel checks each against its marker,
 * and fetches it anew if this host asks for another archive under the same name.
 */
export function shareArchives({ outputBase, repositories }: Archives, destination: string): void {
  const [from, to] = [join(outputBase, 'external'), join(destination, 'external')];
  for (const name of repositories) {
    const marker = `@${name}.marker`;
    if (existsSync(join(to, name)) || existsSync(join(to, marker))) continue;
    try {
      const before = readFileSync(join(from, marker), 'utf8');
      linkTree(join(from, name), join(to, name));
      // Another run may have taken that output base by now.
      if (readFileSync(join(from, marker), 'utf8') === before) copyFileSync(join(from, marker), join(to, marker));
    } catch {
      // Without the marker, Bazel fetches it itself.
    }
  }
}

function linkTree(from: string, to: string): void {
  mkdirSync(to, { recursive: true });
  for (const entry of readdirSync(from, { withFileTypes: true })) {
    const [source, copy] = [join(from, entry.name), join(to, entry.name)];
    if (entry.isDirectory()) linkTree(source, copy);
    else if (entry.isSymbolicLink()) symlinkSync(readlinkSync(source), copy);
    else linkSync(source, copy);
  }
}
