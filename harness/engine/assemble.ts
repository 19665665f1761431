import { REPORT_VERSION, type CellReport, type Report } from '../report/model.js';
import type { SourceWatch } from '../report/origin.js';
import { unappliedExpectations, unappliedFinding } from '../report/unapplied.js';
import type { Scenario } from '../scenario/scenario.js';
import { cover } from '../verdict/verdict.js';
import type { Plan } from './plan.js';

/** The run's report, with what shows only once every cell has ended. `results` are in the order of the plan's cells. */
export async function assembleReport(
  { cells, allCells }: Plan,
  scenarios: Scenario[],
  results: CellReport[],
  sources: SourceWatch,
): Promise<Report> {
  const reports = new Map<string, CellReport>();
  for (const [index, result] of results.entries()) {
    reports.set(result.id, { ...result, ...(await sources.ofCell(cells[index]!.workspace, result.rcFiles)) });
  }
  // With no `when`, an entry asks for no cell in particular. Only the gate insists on that one.
  for (const { entry, cells: selected } of unappliedExpectations(allCells, reports)) {
    for (const { id, allow } of entry.conditional ? selected : []) {
      const [finding] = cover([unappliedFinding(entry)], { allow, fails: [] }).findings;
      const report = reports.get(id)!;
      reports.set(id, {
        ...report,
        findings: [...report.findings, finding!],
        ...(finding!.severity === 'error' && { status: 'fail', reason: null, skip: undefined, failedAt: 'resolve' }),
      });
    }
  }
  return {
    version: REPORT_VERSION,
    ...(await sources.close()),
    scenarios: Object.fromEntries(scenarios.map(({ name, digest }) => [name, { digest }])),
    cells: [...reports.values()],
  };
}
