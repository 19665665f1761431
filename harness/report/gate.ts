import { reaches, type Depth } from '../basics/depth.js';
import type { Cell } from '../matrix/cell.js';
import { depthToCheck } from '../model/unchecked.js';
import { finishRunner } from './finish-jobs.js';
import type { LoadedReport } from './load.js';
import { bestCells } from './merge.js';
import type { CellReport, Report } from './model.js';
import { uncheckedOf } from './unchecked.js';

export interface GateQuestion {
  reports: LoadedReport[];
  /** What the scenarios ask for now. */
  cells: Pick<Cell, 'id' | 'exec' | 'target'>[];
  scenarios: Report['scenarios'];
  /** `null` outside a git checkout. */
  head: string | null;
  depth?: Depth;
}

export interface GateResult {
  passed: boolean;
  /** Every reason to refuse, each as `where: what`. */
  refusals: string[];
  /** What is unchecked but let through: by `--depth`, or because no runner can check it. */
  waived: string[];
  /** The merge of the reports that are of this commit and these scenarios. */
  report?: Report;
}

type Objections = Pick<GateResult, 'refusals' | 'waived'>;

/** Whether the reports show all that the scenarios ask for, on this very commit. */
export function judgeRelease(question: GateQuestion): GateResult {
  const { reports, cells, head, depth = 'run' } = question;
  const refusals: string[] = [];
  const waived: string[] = [];
  if (head === null) refusals.push('HEAD: there is no git commit to release. Run the gate in a git checkout.');
  if (cells.length === 0) refusals.push('scenarios: they have no cell, so nothing has been shown.');

  const current: Report[] = [];
  for (const { file, report } of reports) {
    const faults = staleness(report, question);
    refusals.push(...faults.map((fault) => `${file}: ${fault}`));
    if (faults.length === 0) current.push(report);
  }

  // A stale report is refused above. Its cells are still looked at, so that they are not all called missing as well.
  const found = new Map([...bestCells(reports.map(({ report }) => report)), ...bestCells(current)]);
  for (const planned of cells) {
    const objections = judgeCell(planned, found.get(planned.id), depth);
    refusals.push(...objections.refusals.map((text) => `${planned.id}: ${text}`));
    waived.push(...objections.waived.map((text) => `${planned.id}: ${text}`));
  }
  return { passed: refusals.length === 0, refusals, waived };
}

/** Why a report says nothing of what is to be released; empty when it does. */
export function staleness(report: Report, { head, scenarios }: Pick<GateQuestion, 'head' | 'scenarios'>): string[] {
  const faults: string[] = [];
  if (report.commit === null) faults.push('was made outside a git checkout, so it is of no commit. Run it in one.');
  else if (head !== null && report.commit !== head) {
    faults.push(`is of commit ${report.commit.slice(0, 12)}, but HEAD is ${head.slice(0, 12)}. Run it again on HEAD.`);
  }
  if (report.dirty) faults.push('was made from a dirty tree. Commit or ignore what `git status` lists, and run again.');
  const reported = new Set(report.cells.map(({ scenario }) => scenario));
  for (const [name, { digest }] of Object.entries(scenarios)) {
    if (reported.has(name) && report.scenarios[name]?.digest !== digest) {
      faults.push(`the scenario "${name}" has changed since this report was made. Run it again.`);
    }
  }
  return faults;
}

function judgeCell(planned: GateQuestion['cells'][number], cell: CellReport | undefined, demand: Depth): Objections {
  const refuse = (text: string): Objections => ({ refusals: [text], waived: [] });
  if (!cell) return refuse('missing from the reports. Its job was lost, or never ran.');
  const errors = cell.findings.filter(({ severity }) => severity === 'error');
  if (cell.status === 'fail' || (cell.status === 'pass' && errors.length > 0)) {
    const checks = [...new Set(errors.map(({ check }) => check))].join(', ');
    return refuse(errors[0] ? `failed (${checks}): ${errors[0].summary ?? errors[0].message}` : 'failed.');
  }
  if (cell.status === 'error') return refuse(`ended in error: ${cell.reason ?? 'no reason was recorded.'}`);
  if (cell.status === 'skipped') {
    if (cell.skip === 'incompatible') return { refusals: [], waived: [] };
    return refuse(`skipped: ${cell.reason ?? 'no reason was recorded.'}`);
  }
  if (cell.depth === null) return refuse('passed without reaching any depth. Run it again.');
  return judgeDepth(planned, cell, demand);
}

function judgeDepth({ exec, target }: GateQuestion['cells'][number], cell: CellReport, demand: Depth): Objections {
  const objections: Objections = { refusals: [], waived: [] };
  const owe = (depth: Depth, runner: string | undefined, what: string): void => {
    if (runner === undefined) objections.waived.push(`${what}; no GitHub runner can do that.`);
    else if (!reaches(demand, depth)) objections.waived.push(`${what}; waived by --depth ${demand}.`);
    else objections.refusals.push(`${what}; the runner ${runner} can do that.`);
  };

  const built = reaches(cell.depth, 'build');
  const checkedBy = (depth: Depth | undefined): string[] =>
    uncheckedOf(cell).flatMap(({ item, text }) => (depthToCheck(item) === depth ? [text] : []));
  const [toBuild, toRun, others] = [checkedBy('build'), checkedBy('run'), checkedBy(undefined)];
  if (toRun.length === 0) toRun.push(...(cell.pending ?? []).map(({ label }) => `run ${label}`));

  if (toBuild.length > 0) owe('build', exec.runsOn, `reached depth ${cell.depth}, unchecked: ${some(toBuild)}`);
  else if (!built && !stoppedByOwnError(cell)) owe('build', exec.runsOn, 'reached depth resolve, and was not built');
  if (toRun.length > 0) {
    const runner = built || exec.runsOn ? finishRunner(target)?.runsOn : undefined;
    owe('run', runner, `unchecked: ${some(toRun)}`);
  }
  if (others.length > 0) objections.refusals.push(`unchecked: ${some(others)}.`);
  return objections;
}

/** A target with an error, though an expected or allowed one, goes no deeper and owes nothing deeper. */
function stoppedByOwnError({ findings }: CellReport): boolean {
  return findings.some(({ severity, check, coveredBy }) => {
    return severity === 'note' && (coveredBy === 'fails' || check === 'resolves');
  });
}

function some(entries: string[]): string {
  return entries.slice(0, 3).join(', ') + (entries.length > 3 ? ` and ${entries.length - 3} more` : '');
}
