import { delimiter, join, resolve } from 'node:path';
import { inspectFile } from '../../binaries/inspect.js';
import { misfit } from '../../platforms/fit.js';
import type { Platform } from '../../platforms/platform.js';
import { installCommand, type Packages } from './packages.js';
import type { Remedy } from './launcher.js';
import { containerRemedy } from './missing-capabilities.js';

interface Abi {
  triplet: string;
  /** The dynamic loader of each libc. */
  glibc: string;
  musl: string;
  /** What puts a glibc in `/usr/<triplet>`. */
  packages: Packages;
}

const debian = (arch: string) => `libc6-${arch}-cross libstdc++6-${arch}-cross libatomic1-${arch}-cross`;
const ARM = { triplet: 'arm-linux-gnueabihf', glibc: '/lib/ld-linux-armhf.so.3', musl: '/lib/ld-musl-armhf.so.1' };

const ABIS: Record<string, Abi> = {
  aarch64: {
    triplet: 'aarch64-linux-gnu',
    glibc: '/lib/ld-linux-aarch64.so.1',
    musl: '/lib/ld-musl-aarch64.so.1',
    packages: { 'apt-get': debian('arm64'), pacman: 'aarch64-linux-gnu-gcc' },
  },
  armv7: { ...ARM, packages: { 'apt-get': debian('armhf') } },
  // Every distribution's armhf libc but Raspberry Pi OS's is ARMv7 code.
  aarch32: { ...ARM, packages: {} },
  x86_64: {
    triplet: 'x86_64-linux-gnu',
    glibc: '/lib64/ld-linux-x86-64.so.2',
    musl: '/lib/ld-musl-x86_64.so.1',
    packages: { 'apt-get': debian('amd64') },
  },
  riscv64: {
    triplet: 'riscv64-linux-gnu',
    glibc: '/lib/ld-linux-riscv64-lp64d.so.1',
    musl: '/lib/ld-musl-riscv64.so.1',
    packages: { 'apt-get': debian('riscv64'), pacman: 'riscv64-linux-gnu-gcc' },
  },
};

export interface Sysroot {
  folder: string;
  /** The newest symbol version of its glibc. */
  glibc?: string;
}

/** The first folder whose dynamic loader (by default the platform's usual one) can itself run on the platform. */
export async function findSysroot(platform: Platform, loader?: string): Promise<Sysroot | undefined> {
  const abi = ABIS[platform.cpu];
  loader ??= abi?.[platform.libc ?? 'glibc'];
  if (loader === undefined) return undefined;
  const named = (process.env.TOOLCHAIN_MATRIX_SYSROOTS ?? '').split(delimiter).filter(Boolean);
  for (const folder of [...named.map((path) => resolve(path)), ...(abi ? [`/usr/${abi.triplet}`] : []), '/']) {
    const binary = (await inspectFile(join(folder, loader))).binaries[0]?.binary;
    if (binary && !misfit(binary, { ...platform, glibc: undefined })) {
      return { folder, glibc: await glibcOf(folder, abi?.triplet ?? '') };
    }
  }
  return undefined;
}

async function glibcOf(folder: string, triplet: string): Promise<string | undefined> {
  for (const libraries of [`lib/${triplet}`, 'lib64', 'lib']) {
    const version = (await inspectFile(join(folder, libraries, 'libc.so.6'))).binaries[0]?.binary.offersGlibc;
    if (version) return version;
  }
  return undefined;
}

export function ownSysrootRemedy(platform: Platform): Remedy {
  const container = containerRemedy(platform);
  return {
    ...container,
    remedy: `${container.remedy} Or set TOOLCHAIN_MATRIX_SYSROOTS to a copy of the root folder of ${platform.name}.`,
  };
}

export function sysrootRemedy(platform: Platform): Remedy {
  const command = platform.libc !== 'musl' && installCommand(ABIS[platform.cpu]?.packages ?? {});
  return command ? { remedy: `Run \`${command}\`.` } : ownSysrootRemedy(platform);
}
