import { chunksOf, hasMagic, LARGEST_READ, readUpTo } from '../bytes.js';
import { hasSection, offsetOf, PT, SHT, type Elf } from './elf-tables.js';

const BUILD_INFO = '\xff Go buildinf:';
const SETTING = /\nbuild\tGOARM=(\d)/;
const LONGEST_BUILD_INFO = 2 ** 20;
const SHF_WRITE_ALLOC = 3;
const SYMBOL_SIZE = 16;

/** The `GOARM` that a 32-bit Go program was built with. */
export async function goArmLevel(elf: Elf): Promise<number | undefined> {
  const start = findBuildInfo(elf);
  if (start === undefined) return hasSection(elf, '.gopclntab') ? anySetting(elf) : undefined;
  const info = readUpTo(elf.bytes, start, LONGEST_BUILD_INFO);
  const setting = SETTING.exec(info.toString('latin1'))?.[1];
  // Only `go build` records its settings, and rules_go calls the linker itself.
  return setting === undefined ? runtimeVariable(elf) : Number(setting);
}

/** A program may be linked without that section. Its runtime still has the settings, somewhere among its strings. */
async function anySetting(elf: Elf): Promise<number | undefined> {
  let text = '';
  for await (const chunk of chunksOf(elf.bytes)) {
    text = text.slice(-32) + chunk.toString('latin1');
    const setting = SETTING.exec(text)?.[1];
    if (setting) return Number(setting);
  }
  return runtimeVariable(elf);
}

/** It has a writable section of its own, which Go's linker puts first in the data segment. */
function findBuildInfo(elf: Elf): number | undefined {
  const places = [
    ...elf.segments.filter(({ type, writable }) => type === PT.LOAD && writable),
    ...elf.sections.filter(({ type, flags }) => type !== SHT.NOBITS && flags === SHF_WRITE_ALLOC),
  ];
  for (const { offset, size } of places.slice(0, 64)) {
    if (size >= BUILD_INFO.length && hasMagic(elf.bytes.read(offset, BUILD_INFO.length), BUILD_INFO)) {
      return offset;
    }
  }
  return undefined;
}

/** The linker also stores the level in `runtime.goarm`, which can be found while the file has its symbols. */
function runtimeVariable(elf: Elf): number | undefined {
  const table = elf.sections.find(({ type }) => type === SHT.SYMTAB);
  const names = table && elf.sections[table.link];
  if (!table || !names || Math.max(table.size, names.size) > LARGEST_READ) return undefined;
  const name = elf.bytes.read(names.offset, names.size).indexOf('\0runtime.goarm\0') + 1;
  if (name === 0) return undefined;
  const symbols = elf.bytes.read(table.offset, table.size);
  for (let at = 0; at + SYMBOL_SIZE <= symbols.length; at += SYMBOL_SIZE) {
    const offset = elf.u32(symbols, at) === name ? offsetOf(elf, elf.u32(symbols, at + 4)) : undefined;
    if (offset !== undefined) return elf.bytes.read(offset, 1)[0];
  }
  return undefined;
}
