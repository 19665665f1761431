import { loadScenarios } from '../../scenario/load.js';
import { runMatrix } from '../run-matrix.js';
import type { RunFlags } from '../run-options.js';

export async function run(paths: string[], flags: RunFlags & { out: string }): Promise<number> {
  return runMatrix(await loadScenarios(paths), flags);
}
