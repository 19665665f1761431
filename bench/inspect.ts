// `inspect` on one folder with many native files, against another build of the tool.
import { spawnSync } from 'node:child_process';
import {
  appendFileSync,
  chmodSync,
  closeSync,
  copyFileSync,
  existsSync,
  mkdirSync,
  openSync,
  readdirSync,
  readSync,
  statSync,
} from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { attempt } from '../harness/basics/errors.js';
import { CLI, type Part } from './rig.js';

const FILES = 40_000;
const SOURCES = '/usr';
const FOLDERS = ['bin', 'sbin', 'lib', 'libexec'];
/** So that the copies fit in memory, and the disk is not measured. A file between the two sizes is copied once. */
const LARGEST = { repeated: 2 * 2 ** 20, once: 32 * 2 ** 20 };

function isNative(path: string): boolean {
  const [file, head] = [openSync(path, 'r'), Buffer.alloc(4)];
  readSync(file, head);
  closeSync(file);
  return head.toString('latin1') === '\x7fELF' || head.toString('latin1', 0, 2) === 'MZ';
}

function nativeFilesUnder(folder: string): string[] {
  return (attempt(() => readdirSync(folder, { withFileTypes: true })) ?? []).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return nativeFilesUnder(path);
    return entry.isFile() && attempt(() => isNative(path)) ? [path] : [];
  });
}

/** Copies this machine's programs and libraries again and again, each time in their own folders. No two are equal. */
export function copyNativeFiles(folder: string, wanted: number): void {
  const sources = FOLDERS.flatMap((name) => nativeFilesUnder(join(SOURCES, name))).sort();
  for (let round = 0, made = 0; made < wanted; round++) {
    const chosen = sources.filter((path) => statSync(path).size <= (round === 0 ? LARGEST.once : LARGEST.repeated));
    if (chosen.length === 0) throw new Error(`${SOURCES} has no ELF or PE files to copy.`);
    for (const source of chosen.slice(0, wanted - made)) {
      const copy = join(folder, `copy${round}`, relative(SOURCES, source));
      mkdirSync(dirname(copy), { recursive: true });
      copyFileSync(source, copy);
      chmodSync(copy, 0o644);
      appendFileSync(copy, String(made++));
    }
  }
}

/** User and system time, of all threads. */
function cpuSeconds(cli: string, folder: string): number {
  const hook = `import { writeSync } from 'node:fs';
    process.on('exit', () => writeSync(3, JSON.stringify(process.cpuUsage())));`;
  const node = ['--import', `data:text/javascript,${encodeURIComponent(hook)}`];
  const { status, output } = spawnSync(process.execPath, [...node, cli, 'inspect', folder], {
    stdio: ['ignore', 'ignore', 'pipe', 'pipe'],
    encoding: 'utf8',
  });
  if (status !== 0) throw new Error(`${cli} inspect gave ${status}:\n${output[2]}`);
  const { user, system } = JSON.parse(output[3]!) as NodeJS.CpuUsage;
  return (user + system) / 1e6;
}

/** `other` is the `dist/cli.js` of the build to compare with. The goal is for version 0.2.0. */
export const inspect = (other: string): Part => ({
  sample(rig) {
    const folder = join(rig.scratch, 'native');
    if (!existsSync(folder)) copyNativeFiles(folder, FILES);
    return { other: cpuSeconds(other, folder), seconds: cpuSeconds(CLI, folder) };
  },
  rows: [['`inspect` on 40,000 native files, CPU time', 'seconds', 'the other build', 'other', 0.33]],
});
