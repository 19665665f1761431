import { EXIT, UsageError } from '../../basics/errors.js';
import { planCells } from '../../engine/plan.js';
import { planJobs } from '../../matrix/jobs.js';
import type { Selectors } from '../../matrix/select.js';
import { renderPlanJson, renderPlanText } from '../../render/plan.js';
import { loadScenarios } from '../../scenario/load.js';
import { print } from '../streams.js';

interface PlanFlags extends Selectors {
  format: 'text' | 'json' | 'github';
  groupBy?: string[];
}

export async function plan(paths: string[], flags: PlanFlags): Promise<number> {
  const { format, groupBy } = flags;
  if (groupBy && format !== 'github') {
    throw new UsageError(`--group-by splits GitHub's jobs, and --format ${format} has none.`, 'Add --format github.');
  }
  const { cells, allCells } = planCells(await loadScenarios(paths), flags);
  // On one line, so that it can be appended to $GITHUB_OUTPUT.
  if (format === 'github') await print(`${JSON.stringify({ include: planJobs(cells, groupBy ?? [], allCells) })}\n`);
  else await print(format === 'json' ? renderPlanJson(cells) : renderPlanText(cells));
  return EXIT.ok;
}
