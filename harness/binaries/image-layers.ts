import { posix } from 'node:path';
import type { FoundBinary, ImagePlatform } from './facts.js';
import { libcNamed } from './formats/elf-libc.js';
import { newestVersion } from './versions.js';
import type { Scan } from './listing.js';

const WHITEOUT = '.wh.';
const OPAQUE = '.wh..wh..opq';
/** A libc elsewhere, in a sysroot or a bundled runtime, is not the one that programs start with. */
const LIBRARY_FOLDER = /^(usr\/)?lib(32|64)?\/([^/]+-linux-[^/]+\/)?[^/]+$/;

/** The native files in an image's final file system, which lacks what a higher layer replaces or deletes. */
export function flattenImage(platform: ImagePlatform, layers: [name: string, scan: Scan][]): FoundBinary[] {
  const [replaced, emptied] = [new Set<string>(), new Set<string>()];
  const isVisible = (path: string): boolean => !replaced.has(path) && !upwards(path).some((each) => emptied.has(each));
  const libcs = new Set<'glibc' | 'musl'>();
  const visible: FoundBinary[][] = [];

  for (const [name, { binaries, paths = [] }] of layers.toReversed()) {
    visible.unshift(
      binaries
        .filter(({ members }) => isVisible(members[0] ?? ''))
        .map((found) => ({ ...found, members: [name, ...found.members] })),
    );
    for (const path of paths) {
      const libc = LIBRARY_FOLDER.test(path) && libcNamed(posix.basename(path));
      if (libc && isVisible(path)) libcs.add(libc);
    }
    for (const path of paths) {
      const { dir, base } = posix.parse(path);
      if (base === OPAQUE) emptied.add(dir);
      else if (base.startsWith(WHITEOUT)) emptied.add(posix.join(dir, base.slice(WHITEOUT.length)));
      else replaced.add(path);
    }
  }

  const binaries = visible.flat();
  const [libc] = libcs.size === 1 ? libcs : [];
  const glibc = libc === 'glibc' && newestVersion(binaries.map(({ binary }) => binary.offersGlibc));
  const image = { ...platform, ...(libc && { libc }), ...(glibc && { glibc }) };
  return binaries.map((found) => ({ image, ...found }));
}

/** The path and every folder above it, with the root as the empty path. */
function upwards(path: string): string[] {
  const found = ['', path];
  for (let end = path.indexOf('/'); end >= 0 && found.length < 256; end = path.indexOf('/', end + 1)) {
    found.push(path.slice(0, end));
  }
  return found;
}
