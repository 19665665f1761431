import { arMembers } from '../archives/ar.js';
import { corrupt, cString, demandRange, hasMagic, LARGEST_READ, readUpTo, slice, type Bytes } from '../bytes.js';
import type { Binary, Linking } from '../facts.js';
import { isSignatureBroken } from './macho-signature.js';
import { pythonModulesIn } from './symbols.js';

const THIN = [0xfeedface, 0xfeedfacf];
const [FAT, FAT_64] = [0xcafebabe, 0xcafebabf];
/** A Java class has the same magic, and then its version, 45 or more, where the number of slices would be. */
const FIRST_JAVA_VERSION = 45;

const CPUS: Record<number, string> = {
  7: 'i386',
  12: 'arm',
  18: 'ppc32',
  0x01000007: 'x86_64',
  0x0100000c: 'aarch64',
  0x01000012: 'ppc64',
  0x0200000c: 'arm64_32',
};
const KINDS: Record<number, Binary['kind']> = { 2: 'executable', 5: 'executable', 6: 'library', 8: 'library' };
const LC = {
  SEGMENT: 1,
  SYMTAB: 2,
  ID_DYLIB: 0xd,
  SEGMENT_64: 0x19,
  SIGNATURE: 0x1d,
  ENCRYPTION: 0x2c,
  BUILD_VERSION: 0x32,
  RPATH: 0x8000001c,
} as const;
/** Plain, re-exported and upward libraries. A weak one may be absent. */
const LOADS_LIBRARY = [0xc, 0x8000001f, 0x80000023];
/** The commands that came before LC_BUILD_VERSION, each with its platform. */
const PLATFORM_BY_COMMAND: Record<number, number> = { 0x24: 1, 0x25: 2, 0x2f: 3, 0x30: 4 };
const MACOS = 1;
const SIMULATORS = [7, 8, 9, 12];
const MOST_NAMES = 4096;
const LONGEST_NAME = 1024;
const OS_BY_PLATFORM: Record<number, string> = {
  2: 'ios',
  3: 'tvos',
  4: 'watchos',
  7: 'ios',
  8: 'tvos',
  9: 'watchos',
  11: 'visionos',
  12: 'visionos',
};

export function isMachO(head: Buffer): boolean {
  if (head.length < 4) return false;
  if (!isUniversal(head)) return isThin(head);
  return head.length < 8 || head.readUInt32BE(4) < FIRST_JAVA_VERSION;
}

const isUniversal = (head: Buffer): boolean => [FAT, FAT_64].includes(head.readUInt32BE(0));
const isThin = (head: Buffer): boolean => THIN.includes(head.readUInt32BE(0)) || THIN.includes(head.readUInt32LE(0));
const cpuName = (type: number): string => CPUS[type] ?? `machine-${type}`;

export async function readMachO(bytes: Bytes): Promise<Binary> {
  const start = bytes.read(0, 8);
  if (!isUniversal(start)) return readThin(bytes);

  const wide = start.readUInt32BE(0) === FAT_64;
  const entrySize = wide ? 32 : 20;
  const slices: Binary[] = [];
  for (let index = 0; index < start.readUInt32BE(4); index++) {
    const entry = bytes.read(8 + index * entrySize, entrySize);
    const part = wide
      ? slice(bytes, Number(entry.readBigUInt64BE(8)), Number(entry.readBigUInt64BE(16)))
      : slice(bytes, entry.readUInt32BE(8), entry.readUInt32BE(12));
    const isStaticLibrary = hasMagic(readUpTo(part, 0, 8), '!<arch>\n');
    slices.push(
      isStaticLibrary
        ? { ...(await firstObject(part)), format: 'macho', kind: 'object', cpus: [cpuName(entry.readUInt32BE(0))] }
        : await readThin(part),
    );
  }
  const [first] = slices;
  if (!first) throw corrupt('the universal file has no slices');
  const oldest = Object.fromEntries(slices.flatMap(({ macos }) => Object.entries(macos ?? {})));
  return {
    ...first,
    cpus: [...new Set(slices.flatMap(({ cpus }) => cpus))],
    os: slices.every(({ os }) => os === first.os) ? first.os : undefined,
    simulator: slices.every(({ simulator }) => simulator === first.simulator) ? first.simulator : undefined,
    brokenSignature: slices.find(({ brokenSignature }) => brokenSignature)?.brokenSignature,
    macos: Object.keys(oldest).length > 0 ? oldest : undefined,
    linking: first.linking && sharedLinking(first.linking, slices),
  };
}

