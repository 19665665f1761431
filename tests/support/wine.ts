import { mkdirSync, symlinkSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';
import { TEST_CACHE } from './bazel.js';

/**
 * Gives `cache` the Wine prefix that tests keep between runs, since making one is slow. Call the result before
 * `clean`. The prefix has a lock, so tests that run at once may share it.
 */
export function shareWinePrefix(cache: string): () => void {
  const [shared, link] = [join(TEST_CACHE, 'wine'), join(cache, 'wine')];
  for (const folder of [shared, cache]) mkdirSync(folder, { recursive: true });
  symlinkSync(shared, link, 'junction');
  return () => unlinkSync(link);
}
