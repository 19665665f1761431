import type { Depth } from '../basics/depth.js';
import { messageOf } from '../basics/errors.js';
import { formatLocation } from '../basics/source-location.js';
import { expand } from '../matrix/expand.js';
import { headCommit } from '../report/checkout.js';
import { judgeRelease, staleness, type GateResult } from '../report/gate.js';
import { readReports } from '../report/load.js';
import { mergeReports } from '../report/merge.js';
import { loadScenarios } from '../scenario/load.js';

export type { GateResult } from '../report/gate.js';

export interface GateOptions {
  /** Report files, or folders with some. */
  reports: string[];
  /** Scenario files or folders; none for the default ones. */
  scenarios: string[];
  /** Lowers the demand. */
  depth?: Depth;
}

/** Whether HEAD may be released. A bad scenario is an error; a bad report is one more reason to refuse. */
export async function gate(options: GateOptions): Promise<GateResult> {
  const planned = await loadScenarios(options.scenarios);
  const { loaded, mistakes } = await readReports(options.reports);
  const release = {
    head: await headCommit(planned[0]?.folder ?? process.cwd()),
    scenarios: Object.fromEntries(planned.map(({ name, digest }) => [name, { digest }])),
  };
  const judged = judgeRelease({ ...release, reports: loaded, cells: planned.flatMap(expand), depth: options.depth });
  const refusals = mistakes.map(({ place, message, remedy }) => `${formatLocation(place)}: ${message}. ${remedy}`);

  const current = loaded.map(({ report }) => report).filter((report) => staleness(report, release).length === 0);
  let report;
  try {
    if (current.length > 0) report = mergeReports(current);
  } catch (error) {
    refusals.push(`reports: ${messageOf(error)}`);
  }
  const passed = judged.passed && refusals.length === 0;
  return { passed, refusals: [...refusals, ...judged.refusals], waived: judged.waived, report };
}
