import type { Binary } from '../binaries/facts.js';

function each<T>(names: string, value: T): [string, T][] {
  return names.split(' ').map((name) => [name, value]);
}

/** The format of native files on each `@platforms//os` that we know. */
export const FORMATS = new Map([
  ...each<Binary['format']>('linux android chromiumos nixos freebsd netbsd openbsd fuchsia haiku qnx none', 'elf'),
  ...each<Binary['format']>('macos ios tvos watchos visionos', 'macho'),
  ...each<Binary['format']>('windows uefi', 'pe'),
]);

export interface Cpu {
  /** The values of `Binary.cpus` that run on it, its own first. */
  runs: string[];
  armLevel?: number;
}

/** Each `@platforms//cpu`, and each architecture of an OCI image, that we know. */
export const CPUS = new Map<string, Cpu>([
  ...each('x86_64', { runs: ['x86_64'] }),
  ...each('x86_32 i386', { runs: ['i386'] }),
  ...each('aarch64 arm64e', { runs: ['aarch64'] }),
  ...each('arm64_32', { runs: ['arm64_32'] }),
  ...each('aarch32', { runs: ['arm'] }),
  ...each('armv6 armv6-m', { runs: ['arm'], armLevel: 6 }),
  ...each('armv7 armv7k armv7-m armv7e-m armv7e-mf', { runs: ['arm'], armLevel: 7 }),
  ...each('armv8-m cortex-r52', { runs: ['arm'], armLevel: 8 }),
  // Rulesets used `ppc` for every PowerPC before the other names existed.
  ...each('ppc', { runs: ['ppc64', 'ppc64le', 'ppc32'] }),
  ...each('ppc32', { runs: ['ppc32'] }),
  ...each('ppc64', { runs: ['ppc64'] }),
  ...each('ppc64le', { runs: ['ppc64le'] }),
  ...each('riscv32', { runs: ['riscv32'] }),
  ...each('riscv64', { runs: ['riscv64'] }),
  ...each('s390x', { runs: ['s390x'] }),
  ...each('mips64 mips64le', { runs: ['mips64'] }),
  ...each('loongarch64 loong64', { runs: ['loongarch64'] }),
]);

/** Code that a program hands to a virtual machine, the kernel or a coprocessor. It is at home on any machine. */
export const GUEST_CPUS = new Set(['cil', 'bpf', 'cuda', 'amdgpu', 'intelgt', 'hexagon', 'none']);