/** What holds for every slice, so that no cpu is blamed for another's needs. */
function sharedLinking(first: Linking, slices: Binary[]): Linking {
  const needs = slices.map(({ linking }) => new Set(linking?.needed));
  const rpath = [...new Set(slices.flatMap(({ linking }) => linking?.rpath ?? []))];
  return { ...first, needed: first.needed.filter((name) => needs.every((each) => each.has(name))), rpath };
}

/** The objects of a static library are all for one system. */
async function firstObject(library: Bytes): Promise<Binary | undefined> {
  for await (const { open } of arMembers(library)) {
    const content = await open?.();
    if (content) return content.head.length >= 4 && isThin(content.head) ? content.seek(readThin) : undefined;
  }
  return undefined;
}

async function readThin(bytes: Bytes): Promise<Binary> {
  const header = bytes.read(0, 28);
  if (!isThin(header)) throw corrupt('a slice of the universal file is not Mach-O');
  const littleEndian = THIN.includes(header.readUInt32LE(0));
  const u32 = (buffer: Buffer, at: number): number =>
    littleEndian ? buffer.readUInt32LE(at) : buffer.readUInt32BE(at);
  const u64 = (buffer: Buffer, at: number): number =>
    Number(littleEndian ? buffer.readBigUInt64LE(at) : buffer.readBigUInt64BE(at));
  const demand = (offset: number, size: number): void => demandRange(bytes, size === 0 ? 0 : offset, size);

  const commands = bytes.read(u32(header, 0) === THIN[0] ? 28 : 32, u32(header, 20));
  const systems: { platform: number; oldest: number }[] = [];
  const linking = { needed: [] as string[], rpath: [] as string[], soname: undefined as string | undefined };
  const tables: { strings?: [number, number]; signature?: [number, number] } = {};
  let isEncrypted = false;
  for (let at = 0, left = u32(header, 16); left > 0; left--) {
    const [type, size] = [u32(commands, at), u32(commands, at + 4)];
    if (size < 8 || at + size > commands.length) throw corrupt('a Mach-O load command has a wrong size');
    if (type === LC.SEGMENT) demand(u32(commands, at + 32), u32(commands, at + 36));
    if (type === LC.SEGMENT_64) demand(u64(commands, at + 40), u64(commands, at + 48));
    if (type === LC.SYMTAB) demand(...(tables.strings = [u32(commands, at + 16), u32(commands, at + 20)]));
    if (type === LC.SIGNATURE) tables.signature = [u32(commands, at + 8), u32(commands, at + 12)];
    if (type === LC.ENCRYPTION) isEncrypted = u32(commands, at + 16) !== 0;
    if (type === LC.BUILD_VERSION) systems.push({ platform: u32(commands, at + 8), oldest: u32(commands, at + 12) });
    const platform = PLATFORM_BY_COMMAND[type];
    if (platform) systems.push({ platform, oldest: u32(commands, at + 8) });
    const name = (): string =>
      cString(
        commands
          .subarray(at, at + size)
          .subarray(u32(commands, at + 8))
          .subarray(0, LONGEST_NAME),
      );
    if (LOADS_LIBRARY.includes(type)) linking.needed.push(name());
    if (type === LC.RPATH) linking.rpath.push(name());
    if (type === LC.ID_DYLIB) linking.soname = name();
    if (linking.needed.length + linking.rpath.length > MOST_NAMES) throw corrupt('it names too many libraries');
    at += size;
  }
  const kind = KINDS[u32(header, 12)] ?? 'object';
  const cpu = cpuName(u32(header, 4));
  const [system] = systems;
  const os = systems.every(({ platform }) => OS_BY_PLATFORM[platform])
    ? OS_BY_PLATFORM[system?.platform ?? 0]
    : undefined;
  const macos = systems.find(({ platform }) => platform === MACOS)?.oldest;
  const { strings, signature } = tables;
  // Intel Macs run code whose signature is stale. The App Store encrypts pages after they are signed.
  const isChecked = signature && cpu === 'aarch64' && kind !== 'object' && !isEncrypted;
  const hasNames = strings && kind === 'library' && strings[1] > 0 && strings[1] <= LARGEST_READ;
  return {
    format: 'macho',
    kind,
    cpus: [cpu],
    os,
    // The older commands have no word for the simulator, which then ran on Intel alone.
    simulator: os === undefined ? undefined : SIMULATORS.includes(system!.platform) || ['x86_64', 'i386'].includes(cpu),
    macos: macos === undefined ? undefined : { [cpu]: `${macos >>> 16}.${(macos >>> 8) & 255}` },
    brokenSignature: (isChecked && (await isSignatureBroken(bytes, ...signature))) || undefined,
    pythonModules: hasNames ? pythonModulesIn(bytes.read(...strings)) : undefined,
    linking: linking.needed.length > 0 || linking.soname !== undefined ? linking : undefined,
  };
}
