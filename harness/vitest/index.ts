import { describe, test, type TestContext } from 'vitest';
import { checkOptions } from '../commands/check-options.js';
import type { RunOptions } from '../engine/options.js';
import { planCells } from '../engine/plan.js';
import { runAside } from '../commands/run-aside.js';
import type { Selectors } from '../matrix/select.js';
import { testsLine } from '../render/tests.js';
import type { Report } from '../report/model.js';
import { loadScenarios } from '../scenario/load.js';
import { failureMessage } from './message.js';

export interface TestOptions extends Selectors, Omit<RunOptions, 'out' | 'signal'> {
  /** The folder for the report and its logs. Default: none is kept. */
  out?: string;
}

/** Declares one test for each cell of the scenarios. The first test to start runs the matrix for them all. */
export function testScenarios(paths: string | string[] = [], options: TestOptions = {}): void {
  describe('toolchain-matrix', async () => {
    checkOptions(options);
    const plan = planCells(await loadScenarios([paths].flat()), options);
    let running: Promise<Report> | undefined;

    function start({ task, signal }: TestContext): Promise<Report> {
      // Cells whose tests `vitest -t` has filtered out are not run.
      const unwanted = new Set(task.suite?.tasks.filter(({ mode }) => mode === 'skip').map(({ name }) => name));
      return runAside({ ...plan, cells: plan.cells.filter(({ id }) => !unwanted.has(id)) }, { ...options, signal });
    }

    for (const { id } of plan.cells) {
      // No limit of vitest's could suit the test that waits for the whole matrix; `timeout` limits each call of Bazel.
      test(id, { timeout: 0 }, async (context) => {
        const report = await (running ??= start(context));
        const cell = report.cells.find((each) => each.id === id)!;
        const tests = testsLine([cell]);
        if (tests) await context.annotate(tests);
        if (cell.status === 'skipped') context.skip(cell.reason ?? undefined);
        if (cell.status !== 'pass') throw new Error(failureMessage(cell));
        if (cell.unchecked.length > 0) await context.annotate(`unchecked: ${cell.unchecked.join(', ')}`);
      });
    }
  });
}
