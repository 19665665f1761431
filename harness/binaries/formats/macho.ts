import { corrupt, demandRange, hasMagic, readUpTo, slice, type Bytes } from '../bytes.js';
import type { Binary } from '../facts.js';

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
const LC = { SEGMENT: 1, SYMTAB: 2, SEGMENT_64: 0x19, BUILD_VERSION: 0x32 } as const;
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
  const start = await bytes.read(0, 8);
  if (!isUniversal(start)) return readThin(bytes);

  const wide = start.readUInt32BE(0) === FAT_64;
  const entrySize = wide ? 32 : 20;
  const slices: Binary[] = [];
  for (let index = 0; index < start.readUInt32BE(4); index++) {
    const entry = await bytes.read(8 + index * entrySize, entrySize);
    const part = wide
      ? slice(bytes, Number(entry.readBigUInt64BE(8)), Number(entry.readBigUInt64BE(16)))
      : slice(bytes, entry.readUInt32BE(8), entry.readUInt32BE(12));
    const isStaticLibrary = hasMagic(await readUpTo(part, 0, 8), '!<arch>\n');
    slices.push(
      isStaticLibrary
        ? { format: 'macho', kind: 'object', cpus: [cpuName(entry.readUInt32BE(0))] }
        : await readThin(part),
    );
  }
  const [first] = slices;
  if (!first) throw corrupt('the universal file has no slices');
  return {
    ...first,
    cpus: [...new Set(slices.flatMap(({ cpus }) => cpus))],
    os: slices.every(({ os }) => os === first.os) ? first.os : undefined,
  };
}

async function readThin(bytes: Bytes): Promise<Binary> {
  const header = await bytes.read(0, 28);
  if (!isThin(header)) throw corrupt('a slice of the universal file is not Mach-O');
  const littleEndian = THIN.includes(header.readUInt32LE(0));
  const u32 = (buffer: Buffer, at: number): number =>
    littleEndian ? buffer.readUInt32LE(at) : buffer.readUInt32BE(at);
  const u64 = (buffer: Buffer, at: number): number =>
    Number(littleEndian ? buffer.readBigUInt64LE(at) : buffer.readBigUInt64BE(at));
  const demand = (offset: number, size: number): void => demandRange(bytes, size === 0 ? 0 : offset, size);

  const commands = await bytes.read(u32(header, 0) === THIN[0] ? 28 : 32, u32(header, 20));
  const systems: (string | undefined)[] = [];
  for (let at = 0, left = u32(header, 16); left > 0; left--) {
    const [type, size] = [u32(commands, at), u32(commands, at + 4)];
    if (size < 8 || at + size > commands.length) throw corrupt('a Mach-O load command has a wrong size');
    if (type === LC.SEGMENT) demand(u32(commands, at + 32), u32(commands, at + 36));
    if (type === LC.SEGMENT_64) demand(u64(commands, at + 40), u64(commands, at + 48));
    if (type === LC.SYMTAB) demand(u32(commands, at + 16), u32(commands, at + 20));
    if (type === LC.BUILD_VERSION) systems.push(OS_BY_PLATFORM[u32(commands, at + 8)]);
    at += size;
  }
  return {
    format: 'macho',
    kind: KINDS[u32(header, 12)] ?? 'object',
    cpus: [cpuName(u32(header, 4))],
    os: systems.includes(undefined) ? undefined : systems[0],
  };
}
