import { corrupt, cString, demandRange, hasMagic, readUpTo, type Bytes } from '../bytes.js';
import type { Binary } from '../facts.js';
import { pythonModulesIn } from './symbols.js';

const CPUS: Record<number, string> = {
  0x014c: 'i386',
  0x01c0: 'arm',
  0x01c2: 'arm',
  0x01c4: 'arm',
  0x5064: 'riscv64',
  0x8664: 'x86_64',
  // ARM64EC, ARM64X and plain ARM64: all three run on Windows on ARM, and nowhere else.
  0xa641: 'aarch64',
  0xa64e: 'aarch64',
  0xaa64: 'aarch64',
};
const IS_DLL = 0x2000;
const PE32_PLUS = 0x20b;
const EFI_SUBSYSTEMS = [10, 11, 12, 13];
const DIRECTORY = { EXPORTS: 0, IMPORTS: 1, LOAD_CONFIG: 10, CLR: 14 } as const;
const CLR_IL_ONLY = 1;
const CLR_READY_TO_RUN = 4;
const HYBRID_METADATA = 200;
const SECTION_SIZE = 40;
const IMPORT_SIZE = 20;
const MOST_IMPORTS = 4096;
const LONGEST_EXPORTS = 4 * 2 ** 20;

/** Two letters are a weak magic: text has no NUL, and chance data does not point at a header near its start. */
export function isPe(head: Buffer, name: string): boolean {
  if (!hasMagic(head, 'MZ') || !head.subarray(0, 64).includes(0)) return false;
  return head.length < 64 || head.readUInt32LE(60) < 2 ** 16 || /\.(exe|dll)$/i.test(name);
}

export function readPe(bytes: Bytes): Binary {
  const start = bytes.read(60, 4).readUInt32LE(0);
  const header = bytes.read(start, 24);
  if (!hasMagic(header, 'PE\0\0')) throw corrupt('it starts like a Windows program but has no PE header');
  const optional = bytes.read(start + 24, header.readUInt16LE(20));
  const sections = readSections(bytes, start + 24 + optional.length, header.readUInt16LE(6));

  /** A data directory, if the file has one of at least `length` bytes. */
  function placeOf(index: number, length: number): { address: number; size: number } | undefined {
    const first = optional.length >= 2 && optional.readUInt16LE(0) === PE32_PLUS ? 112 : 96;
    const entry = first + 8 * index;
    if (optional.length < entry + 8 || optional.readUInt32LE(first - 4) <= index) return undefined;
    const size = optional.readUInt32LE(entry + 4);
    return size < length ? undefined : { address: optional.readUInt32LE(entry), size };
  }

  function directory(index: number, length: number): Buffer | undefined {
    const offset = offsetOf(sections, placeOf(index, length)?.address ?? NaN, length);
    return offset === undefined ? undefined : bytes.read(offset, length);
  }

  const machine = header.readUInt16LE(4);
  let cpu = CPUS[machine] ?? `machine-${machine}`;
  // A linked ARM64EC file poses as x86_64. Only its hybrid metadata gives it away.
  const config = cpu === 'x86_64' ? directory(DIRECTORY.LOAD_CONFIG, HYBRID_METADATA + 8) : undefined;
  if (config?.readBigUInt64LE(HYBRID_METADATA)) cpu = 'aarch64';
  // .NET assemblies are PE files on every os, and most say i386 whatever they run on.
  const clrFlags = directory(DIRECTORY.CLR, 20)?.readUInt32LE(16) ?? 0;
  if (clrFlags & (CLR_IL_ONLY | CLR_READY_TO_RUN)) cpu = 'cil';

  const imports = cpu === 'cil' ? undefined : placeOf(DIRECTORY.IMPORTS, IMPORT_SIZE)?.address;
  const needed = imports ? readImports(bytes, sections, imports) : [];
  // A DLL knows the name by which programs import it.
  const exports = header.readUInt16LE(22) & IS_DLL ? directory(DIRECTORY.EXPORTS, 16) : undefined;
  const nameAt = exports && offsetOf(sections, exports.readUInt32LE(12), 1);
  const soname = nameAt ? readName(bytes, nameAt) : undefined;
  // Linkers put the exported names inside the directory.
  const names = exports && directory(DIRECTORY.EXPORTS, Math.min(placeOf(DIRECTORY.EXPORTS, 0)!.size, LONGEST_EXPORTS));

  return {
    format: 'pe',
    kind: header.readUInt16LE(22) & IS_DLL ? 'library' : 'executable',
    cpus: [cpu],
    os: optional.length >= 70 && EFI_SUBSYSTEMS.includes(optional.readUInt16LE(68)) ? 'uefi' : undefined,
    pythonModules: names && pythonModulesIn(names),
    linking: needed.length > 0 || soname ? { needed, ...(soname && { soname }) } : undefined,
  };
}

/** Where in the file the `length` bytes lie that are loaded at `address`. */
function offsetOf(sections: PeSection[], address: number, length: number): number | undefined {
  const section = sections.find((each) => address >= each.address && address + length <= each.address + each.size);
  return section && section.offset + address - section.address;
}

const readName = (bytes: Bytes, offset: number): string => cString(readUpTo(bytes, offset, 260));

/** The DLLs that it imports. The table ends with an empty record, which may lie in the zeros after a section's data. */
function readImports(bytes: Bytes, sections: PeSection[], start: number): string[] {
  const names = new Set<string>();
  for (let index = 0; index < MOST_IMPORTS; index++) {
    const record = offsetOf(sections, start + index * IMPORT_SIZE, IMPORT_SIZE);
    const address = record === undefined ? 0 : bytes.read(record + 12, 4).readUInt32LE(0);
    if (address === 0) return [...names];
    const name = offsetOf(sections, address, 1);
    if (name === undefined) throw corrupt('the PE import table points outside the file');
    names.add(readName(bytes, name));
  }
  throw corrupt('the PE import table does not end');
}

interface PeSection {
  address: number;
  size: number;
  offset: number;
}

function readSections(bytes: Bytes, start: number, count: number): PeSection[] {
  const table = bytes.read(start, count * SECTION_SIZE);
  const sections = Array.from({ length: count }, (_, index) => ({
    address: table.readUInt32LE(index * SECTION_SIZE + 12),
    size: table.readUInt32LE(index * SECTION_SIZE + 16),
    offset: table.readUInt32LE(index * SECTION_SIZE + 20),
  })).filter(({ size, offset }) => size > 0 && offset > 0);
  for (const { offset, size } of sections) demandRange(bytes, offset, size);
  return sections;
}

/** A Windows object file. It has no magic, so ask only about a file that is likely to be an object. */
export function readCoffObject(head: Buffer): Binary | undefined {
  if (head.length < 20) return undefined;
  // Import stubs and big objects start with an impossible machine and section count.
  const extended = head.readUInt32LE(0) === 0xffff0000;
  const cpu = CPUS[head.readUInt16LE(extended ? 6 : 0)];
  return cpu && (extended || head.readUInt16LE(16) === 0) ? { format: 'pe', kind: 'object', cpus: [cpu] } : undefined;
}
