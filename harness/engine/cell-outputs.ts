import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { EnvironmentError } from '../basics/errors.js';
import { matchesGlob } from '../basics/glob.js';
import { getOrMake, isNew } from '../basics/maps.js';
import { fileName } from '../basics/paths.js';
import type { Layout } from '../bazel/build.js';
import type { Finding } from '../model/finding.js';
import type { Cell } from '../matrix/cell.js';
import type { PendingRun } from '../report/model.js';
import type { Environment } from '../model/run-outcome.js';
import type { TestResult } from '../model/tests.js';
import type { RunExpectation } from '../scenario/expectation.js';
import type { Judgement } from '../verdict/judgement.js';
import { concerns } from '../verdict/verdict.js';
import type { RunContext } from './context.js';
import { reasonOf } from './cell-results.js';
import { packOutput } from '../outputs/pack.js';
import { runOutput } from '../outputs/run.js';

/** What became of a cell's built outputs. */
export interface Runs {
  /** For each expectation, the labels that ran. */
  done: Map<RunExpectation, Set<string>>;
  findings: Finding[];
  ranOn?: Environment;
  pending: PendingRun[];
  tests: TestResult[];
  /** Why some could not run here, each with its remedy on a second line. */
  missing: { check: 'run' | 'test'; reason: string }[];
  fault?: string;
}

/** Runs each output that can run here, and leaves the others in tars for `finish`. */
export async function runOutputs(
  cell: Cell,
  outputs: { label: string; run: RunExpectation; layout: Layout }[],
  judgement: Judgement,
  { options, out, step }: RunContext,
): Promise<Runs> {
  const runs: Runs = { done: new Map(), findings: [], pending: [], tests: [], missing: [] };
  const launch = { runner: options.runner ?? 'host', signal: options.signal, onProgress: step };
  const packed = new Set<string>();
  for (const { label, run, layout } of outputs) {
    const output = { label, ...layout };
    try {
      const result = options.depth === 'build' ? undefined : await runOutput(output, cell.target, run, launch);
      if (result?.ran) {
        getOrMake(runs.done, run, () => new Set()).add(label);
        runs.findings.push(...result.findings);
        runs.ranOn = result.ranOn;
        continue;
      }
      if (result && runs.missing.length === 0)
        runs.missing.push({ check: 'run', reason: `${label} cannot run here: ${result.reason}.\n${result.remedy}` });
      const digest = createHash('sha256').update(`${cell.id} ${label}`).digest('hex').slice(0, 12);
      const archive = `pending/${fileName(label)}-${digest}.tar`;
      if (isNew(packed, archive)) await packOutput(output, join(out, archive));
      const covers = coversOf(judgement, 'run', label);
      runs.pending.push({ label, archive, executable: layout.executable, platform: cell.target, run, ...covers });
    } catch (error) {
      if (!(error instanceof EnvironmentError) || options.signal?.aborted) throw error;
      runs.fault ??= reasonOf(error);
    }
  }
  return runs;
}

/** The entries of the scenario that `finish` needs to judge a finding of `check` on `label`. */
export function coversOf(
  { open, allow }: Judgement,
  check: string,
  label: string,
): Pick<PendingRun, 'fails' | 'allow'> {
  const fails = open.find(({ entry }) => concerns(entry, { label }) && matchesGlob(entry.fails.check, check))?.entry
    .fails;
  return { ...(fails && { fails }), ...(allow.length > 0 && { allow }) };
}
