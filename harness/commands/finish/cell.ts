import { join } from 'node:path';
import { EnvironmentError } from '../../basics/errors.js';
import type { Finding } from '../../model/finding.js';
import { depthToCheck } from '../../model/unchecked.js';
import { fileBeside } from '../../report/beside.js';
import type { CellReport, PendingRun } from '../../report/model.js';
import { uncheckedOf } from '../../report/unchecked.js';
import type { LaunchOptions } from '../../outputs/launch/launcher.js';
import { lackFor } from '../../outputs/launch/launchers.js';
import { cover, unmetFails } from '../../verdict/verdict.js';
import { runOutput, type RunResult } from '../../outputs/run.js';
import { withTemporaryFolder } from '../../outputs/stage.js';
import { unpackOutput } from '../../outputs/unpack.js';

/** The cell once those of its outputs have run that can run here. `folder` is that of its report. */
export async function finishCell(cell: CellReport, folder: string, options: LaunchOptions): Promise<CellReport> {
  const ran = new Map<PendingRun, Finding[]>();
  let { ranOn } = cell;
  let failure: EnvironmentError | undefined;
  for (const pending of cell.pending ?? []) {
    try {
      const result = await runPending(pending, folder, options);
      if (result.ran) {
        ran.set(pending, result.findings);
        ranOn = result.ranOn;
      } else options.onProgress?.(`${pending.label} still waits: ${result.reason}. ${result.remedy}`);
    } catch (error) {
      if (options.signal?.aborted) break;
      if (!(error instanceof EnvironmentError)) throw error;
      failure ??= error;
    }
  }
  const finished = ran.size > 0 ? { ...withResults(cell, ran), ranOn } : cell;
  if (!failure || finished.status === 'fail') return finished;
  return { ...finished, status: 'error', reason: `${failure.message}\n${failure.remedy}` };
}

async function runPending(pending: PendingRun, folder: string, options: LaunchOptions): Promise<RunResult> {
  const { label, archive, platform, run } = pending;
  // Asked first, since a machine that could not run it anyway has no need of its tar.
  const lack = await lackFor(platform, options);
  if (lack) return { ran: false, ...lack };
  const tar = await fileBeside(folder, archive);
  if (tar === undefined) {
    throw new EnvironmentError(
      `The tar with ${label} is missing: there is no ${join(folder, archive)} beside its report.`,
      "Pass on the build's whole `--out` folder, or build the cell again.",
    );
  }
  return withTemporaryFolder(async (unpacked) =>
    runOutput({ ...(await unpackOutput(tar, unpacked, options.signal)), label }, platform, run, options),
  );
}

function withResults(cell: CellReport, ran: Map<PendingRun, Finding[]>): CellReport {
  const waiting = (cell.pending ?? []).filter((pending) => !ran.has(pending));
  const done = new Set([...ran.keys()].map(({ label }) => label));
  for (const { label } of waiting) done.delete(label);
  const left = uncheckedOf(cell).filter(({ item }) => !(item.kind === 'run' && done.has(item.label)));
  const earlier = cell.findings.filter(({ missing }) => waiting.length > 0 || missing !== 'launcher');
  const findings = [...earlier, ...judge(ran, waiting)];
  const failed = findings.some(({ severity }) => severity === 'error');
  return {
    ...cell,
    ...(failed && { status: 'fail', reason: null }),
    depth: left.some(({ item }) => depthToCheck(item)) ? cell.depth : 'run',
    findings,
    unchecked: left.map(({ text }) => text),
    uncheckedItems: left.map(({ item }) => item),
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
