import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { Finding } from '../../model/finding.js';
import type { Environment } from '../../model/run-outcome.js';
import { hasFailed, type TestExecution, type TestResult, type TestStatus } from '../../model/tests.js';
import { folderOfTests, recordTest, type Destination } from './record.js';

interface RecorderOptions extends Destination {
  /** How many tests are to run. */
  total: number;
  step?(text: string): void;
}

/** Collects the results of one cell's tests, and tells of each as it comes. */
export class TestRecorder {
  readonly results: TestResult[] = [];
  private readonly raised = new Map<string, Finding[]>();
  private readonly announced = new Map<string, boolean>();
  ranOn?: Environment;

  constructor(private readonly options: RecorderOptions) {}

  /** By label, whichever test ended first. */
  get findings(): Finding[] {
    return [...this.raised].sort(([a], [b]) => (a < b ? -1 : 1)).flatMap(([, findings]) => findings);
  }

  /** An old log must not pass for that of a test that `finish` runs later. */
  async forgetEarlierRun(): Promise<void> {
    const { out, cell } = this.options;
    await rm(join(out, folderOfTests(cell)), { recursive: true, force: true }).catch(() => {});
  }

  readonly add = async (execution: TestExecution): Promise<void> => {
    const { result, findings } = await recordTest(execution, this.options);
    this.results.push(result);
    this.raised.set(result.label, findings);
    this.ranOn = execution.ranOn;
    this.announce(result.label, !hasFailed(result));
  };

  addNotRun(label: string, status: TestStatus, findings: Finding[] = []): void {
    this.results.push({ label, status, seconds: 0, log: null });
    this.raised.set(label, findings);
  }

  readonly announce = (label: string, passed: boolean): void => {
    if (this.announced.has(label)) return;
    this.announced.set(label, passed);
    const { cell, total, step } = this.options;
    const failed = [...this.announced.values()].filter((each) => !each).length;
    const counts = `${this.announced.size} of ${total}${failed > 0 ? `, ${failed} failed` : ''}`;
    step?.(`Testing ${cell} (${counts}): ${label} ${passed ? 'passed' : 'FAILED'}`);
  };
}
