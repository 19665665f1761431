import { machine as kernelCpu } from 'node:os';
import { canonicalCpu, canonicalOs } from './catalogue.js';
import type { Machine } from './platform.js';

let host: Machine | undefined;

/** The machine that this process runs on. */
export function hostMachine(): Machine {
  host ??= { os: canonicalOs(process.platform), cpu: hostCpu(), ...(process.platform === 'linux' && hostLibc()) };
  return host;
}

function hostCpu(): string {
  // Node has one name for every 32-bit ARM level, and one for both byte orders of PowerPC.
  if (process.arch === 'arm') return /^armv[56]/.test(kernelCpu()) ? 'aarch32' : 'armv7';
  if (process.arch === 'ppc64') return kernelCpu() === 'ppc64le' ? 'ppc64le' : 'ppc';
  return canonicalCpu(process.arch);
}

function hostLibc(): Pick<Machine, 'libc' | 'glibc'> {
  const reporter = process.report as NodeJS.ProcessReport & { excludeNetwork?: boolean };
  const { excludeNetwork } = reporter;
  // Otherwise the report looks up the name of every open socket's peer, which can take seconds.
  reporter.excludeNetwork = true;
  const report = reporter.getReport() as { header: { glibcVersionRuntime?: string }; sharedObjects: string[] };
  reporter.excludeNetwork = excludeNetwork ?? false;
  const glibc = report.header.glibcVersionRuntime;
  if (glibc) return { libc: 'glibc', glibc };
  return report.sharedObjects.some((path) => /ld-musl-|libc\.musl-/.test(path)) ? { libc: 'musl' } : {};
}

/** Whether both have the same os, cpu and libc family. An undeclared libc matches any. */
export function sameMachine(a: Machine, b: Machine): boolean {
  return (
    canonicalOs(a.os) === canonicalOs(b.os) &&
    canonicalCpu(a.cpu) === canonicalCpu(b.cpu) &&
    (a.libc === undefined || b.libc === undefined || a.libc === b.libc)
  );
}

/** Such as `linux x86_64 (glibc 2.39)`. */
export function describeMachine({ os, cpu, libc, glibc }: Machine): string {
  if (libc === undefined) return `${os} ${cpu}`;
  return `${os} ${cpu} (${libc === 'glibc' && glibc ? `glibc ${glibc}` : libc})`;
}
