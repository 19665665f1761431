import { corrupt, cString, type Bytes } from '../bytes.js';
import type { Binary } from '../facts.js';
import { armFacts } from './elf-arm.js';
import { readDynamic, type Dynamic } from './elf-dynamic.js';
import { libcFacts } from './elf-libc.js';
import { linkingOf } from './elf-linking.js';
import { symbolFacts } from './elf-symbols.js';
import { demandWholeSegments, hasSection, PT, readElfTables, SHT, type Elf } from './elf-tables.js';

const ET = { REL: 1, EXEC: 2, DYN: 3, CORE: 4, FIRST_OS_SPECIFIC: 0xfe00 } as const;
const SHF_EXECINSTR = 4;
const LARGE_PAGE = 16 * 2 ** 10;

const CPUS: Record<number, (elf: Elf) => string> = {
  0: () => 'none',
  2: () => 'sparc',
  3: () => 'i386',
  8: ({ wordSize }) => (wordSize === 8 ? 'mips64' : 'mips'),
  20: () => 'ppc32',
  21: ({ littleEndian }) => (littleEndian ? 'ppc64le' : 'ppc64'),
  22: ({ wordSize }) => (wordSize === 8 ? 's390x' : 's390'),
  40: ({ littleEndian }) => (littleEndian ? 'arm' : 'armeb'),
  43: () => 'sparc64',
  62: ({ wordSize }) => (wordSize === 8 ? 'x86_64' : 'x32'),
  83: () => 'avr',
  94: () => 'xtensa',
  164: () => 'hexagon',
  183: ({ littleEndian, wordSize }) => `aarch64${littleEndian ? '' : '_be'}${wordSize === 8 ? '' : '_ilp32'}`,
  190: () => 'cuda',
  205: () => 'intelgt',
  224: () => 'amdgpu',
  243: ({ wordSize }) => `riscv${wordSize * 8}`,
  247: () => 'bpf',
  258: ({ wordSize }) => `loongarch${wordSize * 8}`,
};

const RISCV_FLOAT_ABIS: Binary['floatAbi'][] = ['soft', 'single', 'hard'];

const OS_BY_ABI: Record<number, string> = { 2: 'netbsd', 6: 'solaris', 9: 'freebsd', 12: 'openbsd' };
const OS_NOTE = /(Android|FreeBSD|NetBSD|OpenBSD|DragonFly)\0/;

/** Gives nothing for a core dump, which is data about a program. */
export async function readElf(bytes: Bytes): Promise<Binary | undefined> {
  const elf = readElfTables(bytes);
  if (elf.type === ET.CORE) return undefined;
  if (elf.type === 0 || (elf.type > ET.CORE && elf.type < ET.FIRST_OS_SPECIFIC)) {
    throw corrupt('the ELF type is unknown');
  }
  const cpu = CPUS[elf.machine]?.(elf) ?? `machine-${elf.machine}`;
  if (isDebugInfo(elf)) return { format: 'elf', kind: 'object', cpus: [cpu] };

  demandWholeSegments(elf);
  const interpreter = readInterpreter(elf);
  const dynamic = readDynamic(elf);
  const os = OS_BY_ABI[elf.osAbi] ?? osByNote(elf);
  const libc = libcFacts(interpreter, dynamic, os !== undefined);
  return {
    format: 'elf',
    kind: kindOf(elf, interpreter, dynamic),
    cpus: [cpu],
    os,
    interpreter,
    ...libc,
    ...(cpu === 'arm' && (await armFacts(elf, interpreter))),
    ...(cpu.startsWith('riscv') && { floatAbi: RISCV_FLOAT_ABIS[(elf.flags >> 1) & 3] }),
    ...(elf.type === ET.REL && !isLinkedWithPrograms(elf) && { floatAbi: undefined }),
    ...(dynamic && symbolFacts(elf)),
    alignment: libc.libc === 'glibc' ? undefined : smallAlignment(elf),
    linking: linkingOf(dynamic),
  };
}

/** Data passes no floats. Nor do the modules of Linux and GRUB, which are soft-float on every system. */
function isLinkedWithPrograms(elf: Elf): boolean {
  const hasCode = elf.sections.some(({ flags, size }) => flags & SHF_EXECINSTR && size > 0);
  return hasCode && !hasSection(elf, '.modinfo', '.module_license');
}

function smallAlignment({ segments, wordSize }: Elf): number | undefined {
  const loaded = segments.filter(({ type }) => type === PT.LOAD);
  const least = loaded.reduce((low, { alignment }) => Math.min(low, alignment), LARGE_PAGE);
  return wordSize === 8 && least < LARGE_PAGE ? least : undefined;
}

/** A file of split debug information keeps its program's headers, which point at code that is not there. */
function isDebugInfo({ sections }: Elf): boolean {
  const code = sections.filter(({ flags }) => flags & SHF_EXECINSTR);
  return code.length > 0 && code.every(({ type }) => type === SHT.NOBITS);
}

function readInterpreter({ segments, bytes }: Elf): string | undefined {
  const segment = segments.find(({ type, size }) => type === PT.INTERP && size > 0);
  return segment && cString(bytes.read(segment.offset, Math.min(segment.size, 4096)));
}

function osByNote({ segments, bytes }: Elf): string | undefined {
  for (const { offset, size } of segments.filter(({ type, size }) => type === PT.NOTE && size > 0).slice(0, 8)) {
    const owner = OS_NOTE.exec(bytes.read(offset, Math.min(size, 256)).toString('latin1'))?.[1];
    if (owner) return owner.toLowerCase();
  }
  return undefined;
}

function kindOf(elf: Elf, interpreter: string | undefined, dynamic: Dynamic | undefined): Binary['kind'] {
  if (elf.type !== ET.DYN) return elf.type === ET.EXEC ? 'executable' : 'object';
  if (dynamic?.program) return 'executable';
  // Some libraries, glibc's among them, have an interpreter so that they can print their version.
  if (interpreter !== undefined) return dynamic?.soname === undefined ? 'executable' : 'library';
  return !dynamic && elf.entry !== 0 ? 'executable' : 'library';
}
