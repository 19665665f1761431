import type { Report } from '../report/model.js';
import type { RunOptions } from '../engine/options.js';
import { withTemporaryFolder } from '../outputs/stage.js';
import type { Plan } from '../engine/plan.js';
import { runPlan } from '../engine/run.js';

/** For those who want only the verdicts: with no `out`, the report's files go to a temporary folder, and are dropped. */
export async function runAside(plan: Plan, options: RunOptions): Promise<Report> {
  if (options.out !== undefined) return runPlan(plan, options);
  const report = await withTemporaryFolder((out) => runPlan(plan, { ...options, out }));
  return { ...report, cells: report.cells.map((cell) => ({ ...cell, log: undefined, pending: undefined })) };
}
