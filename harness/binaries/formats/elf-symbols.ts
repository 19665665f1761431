import { LARGEST_READ } from '../bytes.js';
import type { Binary } from '../facts.js';
import { SHT, type Elf } from './elf-tables.js';
import { PYTHON_ENTRY, pythonModules, RUNTIME_SYMBOLS, type RuntimePart } from './symbols.js';

const PARTS = Object.keys(RUNTIME_SYMBOLS) as RuntimePart[];
/** A group for each part, and then one for a Python module. */
const NOTABLE = new RegExp(
  `(?:${PARTS.map((part) => `(${RUNTIME_SYMBOLS[part].source})`).join('|')}|${PYTHON_ENTRY.source})(?=\\0)`,
  'y',
);
const STB_GLOBAL = 1;
const FIRST_VERSION = 2;

/** What a file's dynamic symbols tell. A file with no section headers tells nothing. */
export function symbolFacts(elf: Elf): Pick<Binary, 'pythonModules' | 'wantsRuntime' | 'offersRuntime'> {
  const table = elf.sections.find(({ type }) => type === SHT.DYNSYM);
  const strings = table && elf.sections[table.link];
  if (!table || !strings || Math.max(table.size, strings.size) > LARGEST_READ) return {};
  const symbols = elf.bytes.read(table.offset, table.size);
  const names = elf.bytes.read(strings.offset, strings.size).toString('latin1');
  const versionTable = elf.sections.find(({ type }) => type === SHT.VERSYM);
  const versions = versionTable && elf.bytes.read(versionTable.offset, versionTable.size);

  const [size, info] = elf.wordSize === 8 ? [24, 4] : [16, 12];
  const modules: string[] = [];
  const wants: Binary['wantsRuntime'] = {};
  const offers = new Set<RuntimePart>();
  for (let index = 0, at = 0; at + size <= symbols.length; index++, at += size) {
    NOTABLE.lastIndex = elf.u32(symbols, at);
    const match = NOTABLE.exec(names);
    if (!match) continue;
    // A slice would keep all the names alive.
    const name = Buffer.from(match.findLast(Boolean)!).toString();
    const part = PARTS.find((_, group) => match[group + 1]);
    const isDefined = elf.u16(symbols, at + info + 2) !== 0;
    // A symbol has a version because the linker found it in a library.
    const isVersioned = versions !== undefined && elf.u16(versions, 2 * index) >= FIRST_VERSION;
    if (isDefined && part) offers.add(part);
    else if (isDefined) modules.push(name);
    else if (part && !isVersioned && symbols[at + info]! >> 4 === STB_GLOBAL) wants[part] ??= name;
  }
  return {
    pythonModules: pythonModules(modules),
    wantsRuntime: Object.keys(wants).length > 0 ? wants : undefined,
    offersRuntime: offers.size > 0 ? [...offers] : undefined,
  };
}
