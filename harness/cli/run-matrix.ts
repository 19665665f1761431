import { planCells } from '../engine/plan.js';
import { runPlan } from '../engine/run.js';
import { exitCodeOf } from '../report/exit-code.js';
import type { Report } from '../report/model.js';
import type { Scenario } from '../scenario/scenario.js';
import { withProgress } from './progress.js';
import { runOptionsOf, type RunFlags } from './run-options.js';
import { showReport } from './show-report.js';

/** What `run` and `audit` share. */
export async function runMatrix(
  scenarios: Scenario[],
  flags: RunFlags & { out: string },
  afterwards?: (report: Report) => void,
): Promise<number> {
  const plan = planCells(scenarios, flags);
  const report = await withProgress((watchers) => runPlan(plan, { ...runOptionsOf(flags), ...watchers }));
  await showReport(report, flags.out);
  afterwards?.(report);
  return exitCodeOf(report);
}
