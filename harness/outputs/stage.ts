import { access, chmod, constants, copyFile, mkdir, realpath, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { dir } from 'tmp-promise';
import { EnvironmentError, messageOf } from '../basics/errors.js';
import { isNew } from '../basics/maps.js';
import type { Binary } from '../binaries/facts.js';
import { inspectFile } from '../binaries/inspect.js';
import type { StagedProgram } from './launch/launcher.js';
import { layOut, type FileEntry, type LaidOut } from './layout.js';
import { makeLinks } from './links.js';
import type { BuiltOutput } from './output.js';

/** Lends a new folder to `use`, and removes it afterwards. */
export async function withTemporaryFolder<T>(use: (folder: string) => Promise<T>): Promise<T> {
  const { path } = await dir({ prefix: 'toolchain-matrix', keep: true }).catch((cause) => {
    const remedy = 'Set TMPDIR to a folder that you may write to.';
    throw new EnvironmentError(`Cannot make a temporary folder: ${messageOf(cause)}`, remedy, { cause });
  });
  try {
    return await use(await realpath(path));
  } finally {
    // What a program made undeletable must not cost its verdict.
    await rm(path, { recursive: true, force: true, maxRetries: 3 }).catch(() => {});
  }
}

/** Puts a file at `path`, and gives the binaries in it. */
export type PlaceFile = (entry: FileEntry, path: string) => Promise<Binary[]>;

export const copyInto: PlaceFile = async ({ source, mode, native }, path) => {
  await (source === null ? writeFile(path, '') : copyFile(source, path, constants.COPYFILE_FICLONE));
  await chmod(path, mode);
  const facts = native ? await inspectFile(path) : undefined;
  return facts?.kind === 'binary' ? facts.binaries.map(({ binary }) => binary) : [];
};

/** Copies an output into the empty `folder`. */
export async function stage(output: BuiltOutput, folder: string, signal?: AbortSignal): Promise<StagedProgram> {
  const entries = await layOut(output).catch((cause) => Promise.reject(cannotLayOut(output.label, folder, cause)));
  const folders = { root: join(folder, 'output'), scratch: join(folder, 'home') };
  return stageEntries({ ...output, entries }, folders, copyInto, signal);
}

/** Makes the folders `root`, with the program in it, and `scratch`. */
export async function stageEntries(
  { label, executable, workingFolder, entries }: LaidOut,
  { root, scratch }: Pick<StagedProgram, 'root' | 'scratch'>,
  place: PlaceFile,
  signal?: AbortSignal,
): Promise<StagedProgram> {
  let natives: StagedProgram['natives'];
  try {
    await mkdir(scratch, { recursive: true });
    natives = await write(entries, root, place, signal);
  } catch (cause) {
    signal?.throwIfAborted();
    throw cannotLayOut(label, dirname(root), cause);
  }
  await access(join(root, executable), constants.X_OK).catch((cause) => {
    const remedy = 'Set TMPDIR and TOOLCHAIN_MATRIX_CACHE to folders that are not mounted with noexec.';
    throw new EnvironmentError(`Programs may not run from ${dirname(dirname(root))}.`, remedy, { cause });
  });
  const runfiles = /^.*?\.runfiles(?=\/|$)/.exec(workingFolder)?.[0];
  const isNative = natives.some(({ path }) => path === executable);
  const { text = '' } = isNative ? {} : await inspectFile(join(root, executable));
  const shebang = /^#! *(\/\S+)/.exec(text)?.[1];
  return { root, scratch, executable, workingFolder, runfiles, shebang, natives };
}

/** What a program printed, without our folder, whose name differs on every run and is gone by the time anyone reads it. */
export function withoutStaging(text: string, { root }: StagedProgram): string {
  return text.replaceAll(`${root}/`, '').replaceAll('.emulated-', '');
}

export function cannotLayOut(label: string, folder: string, cause: unknown): EnvironmentError {
  const remedy = `Check that the build's files are still there, and that there is room in ${dirname(folder)}.`;
  return new EnvironmentError(`Cannot lay out ${label} to run it: ${messageOf(cause)}`, remedy, { cause });
}

async function write(entries: LaidOut['entries'], root: string, place: PlaceFile, signal: AbortSignal | undefined) {
  const natives: StagedProgram['natives'] = [];
  const links = new Map<string, string>();
  const folders = new Set<string>();
  for (const [path, entry] of entries) {
    signal?.throwIfAborted();
    const file = join(root, path);
    if (entry.type === 'link') links.set(path, entry.destination);
    if (entry.type === 'folder') await mkdir(file, { recursive: true });
    if (entry.type !== 'file') continue;
    if (isNew(folders, dirname(file))) await mkdir(dirname(file), { recursive: true });
    natives.push(...(await place(entry, file)).map((binary) => ({ path, binary })));
  }
  await makeLinks(root, links);
  return natives;
}
