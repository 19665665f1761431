import { corrupt, demandRange, type Bytes } from '../bytes.js';

export interface Segment {
  type: number;
  writable: boolean;
  offset: number;
  address: number;
  size: number;
  alignment: number;
}

export interface ElfSection {
  type: number;
  flags: number;
  offset: number;
  size: number;
  link: number;
}

/** Reads numbers in one file's byte order. A word has 4 or 8 bytes, by the file's class. */
export interface Encoding {
  littleEndian: boolean;
  wordSize: 4 | 8;
  u16(buffer: Buffer, offset: number): number;
  u32(buffer: Buffer, offset: number): number;
  word(buffer: Buffer, offset: number): number;
}

export interface Elf extends Encoding {
  bytes: Bytes;
  osAbi: number;
  type: number;
  machine: number;
  entry: number;
  flags: number;
  segments: Segment[];
  sections: ElfSection[];
  /** The index of the section that holds the names of them all. */
  namesAt: number;
}

export const PT = { LOAD: 1, DYNAMIC: 2, INTERP: 3, NOTE: 4 } as const;
export const SHT = { SYMTAB: 2, NOBITS: 8, DYNSYM: 11, VERSYM: 0x6fffffff, ARM_ATTRIBUTES: 0x70000003 } as const;

/** The ELF header, with the tables of segments and sections. Either table may be empty. */
export function readElfTables(bytes: Bytes): Elf {
  const ident = bytes.read(0, 16);
  const { littleEndian, u16, u32, word, wordSize } = encodingOf(ident);
  const wide = wordSize === 8;
  const header = bytes.read(0, wide ? 64 : 52);
  const afterWords = 24 + 3 * wordSize;

  function table<Entry>(
    offset: number,
    sizeField: number,
    size: number,
    entry: (rows: Buffer, at: number) => Entry,
  ): Entry[] {
    const count = offset === 0 ? 0 : u16(header, sizeField + 2);
    if (count === 0) return [];
    if (u16(header, sizeField) !== size) throw corrupt('an ELF table has entries of the wrong size');
    const [rows, entries] = [bytes.read(offset, count * size), [] as Entry[]];
    for (let at = 0; at < rows.length; at += size) entries.push(entry(rows, at));
    return entries;
  }

  return {
    littleEndian,
    wordSize,
    u16,
    u32,
    word,
    bytes,
    osAbi: ident.readUInt8(7),
    type: u16(header, 16),
    machine: u16(header, 18),
    entry: word(header, 24),
    flags: u32(header, afterWords),
    segments: table(word(header, 24 + wordSize), afterWords + 6, wide ? 56 : 32, (rows, at) => ({
      type: u32(rows, at),
      writable: (u32(rows, at + (wide ? 4 : 24)) & 2) !== 0,
      offset: word(rows, at + wordSize),
      address: word(rows, at + 2 * wordSize),
      size: word(rows, at + 4 * wordSize),
      alignment: word(rows, at + (wide ? 48 : 28)),
    })),
    namesAt: u16(header, afterWords + 14),
    sections: table(word(header, 24 + 2 * wordSize), afterWords + 10, wide ? 64 : 40, (rows, at) => ({
      type: u32(rows, at + 4),
      flags: u32(rows, at + (wide && !littleEndian ? 12 : 8)),
      offset: word(rows, at + 8 + 2 * wordSize),
      size: word(rows, at + 8 + 3 * wordSize),
      link: u32(rows, at + 8 + 4 * wordSize),
    })),
  };
}

function encodingOf(ident: Buffer): Encoding {
  const [elfClass, order] = [ident[4], ident[5]];
  if (elfClass !== 1 && elfClass !== 2) throw corrupt('the ELF class is neither 32-bit nor 64-bit');
  if (order !== 1 && order !== 2) throw corrupt('the ELF byte order is unknown');
  return ENCODINGS[order - 1]![elfClass - 1]!;
}

const ENCODINGS = [true, false].map((littleEndian) => [encoding(littleEndian, 4), encoding(littleEndian, 8)]);

function encoding(littleEndian: boolean, wordSize: Encoding['wordSize']): Encoding {
  const u32: Encoding['u32'] = (buffer, at) => (littleEndian ? buffer.readUInt32LE(at) : buffer.readUInt32BE(at));
  const u64: Encoding['word'] = (buffer, at) =>
    u32(buffer, littleEndian ? at + 4 : at) * 2 ** 32 + u32(buffer, littleEndian ? at : at + 4);
  return {
    littleEndian,
    wordSize,
    u16: (buffer, at) => (littleEndian ? buffer.readUInt16LE(at) : buffer.readUInt16BE(at)),
    u32,
    word: wordSize === 8 ? u64 : u32,
  };
}

/** Where in the file the byte lies that is loaded at `address`. */
export function offsetOf(elf: Elf, address: number): number | undefined {
  const segment = elf.segments.find(
    ({ type, address: start, size }) => type === PT.LOAD && address >= start && address < start + size,
  );
  return segment && segment.offset + address - segment.address;
}

/** Whether the name of some section starts with one of these. */
export function hasSection({ bytes, sections, namesAt }: Elf, ...names: string[]): boolean {
  const table = sections[namesAt];
  const all = table && bytes.read(table.offset, Math.min(table.size, 2 ** 16));
  return names.some((name) => all?.includes(name));
}

export function demandWholeSegments(elf: Elf): void {
  for (const { type, offset, size } of elf.segments) {
    if (type === PT.LOAD && size > 0) demandRange(elf.bytes, offset, size);
  }
}
