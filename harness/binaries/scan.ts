import { posix } from 'node:path';
import { AR_MAGIC, arMembers } from './archives/ar.js';
import { closedFileSystem, closedFormat, isAppImage } from './archives/closed.js';
import { compressionOf, decompress, type Compression } from './archives/decompress.js';
import type { Member } from './archives/member.js';
import { isTar, tarMembers } from './archives/tar.js';
import { zipMembers } from './archives/zip.js';
import { hasMagic, notOpened, readingAhead, slice, type Bytes } from './bytes.js';
import { streamedContent, type FileContent } from './content.js';
import type { Binary, FileFacts } from './facts.js';
import { fingerprintOf } from './fingerprint.js';
import { readElf } from './formats/elf.js';
import { isMachO, readMachO } from './formats/macho.js';
import { isPe, readCoffObject, readPe } from './formats/pe.js';
import { mayBeImageDocument, readImageDocument } from './image-documents.js';
import { withImages } from './images.js';
import type { Budget } from './limits.js';
import { Listing, plain, unreadable, type Scan } from './listing.js';
import { MANIFEST, readManifest } from './manifests.js';
import { reasonFor } from './reason.js';
import { firstBytes, readSettings, SCRIPT_TEXT } from './text-files.js';

const JAR = /\.(jar|war|ear|aar|srcjar)$/i;
const IN_JAR = /\.(so|dll|dylib|jnilib|jar)/;
// eslint-disable-next-line no-control-regex
const ZIP_APPLICATION = /^(#!.*\n)PK\x03\x04/;
const OBJECT = /\.(o|obj|dll)$/i;
/** A native file's names and records lie close together, and most of them in a page or two. */
const TABLES_AHEAD = 4000;

/** Tells what a file is by its content, and reads it. `depth` counts the archives around it. */
export async function scanContent(content: FileContent, name: string, budget: Budget, depth = 0): Promise<Scan> {
  const { head } = content;
  const scanNative = (read: (bytes: Bytes) => Promise<Binary | undefined> | Binary | undefined): Promise<Scan> =>
    content.seek(async (bytes) => {
      const scan = native(await read(readingAhead(bytes, TABLES_AHEAD)));
      const most = budget.limits.fingerprinted;
      if (most > 0) for (const found of scan.binaries) found.fingerprint = fingerprintOf(bytes, most);
      return scan;
    });
  if (hasMagic(head, '\x7fELF')) {
    const scan = await scanNative(readElf);
    return isAppImage(head) ? { ...scan, unreadable: unreadable(notOpened('AppImage')).unreadable } : scan;
  }
  // A tar starts with its first member's name, which may look like any of the shorter magics below.
  if (isTar(head)) return scanTar(content, budget, depth);
  if (isMachO(head)) return scanNative(readMachO);
  if (isPe(head, name)) return scanNative(readPe);
  const compression = compressionOf(head);
  if (compression) return scanCompressed(compression, content, name, budget, depth);
  if (hasMagic(head, 'PK\x03\x04') || hasMagic(head, 'PK\x05\x06')) {
    if (JAR.test(name)) return content.seek((bytes) => scanJar(bytes, name, budget, depth));
    return content.seek((bytes) => scanArchive(zipMembers(bytes, budget), budget, depth));
  }
  if (hasMagic(head, AR_MAGIC)) {
    return distinct(await content.seek((bytes) => scanArchive(arMembers(bytes), budget, depth)));
  }
  const closed = closedFormat(head, name);
  if (closed) return unreadable(notOpened(closed));
  const shebang = JAR.test(name) ? undefined : ZIP_APPLICATION.exec(head.toString('latin1'))?.[1];
  if (shebang) return content.seek((bytes) => scanZipApplication(bytes, shebang, budget, depth));
  if (hasMagic(head, '#!') || /\.(bat|cmd)$/i.test(name)) {
    return { ...plain('script'), text: (await firstBytes(content, SCRIPT_TEXT)).toString() };
  }
  const settings = await readSettings(content, name, budget);
  if (settings) return { ...plain('data'), settings };
  if (MANIFEST.test(name)) {
    const manifest = await readManifest(content, name);
    if (manifest) budget.member(JSON.stringify(manifest));
    return { ...plain('data'), manifests: manifest && [manifest] };
  }
  if (mayBeImageDocument(head, name)) return { ...plain('data'), document: await readImageDocument(content, budget) };
  if (OBJECT.test(name)) return scanNative(() => readCoffObject(head));
  const fileSystem = await closedFileSystem(content);
  return fileSystem ? unreadable(notOpened(fileSystem)) : plain('data');
}

/** Turns any failure but an abort into a fact. */
export async function attempt(budget: Budget, scan: () => Promise<Scan>): Promise<Scan> {
  try {
    return await scan();
  } catch (error) {
    budget.signal?.throwIfAborted();
    return unreadable(reasonFor(error));
  }
}

function native(facts: Binary | undefined): Scan {
  if (!facts) return plain('data');
  const binary = Object.fromEntries(Object.entries(facts).filter(([, value]) => value !== undefined)) as Binary;
  return { kind: 'binary', binaries: [{ members: [], binary }], unreadable: [] };
}

async function scanArchive(members: AsyncIterable<Member>, budget: Budget, depth: number): Promise<Scan> {
  budget.enter(depth);
  const listing = new Listing();
  try {
    for await (const member of members) {
      const { name, size, open, link } = member;
      budget.member(name + (link ?? ''), size);
      listing.note(member);
      if (open)
        listing.add(name, await attempt(budget, async () => scanContent(await open(), name, budget, depth + 1)));
    }
  } catch (error) {
    budget.signal?.throwIfAborted();
    listing.stop(reasonFor(error));
  }
  const facts = withImages(listing, budget);
  const { own } = listing;
  return {
    kind: own.isWhole || facts.binaries.length > 0 ? 'archive' : 'unreadable',
    ...facts,
    ...debOf(listing),
    own,
  };
}

/** The JVM loads a library by itself, so a jar is no tree to look for others in. Android unpacks an AAR's together. */
async function scanJar(bytes: Bytes, name: string, budget: Budget, depth: number): Promise<Scan> {
  if (/\.srcjar$/i.test(name) || budget.limits.depth === 0) return plain('jar');
  const { kind, binaries, unreadable, trees } = await scanArchive(zipMembers(bytes, budget, IN_JAR), budget, depth);
  return {
    kind: kind === 'archive' ? 'jar' : kind,
    binaries: binaries.map((found) => ({ ...found, isInJar: true })),
    unreadable,
    ...(trees && /\.aar$/i.test(name) && { trees }),
  };
}

function debOf({ own, scans }: Listing): Pick<FileFacts, 'deb'> {
  if (!own.entries.has('debian-binary')) return {};
  const control = [...scans].find(([name]) => name.startsWith('control.tar'))?.[1];
  const lines = control?.own?.entries.get('control')?.settings ?? [];
  const field = (name: string) =>
    lines
      .find((line) => line.startsWith(name))
      ?.slice(name.length)
      .trim();
  return { deb: { architecture: field('Architecture:'), hasDepends: Boolean(field('Depends:')) } };
}

function scanTar(content: FileContent, budget: Budget, depth: number): Promise<Scan> {
  return scanArchive(tarMembers(content.chunks()), budget, depth);
}

/** A zip behind a `#!` line, as Python packs programs. Its offsets count from the zip's start or from the file's. */
async function scanZipApplication(bytes: Bytes, shebang: string, budget: Budget, depth: number): Promise<Scan> {
  let scan = await scanArchive(zipMembers(bytes, budget), budget, depth);
  if (scan.kind === 'unreadable') {
    scan = await scanArchive(
      zipMembers(slice(bytes, shebang.length, bytes.size - shebang.length), budget),
      budget,
      depth,
    );
  }
  return { ...scan, kind: 'script', text: shebang };
}

async function scanCompressed(
  format: Compression,
  packed: FileContent,
  name: string,
  budget: Budget,
  depth: number,
): Promise<Scan> {
  budget.enter(depth);
  const chunks = decompress(format, packed.chunks(), budget);
  try {
    const content = await streamedContent(chunks);
    if (isTar(content.head)) return await scanTar(content, budget, depth);
    const inner = posix.basename(name).replace(/\.(gz|xz|zstd?)$/i, '');
    const listing = new Listing();
    listing.add(inner, await scanContent(content, inner, budget, depth + 1));
    const { binaries, unreadable, trees } = listing;
    return {
      kind: binaries.length + unreadable.length > 0 ? 'archive' : 'data',
      binaries,
      unreadable,
      ...(trees.length > 0 && { trees }),
    };
  } finally {
    await chunks.return();
  }
}

/** A static library holds hundreds of objects that say the same. The first of each sort stands for the rest. */
function distinct(scan: Scan): Scan {
  const seen = new Set<string>();
  const binaries = scan.binaries.filter(({ binary }) => {
    const sort = JSON.stringify(binary);
    return binary.kind !== 'object' || (!seen.has(sort) && seen.add(sort));
  });
  return { ...scan, binaries };
}
