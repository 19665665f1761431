// The process that `ClassCache.train` starts. Nobody waits for it, or reads what it says.
import { existsSync, mkdtempSync } from 'node:fs';
import { copyFile } from 'node:fs/promises';
import { constants, setPriority, tmpdir } from 'node:os';
import { join } from 'node:path';
import { writeAtomically } from '../basics/atomic.js';
import { attempt } from '../basics/errors.js';
import { cachePath } from '../basics/folders.js';
import { memoryFile, remember } from '../bazel/install/memory.js';
import { trainingOf, UNSUPPORTED, type Training } from '../bazel/server/class-cache.js';
import { removeTree } from '../commands/clean/remove.js';
import { train } from '../commands/train.js';

const LIMIT_MS = 600_000;

const { installation, file } = JSON.parse(process.argv[2]!) as Training;
const [cache, scratch] = [cachePath(), mkdtempSync(join(tmpdir(), 'tm-train-'))];
attempt(() => setPriority(constants.priority.PRIORITY_LOW));

const stop = new AbortController();
setTimeout(() => stop.abort(), LIMIT_MS).unref();
process.once('SIGTERM', () => stop.abort());
// After `clean`, nothing may come back.
const request = memoryFile(trainingOf(file));
setInterval(() => existsSync(request) || stop.abort(), 200).unref();

try {
  // With a cache of its own, it holds nothing that a run or `clean` would have to leave alone.
  process.env.TOOLCHAIN_MATRIX_CACHE = scratch;
  const made = await train(installation, scratch, stop.signal);
  process.env.TOOLCHAIN_MATRIX_CACHE = cache;
  stop.signal.throwIfAborted();
  await (made ? writeAtomically([file, (draft) => copyFile(made, draft)]) : remember(trainingOf(file), UNSUPPORTED));
} finally {
  removeTree(scratch);
}
