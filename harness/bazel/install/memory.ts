import { createHash, randomBytes } from 'node:crypto';
import { mkdirSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { cachePath } from '../../basics/folders.js';

export function digestOf(parts: string[]): string {
  return createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 16);
}

function fileOf(question: string[]): string {
  return cachePath('bazel', 'known', digestOf(question));
}

/** The answer that an earlier run gave to `remember`, unless it is older than `maxAgeMs`. */
export function recall(question: string[], maxAgeMs = Infinity): string | undefined {
  const file = fileOf(question);
  try {
    return Date.now() - statSync(file).mtimeMs > maxAgeMs ? undefined : readFileSync(file, 'utf8') || undefined;
  } catch {
    return undefined;
  }
}

export function remember(question: string[], answer: string): void {
  const file = fileOf(question);
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeAtomically(file, answer);
  } catch {
    // Forgetting only costs time.
  }
}

/** Changes whenever the file does. */
export function stampOf(file: string): string {
  const stats = statSync(file, { throwIfNoEntry: false });
  return [file, stats?.mtimeMs, stats?.size].join();
}

export function writeAtomically(file: string, text: string): void {
  const draft = `${file}.${randomBytes(4).toString('hex')}`;
  writeFileSync(draft, text);
  renameSync(draft, file);
}
