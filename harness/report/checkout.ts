import { execFile } from 'node:child_process';
import { realpath } from 'node:fs/promises';
import { resolve } from 'node:path';
import { promisify } from 'node:util';
import { pathInside } from './beside.js';
import type { Report } from './model.js';

const OUR_FILES = /^(report\.json|junit\.xml|summary\.md|index\.html|(logs|pending)\/.*)$/;

/** The commit that `folder` is at, and whether its checkout has changes beside what runs wrote into `out`. */
export async function checkoutState(folder: string, out: string[]): Promise<Pick<Report, 'commit' | 'dirty'>> {
  const [top, commit] = await Promise.all([checkoutRoot(folder), headCommit(folder)]);
  if (!top || !commit) return { commit: null, dirty: false };

  const flags = ['--porcelain', '-z', '--no-renames', '--untracked-files=all', '--ignore-submodules=none'];
  const status = await git(folder, 'status', ...flags);
  if (status === undefined) return { commit, dirty: true };

  const [root, sources, outFolders] = await Promise.all([real(top), real(folder), Promise.all(out.map(real))]);
  const isOutput = (entry: string): boolean =>
    outFolders.some((outFolder) => {
      const path = pathInside(outFolder, resolve(root, entry.slice(3)));
      if (path === undefined) return false;
      // `--out .` must not excuse the sources, nor any `--out` a change to a committed file that is not ours.
      return OUR_FILES.test(path) || (entry.startsWith('??') && pathInside(outFolder, sources) === undefined);
    });
  return { commit, dirty: status.split('\0').some((entry) => entry !== '' && !isOutput(entry)) };
}

/** `null` outside a git checkout, and before its first commit. */
export async function headCommit(folder: string): Promise<string | null> {
  return (await git(folder, 'rev-parse', '--verify', 'HEAD'))?.trim() ?? null;
}

export async function checkoutRoot(folder: string): Promise<string | undefined> {
  return (await git(folder, 'rev-parse', '--show-toplevel'))?.replace(/\r?\n$/, '');
}

function real(path: string): Promise<string> {
  return realpath(path).catch(() => resolve(path));
}

async function git(cwd: string, ...args: string[]): Promise<string | undefined> {
  try {
    // Without that option `git status` rewrites the index, and the checkout is not ours to write to.
    const { stdout } = await promisify(execFile)('git', ['--no-optional-locks', ...args], { cwd, maxBuffer: 2 ** 28 });
    return stdout;
  } catch {
    return undefined;
  }
}
