import type { Binary, ImagePlatform } from '../binaries/facts.js';
import { getOrMake } from '../basics/maps.js';
import { compareVersions } from '../basics/versions.js';
import { canonicalCpu, canonicalOs, CATALOGUE } from './catalogue.js';
import { CPUS, FORMATS, GUEST_CPUS, type Cpu } from './native-code.js';
import type { Machine, Platform } from './platform.js';

/** Why a binary cannot run on a machine. It reads as "the file is `is`; the machine needs `needs`". */
export interface Misfit {
  reason: 'format' | 'cpu' | 'arm-level' | 'float-abi' | 'libc' | 'glibc-version';
  is: string;
  needs: string;
}

const FORMAT_NAMES = { elf: 'ELF', macho: 'Mach-O', pe: 'PE' };

/** Whether we know this os and cpu. Otherwise a binary may get no misfit although it cannot run there. */
export function canJudge({ os, cpu }: Machine): boolean {
  return isWebAssembly(cpu) || (FORMATS.has(canonicalOs(os)) && CPUS.has(canonicalCpu(cpu)));
}

const isWebAssembly = (cpu: string): boolean => /^wasm(32|64)?$/.test(cpu);

/** All of a native file that bears on where it fits. Thousands of files are of a few dozen sorts. */
type Sort = Omit<Binary, 'linking' | 'pythonModules' | 'wantsRuntime' | 'offersRuntime'>;

const sorts = new Map<string, Sort>();
const sortsOfFiles = new WeakMap<Binary, Sort>();
const misfits = new WeakMap<Machine, Map<Sort, Misfit | undefined>>();

function sortOf(binary: Binary): Sort {
  const sort = {
    ...binary,
    linking: undefined,
    pythonModules: undefined,
    wantsRuntime: undefined,
    offersRuntime: undefined,
  };
  return getOrMake(sorts, JSON.stringify(sort), () => sort);
}

/** The first reason why `binary` cannot run on `machine`, if there is one. */
export function misfit(binary: Binary, machine: Machine): Misfit | undefined {
  // Not `getOrMake`, which is slow where a large folder comes a million times.
  let [sort, known] = [sortsOfFiles.get(binary), misfits.get(machine)];
  if (!sort) sortsOfFiles.set(binary, (sort = sortOf(binary)));
  if (!known) misfits.set(machine, (known = new Map()));
  if (!known.has(sort)) known.set(sort, firstMisfit(sort, machine));
  return known.get(sort);
}

function firstMisfit(binary: Sort, declared: Machine): Misfit | undefined {
  const machine = withAbiFacts(declared);
  const os = canonicalOs(machine.os);
  const format = FORMATS.get(os);
  if (binary.cpus.every((each) => GUEST_CPUS.has(each))) return undefined;
  const is = heading(binary);
  if (isWebAssembly(machine.cpu)) return { reason: 'format', is, needs: 'WebAssembly' };
  if (!format) return undefined;
  const cpu = CPUS.get(canonicalCpu(machine.cpu));
  const needs = `${FORMAT_NAMES[format]} ${cpuName(format, cpu?.runs[0] ?? machine.cpu)}`;

  // Boot loaders, and Linux kernels too, are PE files that the firmware starts, whatever the os.
  if (binary.os !== 'uefi' && binary.format !== format) return { reason: 'format', is, needs };
  if (isForAnotherOs(binary, os)) return { reason: 'format', is, needs: `${needs} for ${os}` };
  if (binary.macos && !binary.os && os !== 'macos')
    return { reason: 'format', is: `${is} for macos`, needs: `${needs} for ${os}` };
  if (cpu && !binary.cpus.some((each) => runs(os, cpu, each, binary))) return { reason: 'cpu', is, needs };
  if (binary.simulator !== undefined && machine.simulator !== undefined && binary.simulator !== machine.simulator) {
    return { reason: 'format', is, needs: `${needs} for ${os}${machine.simulator ? ' simulator' : ''}` };
  }
  if (binary.microcontroller === false && /^armv.*-mf?$/.test(machine.cpu)) {
    return { reason: 'cpu', is: `${is} for Cortex-A`, needs: `${needs} for Cortex-M` };
  }
  if (binary.format !== 'elf') return undefined;
  return levelMisfit(binary, machine, cpu, is) ?? linkMisfit(binary, { ...machine, os }, is, needs);
}

/** A scenario has no keys for these, so a platform takes them from the row of the catalogue that it is based on. */
export function withAbiFacts(machine: Machine & Pick<Platform, 'base'>): Machine {
  const row = CATALOGUE.find(({ name, cpu }) => name === machine.base && cpu === machine.cpu);
  // Every Linux distribution for RISC-V is lp64d.
  const isRiscv = machine.cpu === 'riscv64' && machine.os === 'linux' && machine.libc;
  return { armLevel: row?.armLevel, floatAbi: isRiscv ? 'hard' : row?.floatAbi, ...machine };
}

