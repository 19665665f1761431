import { corrupt, cString, readUpTo } from '../bytes.js';
import { offsetOf, PT, type Elf } from './elf-tables.js';

/** What the dynamic loader is told. It is found through segments, so a file needs no section headers. */
export interface Dynamic {
  needed: string[];
  soname?: string;
  rpath?: string[];
  runpath?: string[];
  /** The linker marked it as a program. */
  program: boolean;
  /** The symbol versions without which it does not load. */
  versionsNeeded: { library: string; version: string }[];
  versionsDefined: string[];
}

const DT = {
  NEEDED: 1,
  STRTAB: 5,
  SONAME: 14,
  RPATH: 15,
  DEBUG: 21,
  RUNPATH: 29,
  FLAGS_1: 0x6ffffffb,
  VERDEF: 0x6ffffffc,
  VERNEED: 0x6ffffffe,
} as const;
const DF_1_PIE = 0x08000000;
const VER_FLG_WEAK = 2;
const LONGEST_LIST = 4096;
const LONGEST_NAME = 1024;
/** Bazel gives a test one folder for each library that it links. */
const LONGEST_SEARCH_PATH = 2 ** 20;

type Strings = (index: number) => string;

export function readDynamic(elf: Elf): Dynamic | undefined {
  const segment = elf.segments.find(({ type, size }) => type === PT.DYNAMIC && size > 0);
  if (!segment) return undefined;
  const entrySize = 2 * elf.wordSize;
  const table = elf.bytes.read(segment.offset, Math.min(segment.size, LONGEST_LIST * entrySize));
  const values = new Map<number, number>();
  const neededAt: number[] = [];
  for (let at = 0; at + entrySize <= table.length && elf.word(table, at) !== 0; at += entrySize) {
    const [tag, value] = [elf.word(table, at), elf.word(table, at + elf.wordSize)];
    if (tag === DT.NEEDED) neededAt.push(value);
    else values.set(tag, value);
  }

  function locate(tag: number): number {
    const offset = offsetOf(elf, values.get(tag) ?? NaN);
    if (offset === undefined) throw corrupt('the ELF dynamic section points outside the file');
    return offset;
  }
  const text = (index: number, most = LONGEST_NAME): string =>
    cString(readUpTo(elf.bytes, locate(DT.STRTAB) + index, most));
  function folders(tag: number): string[] | undefined {
    if (!values.has(tag)) return undefined;
    const start = text(values.get(tag)!);
    const isWhole = Buffer.byteLength(start) < LONGEST_NAME;
    return [...new Set((isWhole ? start : text(values.get(tag)!, LONGEST_SEARCH_PATH)).split(':'))];
  }

  const sonameAt = values.get(DT.SONAME);
  return {
    needed: neededAt.map((index) => text(index)),
    soname: sonameAt === undefined ? undefined : text(sonameAt),
    rpath: folders(DT.RPATH),
    runpath: folders(DT.RUNPATH),
    // Linkers older than the PIE flag still give a slot for debuggers to programs alone.
    program: ((values.get(DT.FLAGS_1) ?? 0) & DF_1_PIE) !== 0 || (values.has(DT.DEBUG) && sonameAt === undefined),
    versionsNeeded: values.has(DT.VERNEED) ? versionsNeeded(elf, locate(DT.VERNEED), text) : [],
    versionsDefined: values.has(DT.VERDEF) ? versionsDefined(elf, locate(DT.VERDEF), text) : [],
  };
}

/** Records that each end with the distance to the next one. */
function* chain(elf: Elf, start: number, size: number): Generator<[record: Buffer, offset: number]> {
  for (let offset = start, count = 0; count < LONGEST_LIST; count++) {
    const record = elf.bytes.read(offset, size);
    yield [record, offset];
    const next = elf.u32(record, size - 4);
    if (next === 0) return;
    offset += next;
  }
  throw corrupt('a list of ELF symbol versions does not end');
}

function versionsNeeded(elf: Elf, start: number, text: Strings): Dynamic['versionsNeeded'] {
  const found: Dynamic['versionsNeeded'] = [];
  let seen = 0;
  for (const [need, offset] of chain(elf, start, 16)) {
    const library = text(elf.u32(need, 4));
    for (const [entry] of chain(elf, offset + elf.u32(need, 8), 16)) {
      if (++seen > LONGEST_LIST) throw corrupt('a list of ELF symbol versions does not end');
      if (!(elf.u16(entry, 4) & VER_FLG_WEAK)) found.push({ library, version: text(elf.u32(entry, 8)) });
    }
  }
  return found;
}

function versionsDefined(elf: Elf, start: number, text: Strings): string[] {
  const found: string[] = [];
  for (const [definition, offset] of chain(elf, start, 20)) {
    found.push(text(elf.u32(elf.bytes.read(offset + elf.u32(definition, 12), 4), 0)));
  }
  return found;
}
