import { whyOfNoCommit } from '../../report/gate/sources.js';
import type { Report } from '../../report/model.js';
import { loadScenarios } from '../../scenario/load.js';
import { runMatrix } from '../run-matrix.js';
import type { RunFlags } from '../run-options.js';
import { tell } from '../streams.js';

export async function run(paths: string[], flags: RunFlags & { out: string }): Promise<number> {
  return runMatrix(await loadScenarios(paths), flags, warnOfOrigin);
}

/** Outside a checkout nobody means to release, so nothing is said there. */
function warnOfOrigin(report: Report): void {
  if (report.commit === null && !report.gitError) return;
  for (const reason of whyOfNoCommit(report)) tell(`The gate will refuse this report: it ${reason}`);
}
