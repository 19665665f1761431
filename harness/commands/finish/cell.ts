import { EnvironmentError } from '../../basics/errors.js';
import { groupsOf } from '../../basics/group.js';
import type { Finding } from '../../model/finding.js';
import { depthToCheck } from '../../model/unchecked.js';
import type { CellReport, PendingRun } from '../../report/model.js';
import { uncheckedOf } from '../../report/unchecked.js';
import { cover, unmetFails } from '../../verdict/verdict.js';
import { runPending, type FinishContext, type Finished } from './pending.js';

/** The cell once those of its outputs and tests have run that can run here. */
export async function finishCell(cell: CellReport, context: FinishContext): Promise<CellReport> {
  const done: Finished = { findings: new Map(), tests: [], ranOn: cell.ranOn };
  const all = cell.pending ?? [];
  let failure: EnvironmentError | undefined;
  for (const group of groupsOf(all, (pending) => (pending.test ? pending.archive : String(all.indexOf(pending))))) {
    try {
      await runPending(group, context, done);
    } catch (error) {
      if (context.signal?.aborted) break;
      if (!(error instanceof EnvironmentError)) throw error;
      failure ??= error;
    }
  }
  const finished = done.findings.size > 0 ? withResults(cell, done) : cell;
  if (!failure || finished.status === 'fail') return finished;
  return { ...finished, status: 'error', reason: `${failure.message}\n${failure.remedy}` };
}

function withResults(cell: CellReport, { findings: ran, tests, ranOn }: Finished): CellReport {
  const waiting = (cell.pending ?? []).filter((pending) => !ran.has(pending));
  const keyOf = ({ test, label }: PendingRun) => `${test ? 'test' : 'run'} ${label}`;
  const done = new Set([...ran.keys()].map(keyOf));
  for (const pending of waiting) done.delete(keyOf(pending));
  const left = uncheckedOf(cell).filter(({ item }) => !('label' in item && done.has(`${item.kind} ${item.label}`)));
  const earlier = cell.findings.filter(({ missing }) => waiting.length > 0 || missing !== 'launcher');
  const findings = [...earlier, ...judge(ran, waiting)];
  const failed = findings.some(({ severity }) => severity === 'error');
  const results = new Map(tests.map((result) => [result.label, result]));
  return {
    ...cell,
    ...(failed && { status: 'fail', reason: null, failedAt: cell.failedAt ?? 'run' }),
    depth: left.some(({ item }) => depthToCheck(item)) ? cell.depth : 'run',
    findings,
    unchecked: left.map(({ text }) => text),
    uncheckedItems: left.map(({ item }) => item),
    ranOn,
    ...(cell.tests && { tests: cell.tests.map((test) => results.get(test.label) ?? test) }),
    pending: waiting.length > 0 ? waiting : undefined,
  };
}

/** A `fails` with no label stands on several outputs: one of them meets it, and it is unmet only when all have run. */
function judge(ran: Map<PendingRun, Finding[]>, waiting: PendingRun[]): Finding[] {
  const covered = [...ran].map(([{ label, allow = [], fails }, findings]) => ({
    key: JSON.stringify(fails),
    ...cover(findings, { allow, fails: fails ? [{ label, fails }] : [] }),
  }));
  const excused = new Set([
    ...waiting.map(({ fails }) => JSON.stringify(fails)),
    ...covered.filter(({ unmet }) => unmet.length === 0).map(({ key }) => key),
  ]);
  return covered.flatMap(({ key, findings, unmet }) => [
    ...findings,
    ...(excused.has(key) ? [] : unmet.map((entry) => unmetFails(entry))),
  ]);
}
