import { join } from 'node:path';
import { EnvironmentError } from '../../basics/errors.js';
import type { Finding } from '../../model/finding.js';
import type { Environment } from '../../model/run-outcome.js';
import type { TestResult } from '../../model/tests.js';
import type { LaunchOptions, MissingCapability } from '../../outputs/launch/launcher.js';
import { missingCapabilityFor } from '../../outputs/launch/launchers.js';
import { runOutput } from '../../outputs/run.js';
import { withTemporaryFolder } from '../../outputs/stage.js';
import { unpackTests } from '../../outputs/tests/archive.js';
import { TestRecorder } from '../../outputs/tests/recorder.js';
import { runTests } from '../../outputs/tests/run.js';
import { unpackOutput } from '../../outputs/unpack.js';
import { fileBeside } from '../../report/beside.js';
import type { PendingRun } from '../../report/model.js';
import { redactor } from '../../report/redact.js';

export interface FinishContext extends LaunchOptions {
  cell: string;
  /** The folder of the report that has the cell, and that of the new report. */
  folder: string;
  out: string;
}

/** What has run of a cell's waiting outputs and tests. */
export interface Finished {
  findings: Map<PendingRun, Finding[]>;
  tests: TestResult[];
  ranOn?: Environment;
}

/** Runs one output, or the tests of one tar, and adds them to `finished`. Throws when the machine fails. */
export async function runPending(
  group: [PendingRun, ...PendingRun[]],
  context: FinishContext,
  finished: Finished,
): Promise<void> {
  const { label, archive, platform, run, test } = group[0];
  const { folder, signal } = context;
  const stillWaits = (what: string, { reason, remedy }: MissingCapability) =>
    context.onProgress?.(`${what} still waits: ${reason}. ${remedy}`);
  const name = group.length > 1 ? `${label} (with ${group.length - 1} more)` : label;
  // Asked first, since a machine that could not run it anyway has no need of its tar.
  const missing = await missingCapabilityFor(platform, context);
  if (missing) return stillWaits(name, missing);
  const tar = await fileBeside(folder, archive);
  if (tar === undefined) {
    throw new EnvironmentError(
      `The tar with ${name} is missing: there is no ${join(folder, archive)} beside its report.`,
      "Pass on the build's whole `--out` folder, or build the cell again.",
    );
  }

  async function finishOutput(unpacked: string): Promise<void> {
    const result = await runOutput({ ...(await unpackOutput(tar!, unpacked, signal)), label }, platform, run, context);
    if (!result.ran) return stillWaits(label, result);
    finished.findings.set(group[0], result.findings);
    finished.ranOn = result.ranOn;
  }

  async function finishTests(unpacked: string): Promise<void> {
    const waiting = new Map(group.map((pending) => [pending.label, pending]));
    const tests = (await unpackTests(tar!, unpacked, signal)).filter((each) => waiting.has(each.label));
    if (tests.length < waiting.size) {
      throw new EnvironmentError(`${tar} does not have all the tests that wait.`, 'Build the cell again.');
    }
    const recorder = new TestRecorder({
      ...{ out: context.out, cell: context.cell, platform: platform.name, total: tests.length },
      ...{ redact: redactor([], process.env), step: context.onProgress },
    });
    try {
      const notRun = await runTests(tests, platform, { ...context, onTest: recorder.add });
      for (const [each, why] of notRun) {
        if (why instanceof EnvironmentError) throw why;
        stillWaits(each.label, why);
      }
    } finally {
      const { results, findings, ranOn } = recorder;
      for (const result of results) {
        const own = findings.filter((finding) => finding.label === result.label);
        finished.findings.set(waiting.get(result.label)!, own);
      }
      finished.tests.push(...results);
      finished.ranOn = ranOn ?? finished.ranOn;
    }
  }

  await withTemporaryFolder(test ? finishTests : finishOutput);
}
