import { access, chmod, constants, copyFile, mkdir, realpath, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { dir } from 'tmp-promise';
import { EnvironmentError, messageOf } from '../basics/errors.js';
import { inspectFile } from '../binaries/inspect.js';
import type { StagedProgram } from './launch/launcher.js';
import { layOut } from './layout.js';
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

/** Copies an output into the empty `folder`. */
export async function stage(output: BuiltOutput, folder: string, signal?: AbortSignal): Promise<StagedProgram> {
  const { label, executable, workingFolder } = output;
  const [root, scratch] = [join(folder, 'output'), join(folder, 'home')];
  let natives: StagedProgram['natives'];
  try {
    await mkdir(scratch);
    natives = await copy(output, root, signal);
  } catch (cause) {
    signal?.throwIfAborted();
    const remedy = `Check that the build's files are still there, and that there is room in ${dirname(folder)}.`;
    throw new EnvironmentError(`Cannot lay out ${label} to run it: ${messageOf(cause)}`, remedy, { cause });
  }
  await access(join(root, executable), constants.X_OK).catch((cause) => {
    const remedy = 'Set TMPDIR to a folder that is not mounted with noexec.';
    throw new EnvironmentError(`Programs may not run from ${dirname(folder)}.`, remedy, { cause });
  });
  const runfiles = /^.*?\.runfiles(?=\/|$)/.exec(workingFolder)?.[0];
  const { text = '' } = await inspectFile(join(root, executable));
  const shebang = /^#! *(\/\S+)/.exec(text)?.[1];
  return { root, scratch, executable, workingFolder, runfiles, shebang, natives };
}

async function copy(output: BuiltOutput, root: string, signal?: AbortSignal): Promise<StagedProgram['natives']> {
  const natives: StagedProgram['natives'] = [];
  const links = new Map<string, string>();
  for (const [path, entry] of await layOut(output)) {
    signal?.throwIfAborted();
    const file = join(root, path);
    if (entry.type === 'link') links.set(path, entry.destination);
    if (entry.type === 'folder') await mkdir(file, { recursive: true });
    if (entry.type !== 'file') continue;
    await mkdir(dirname(file), { recursive: true });
    await (entry.source === null ? writeFile(file, '') : copyFile(entry.source, file, constants.COPYFILE_FICLONE));
    await chmod(file, entry.mode);
    const facts = entry.native ? await inspectFile(file) : undefined;
    if (facts?.kind === 'binary') natives.push(...facts.binaries.map(({ binary }) => ({ path, binary })));
  }
  await makeLinks(root, links);
  return natives;
}
