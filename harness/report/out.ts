import { randomUUID } from 'node:crypto';
import { mkdir, rename, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { EnvironmentError, messageOf, UsageError } from '../basics/errors.js';

const BAD_PLACE = new Set([
  'EACCES',
  'EEXIST',
  'EISDIR',
  'ELOOP',
  'ENAMETOOLONG',
  'ENOENT',
  'ENOTDIR',
  'EPERM',
  'EROFS',
]);

export interface OutFile {
  /** Relative to `--out`. */
  path: string;
  write(destination: string): Promise<void>;
}

/** Puts files into `out`. None takes its name until all are complete, so a full disk leaves the old ones whole. */
export async function writeIntoOut(out: string, files: OutFile[]): Promise<void> {
  const drafts = files.map((file) => ({ ...file, draft: join(out, `${file.path}.${randomUUID().slice(0, 8)}.tmp`) }));
  try {
    await mkdir(out, { recursive: true });
    for (const { draft, write } of drafts) {
      await mkdir(dirname(draft), { recursive: true });
      await write(draft);
    }
    for (const { draft, path } of drafts) await rename(draft, join(out, path));
  } catch (error) {
    await Promise.allSettled(drafts.map(({ draft }) => rm(draft, { force: true })));
    const { code } = error as NodeJS.ErrnoException;
    if (code === undefined) throw error;
    const message = `The report cannot be written into ${out}: ${messageOf(error)}`;
    throw BAD_PLACE.has(code)
      ? new UsageError(message, 'Give --out a folder that you may write to.', { cause: error })
      : new EnvironmentError(message, 'Free some space on that disk, or give --out another.', { cause: error });
  }
}
