import { statSync } from 'node:fs';
import { writeAtomically } from '../../basics/atomic.js';
import { digestOf } from '../../basics/digest.js';
import { attempt } from '../../basics/errors.js';
import { textIn } from '../../basics/files.js';
import { cachePath } from '../../basics/folders.js';

export function memoryFile(question: string[]): string {
  return cachePath('bazel', 'known', digestOf(question, 16));
}

/** The answer that an earlier run gave to `remember`, unless it is older than `maxAgeMs`. */
export function recall(question: string[], maxAgeMs = Infinity): string | undefined {
  const file = memoryFile(question);
  return attempt(() => (Date.now() - statSync(file).mtimeMs > maxAgeMs ? undefined : textIn(file) || undefined));
}

export async function remember(question: string[], answer: string): Promise<void> {
  // Forgetting only costs time.
  await writeAtomically([memoryFile(question), answer]).catch(() => {});
}

/** Changes whenever the file does. */
export function stampOf(file: string): string {
  const stats = statSync(file, { throwIfNoEntry: false });
  return [file, stats?.mtimeMs, stats?.size].join();
}
