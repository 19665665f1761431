import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { writeAtomically, type Content } from '../basics/atomic.js';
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
  try {
    await mkdir(out, { recursive: true });
    await writeAtomically(...files.map(({ path, write }): [string, Content] => [join(out, path), write]));
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === undefined) throw error;
    const message = `The report cannot be written into ${out}: ${messageOf(error)}`;
    throw BAD_PLACE.has(code)
      ? new UsageError(message, 'Give --out a folder that you may write to.', { cause: error })
      : new EnvironmentError(message, 'Free some space on that disk, or give --out another.', { cause: error });
  }
}
