import { join } from 'node:path';
import { EnvironmentError } from '../basics/errors.js';
import { groupsOf } from '../basics/group.js';
import type { Batch } from '../bazel/analyse.js';
import { buildTests, type NotStarted } from '../bazel/tests/build.js';
import { testWithBazel } from '../bazel/tests/run.js';
import { machineRemedy } from '../bazel/unstable/machine-faults.js';
import { notBuilt } from '../checks/test.js';
import type { Cell } from '../matrix/cell.js';
import type { Analysed } from '../model/observation.js';
import type { TestSettings } from '../model/tests.js';
import { packTests } from '../outputs/tests/archive.js';
import { uniqueName } from '../outputs/tests/record.js';
import { TestRecorder } from '../outputs/tests/recorder.js';
import { oneCellAtATime, runTests } from '../outputs/tests/run.js';
import { suiteOf } from '../outputs/tests/suite.js';
import type { Judgement } from '../verdict/judgement.js';
import { coversOf, type Runs } from './cell-outputs.js';
import { reasonOf } from './cell-results.js';
import type { RunContext } from './context.js';
import { isTestedByBazel } from './no-verdict.js';

/** Runs a cell's built tests, and leaves those that cannot run here in one tar for `finish`. Adds it all to `runs`. */
export async function runCellTests(
  cell: Cell,
  tests: Analysed[],
  batch: Batch,
  judgement: Judgement,
  context: RunContext,
  runs: Runs,
): Promise<void> {
  const { options, out, step, cellResults } = context;
  const { redact } = cellResults;
  const recorder = new TestRecorder({
    out,
    cell: cell.id,
    platform: cell.target.name,
    total: tests.length,
    redact,
    step,
  });
  const notStarted = ({ label, failure }: NotStarted): void => {
    if (!failure) recorder.addNotRun(label, 'skipped');
    else if (failure.kind !== 'environment') recorder.addNotRun(label, 'not-built', [notBuilt(label, failure.text)]);
    else
      runs.fault ??= `Bazel could not finish ${label}:\n${failure.text}\n${machineRemedy(failure.text) ?? 'Run again.'}`;
  };

  async function withBazel(): Promise<void> {
    step(`Testing ${cell.id}`);
    for await (const test of testWithBazel(batch, cell, tests, recorder.announce)) {
      if ('attempts' in test) await recorder.add(test);
      else notStarted(test);
    }
  }

  async function withoutBazel(): Promise<void> {
    step(`Preparing the tests of ${cell.id}`);
    const builds = await buildTests(batch, cell, tests);
    for (const each of builds) if (!('layout' in each)) notStarted(each);
    const built = builds.filter((each) => 'layout' in each);
    let waiting = suiteOf(built.map(({ label, layout, settings }) => ({ label, settings, output: layout })));
    if (options.depth !== 'build') {
      const launch = { runner: options.runner ?? 'host', signal: options.signal, onProgress: step };
      const notRun = await oneCellAtATime(() => runTests(waiting, cell.target, { ...launch, onTest: recorder.add }));
      waiting = waiting.filter((test) => notRun.has(test));
      const reasons = waiting.map((test) => ({ label: test.label, why: notRun.get(test)! }));
      for (const [{ label, why }, ...others] of groupsOf(reasons, ({ why }) => why.remedy)) {
        const more = others.length > 0 ? ` Nor can ${others.length} more.` : '';
        if (why instanceof EnvironmentError) runs.fault ??= reasonOf(why);
        else
          runs.missing.push({
            check: 'test',
            reason: `${label} cannot run here: ${why.reason}.${more}\n${why.remedy}`,
          });
      }
    }
    if (waiting.length === 0) return;
    const archive = `pending/tests-${uniqueName(cell.id)}.tar`;
    await packTests(
      waiting.map((test) => ({ ...test, settings: withoutSecrets(test.settings, redact) })),
      join(out, archive),
    );
    for (const { label, settings } of waiting) {
      const run = { args: [], exitCode: 0, place: cell.place };
      const covers = coversOf(judgement, 'test', label);
      runs.pending.push({
        label,
        archive,
        executable: settings.binary,
        platform: cell.target,
        run,
        test: true,
        ...covers,
      });
    }
  }

  try {
    await recorder.forgetEarlierRun();
    await (isTestedByBazel(cell, options) ? oneCellAtATime(withBazel) : withoutBazel());
  } catch (error) {
    if (!(error instanceof EnvironmentError) || options.signal?.aborted) throw error;
    runs.fault ??= reasonOf(error);
  } finally {
    // An interrupted cell keeps these too.
    runs.tests = recorder.results;
    runs.findings.push(...recorder.findings);
    runs.ranOn = recorder.ranOn ?? runs.ranOn;
  }
}

/** A tar gets published, so the machine that finishes it must have these variables itself. */
function withoutSecrets(settings: TestSettings, redact: (text: string) => string): TestSettings {
  const entries = Object.entries(settings.env);
  const secret = entries.filter(([, value]) => redact(value) !== value).map(([name]) => name);
  const env = Object.fromEntries(entries.filter(([name]) => !secret.includes(name)));
  return { ...settings, env, inherited: [...settings.inherited, ...secret] };
}