function isForAnotherOs({ os: marked, libc }: Sort, os: string): boolean {
  if (marked === undefined || marked === os || marked === 'uefi' || os === 'none') return false;
  // Android's kernel is Linux, so its static programs run there.
  return marked !== 'android' || libc !== undefined;
}

function runs(os: string, cpu: Cpu, code: string, { kind, libc }: Sort): boolean {
  if (code !== 'i386' || !cpu.runs.includes('x86_64')) return cpu.runs.includes(code);
  // Windows comes with the 32-bit libraries. Linux comes with the 32-bit system calls alone.
  return os === 'windows' || (os === 'linux' && kind === 'executable' && libc === undefined);
}

function levelMisfit({ armLevel }: Sort, machine: Machine, cpu: Cpu | undefined, is: string): Misfit | undefined {
  const highest = cpu?.armLevel ?? machine.armLevel;
  if (!cpu || armLevel === undefined || highest === undefined || armLevel <= highest) return undefined;
  return { reason: 'arm-level', is, needs: `ELF ARMv${highest} or lower` };
}

function linkMisfit(binary: Sort, machine: Machine, is: string, needs: string): Misfit | undefined {
  const { interpreter, libc, glibc, floatAbi } = binary;
  if (machine.os === 'none') {
    if (interpreter)
      return { reason: 'libc', is: `${is}, loaded by ${interpreter}`, needs: `${needs} with no interpreter` };
    return libc && { reason: 'libc', is: `${is}, ${linkage(binary)}`, needs: `${needs}, static` };
  }
  if (libc && machine.libc && libc !== machine.libc) {
    return { reason: 'libc', is: `${is}, ${linkage(binary)}`, needs: `${needs}, static or ${machine.libc}` };
  }
  if (machine.os === 'android' && (libc === 'glibc' || libc === 'musl')) {
    return { reason: 'libc', is: `${is}, ${linkage(binary)}`, needs: `${needs}, static or Android's libc` };
  }
  // A static program passes floats to nothing but itself.
  const shared = libc !== undefined || binary.kind !== 'executable';
  if (shared && floatAbi && machine.floatAbi && floatAbi !== machine.floatAbi) {
    return {
      reason: 'float-abi',
      is: `${is}, ${floatAbi}-float`,
      needs: `${needs}, ${binary.kind === 'object' ? '' : 'static or '}${machine.floatAbi}-float`,
    };
  }
  if (glibc && machine.glibc && machine.libc !== 'musl' && compareVersions(glibc, machine.glibc) > 0) {
    return { reason: 'glibc-version', is: `${is}, glibc ${glibc}`, needs: `${needs}, glibc ${machine.glibc} or older` };
  }
  return undefined;
}

/** Such as `Mach-O arm64` or `ELF ARMv7, hard-float, glibc 2.34`. */
export function describeBinary(binary: Binary): string {
  return [heading(binary), binary.floatAbi && `${binary.floatAbi}-float`, linkage(binary)].filter(Boolean).join(', ');
}

function heading({ format, cpus, armLevel, os, simulator }: Sort): string {
  const names = armLevel ? `ARMv${armLevel}` : cpus.map((cpu) => cpuName(format, cpu)).join(' + ');
  return `${FORMAT_NAMES[format]} ${cpus.length > 1 ? `universal (${names})` : names}${os ? ` for ${os}` : ''}${simulator ? ' simulator' : ''}`;
}

/** Each system's own word for the cpu. */
function cpuName(format: Binary['format'], cpu: string): string {
  if (cpu === 'aarch64' && format !== 'elf') return 'arm64';
  return cpu === 'arm' ? 'ARM' : cpu === 'cil' ? '.NET' : cpu;
}

function linkage({ format, kind, libc, glibc, interpreter }: Sort): string | undefined {
  if (libc === 'other') return interpreter ? `loaded by ${interpreter}` : 'another libc';
  if (libc) return glibc ? `${libc} ${glibc}` : libc;
  return format === 'elf' && kind === 'executable' ? 'static' : undefined;
}

/** The machine that an image's config describes. Images spell cpus as Go does. */
export function imageMachine({ os, architecture, variant, libc, glibc }: ImagePlatform): Machine {
  const cpu = canonicalCpu(architecture);
  const level = cpu === 'aarch32' ? Number(/^v?(\d)/.exec(variant ?? '')?.[1]) : NaN;
  return {
    os: canonicalOs(os),
    cpu: level === 7 ? 'armv7' : cpu,
    ...(level && level !== 7 ? { armLevel: level } : {}),
    ...(libc && { libc }),
    ...(glibc && { glibc }),
  };
}
