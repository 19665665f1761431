import type { Machine, Platform } from './platform.js';

const UBUNTU = { os: 'linux', libc: 'glibc', glibc: '2.39' } as const;
const RASPBERRY_PI_OS = { os: 'linux', libc: 'glibc', glibc: '2.36' } as const;

function row(name: string, facts: Machine & Pick<Platform, 'runsOn'>): Platform {
  return { name, base: name, ...facts, constraints: [], vars: {} };
}

/** The platforms that every scenario may name. */
export const CATALOGUE: Platform[] = [
  row('ubuntu-x86_64', { ...UBUNTU, cpu: 'x86_64', runsOn: 'ubuntu-24.04' }),
  row('ubuntu-aarch64', { ...UBUNTU, cpu: 'aarch64', runsOn: 'ubuntu-24.04-arm' }),
  row('macos-arm64', { os: 'macos', cpu: 'aarch64', runsOn: 'macos-15' }),
  row('macos-x86_64', { os: 'macos', cpu: 'x86_64', runsOn: 'macos-15-intel' }),
  row('windows-x86_64', { os: 'windows', cpu: 'x86_64', runsOn: 'windows-2025' }),
  row('windows-arm64', { os: 'windows', cpu: 'aarch64', runsOn: 'windows-11-arm' }),
  row('alpine-x86_64', { os: 'linux', cpu: 'x86_64', libc: 'musl' }),
  row('rpi-aarch64', { ...RASPBERRY_PI_OS, cpu: 'aarch64' }),
  row('rpi-armv7', { ...RASPBERRY_PI_OS, cpu: 'armv7', floatAbi: 'hard' }),
  row('rpi-armv6', { ...RASPBERRY_PI_OS, cpu: 'aarch32', armLevel: 6, floatAbi: 'hard' }),
  row('rpi4-baremetal', { os: 'none', cpu: 'aarch64' }),
];

const OS_ALIASES = new Map([
  ['osx', 'macos'],
  ['darwin', 'macos'],
  ['win32', 'windows'],
]);

const CPU_ALIASES = new Map([
  ['arm64', 'aarch64'],
  ['amd64', 'x86_64'],
  ['x64', 'x86_64'],
  ['x86-64', 'x86_64'],
  // In `@platforms`, `arm` is an alias of `aarch32`.
  ['arm', 'aarch32'],
  ['ia32', 'x86_32'],
  ['x86', 'x86_32'],
  ['386', 'x86_32'],
]);

/** The `@platforms//os` name for an os as Bazel, Node, Go or a user spells it. */
export function canonicalOs(os: string): string {
  return OS_ALIASES.get(os.toLowerCase()) ?? os.toLowerCase();
}

/** The `@platforms//cpu` name for a cpu as Bazel, Node, Go or a user spells it. */
export function canonicalCpu(cpu: string): string {
  return CPU_ALIASES.get(cpu.toLowerCase()) ?? cpu.toLowerCase();
}

function spellingFree(name: string): string {
  return name
    .toLowerCase()
    .replace(/-(amd64|x64)$/, '-x86_64')
    .replace(/-arm64$/, '-aarch64');
}

/** The catalogue's spelling of one of its names. Any other name comes back as typed. */
export function canonicalName(typed: string): string {
  const wanted = spellingFree(typed);
  return CATALOGUE.find(({ name }) => spellingFree(name) === wanted)?.name ?? typed;
}
