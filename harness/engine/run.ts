import { resolve } from 'node:path';
import which from 'which';
import { UsageError } from '../basics/errors.js';
import { groupBy } from '../basics/group.js';
import { keepPlatforms } from '../bazel/reproduce.js';
import type { Cell } from '../matrix/cell.js';
import { hostMachine, sameMachine } from '../platforms/machine.js';
import type { CellReport, Report } from '../report/model.js';
import { writeIntoOut } from '../report/files/out.js';
import { secretsOfRun } from '../report/secrets/sources.js';
import { watchSources } from '../report/sources/watch.js';
import { containerSupports } from '../runners/docker/recipes.js';
import { assembleReport } from './assemble.js';
import type { AfterCells, EngineOptions, RunContext } from './context.js';
import { CellResults } from './cell-results.js';
import type { RunOptions } from './options.js';
import type { Plan } from './plan.js';
import { runServerGroups } from './schedule.js';
import { SharedCrashes } from './shared-crashes.js';

/** Takes every cell as deep as it can go, and writes the report. An abort ends it early, with what had finished. */
export async function runPlan(plan: Plan, options: RunOptions, afterCells?: AfterCells): Promise<Report> {
  const { cells } = plan;
  const withAxis = cells.find(({ axes }) => axes.bazel !== undefined);
  if (withAxis && options.bazel !== undefined) {
    throw new UsageError(
      `--bazel cannot be used with ${withAxis.place.file}, which has a \`bazel\` axis.`,
      "Drop --bazel. To run one version, select its cells: --only '*/bazel=VERSION*'.",
    );
  }
  const out = resolve(options.out ?? 'reports');
  // A folder that cannot be written must not cost a whole run.
  await writeIntoOut(out, []);
  const scenarios = plan.scenarios.filter(({ name }) => cells.some(({ scenario }) => scenario === name));
  // The commit is that of the first scenario even when --only leaves it out, as it is for the gate.
  const folders = [plan.scenarios[0]?.folder ?? process.cwd(), ...scenarios.map(({ folder }) => folder)];
  const sources = await watchSources([...folders, ...cells.map(({ workspace }) => workspace)], out);
  const results = await runCells(plan, options, out, afterCells);
  const report = await assembleReport(plan, scenarios, results, sources);
  const { writeReport } = await import('../render/write.js');
  await writeReport(report, out);
  return report;
}

/** Takes every cell as deep as it can go. Only its logs and the files of its tests and outputs go into `out`. */
export async function runCells(
  { cells, scenarios, committedText }: Plan,
  options: EngineOptions,
  out: string,
  afterCells?: AfterCells,
): Promise<CellReport[]> {
  const secrets = await secretsOfRun(cells, options.bazelFlags, committedText);
  const cellResults = new CellResults(cells, options, secrets);
  const platforms = new Map(scenarios.map(({ name, platforms }) => [name, platforms]));
  const context: RunContext = {
    options,
    out,
    cellResults,
    platformsOf: ({ scenario }) => platforms.get(scenario) ?? [],
    afterCells,
    noContainer: new Map(),
    unopened: new Map(),
    classCaches: [],
    crashes: new SharedCrashes(),
    step: (text) => options.onProgress?.({ kind: 'step', text }),
  };

  skipUnequipped(cells, cellResults);
  // Only `reproduce` needs them, and a cache that cannot be written is reported where it costs a verdict.
  const kept = keepPlatforms(cells).catch(() => {});
  const waiting = (): Cell[] => cells.filter((cell) => !cellResults.has(cell));
  // Containers come first, so that the cells of one that cannot be had can join the host's analysis.
  const inContainers = waiting().filter((cell) => wantsContainer(cell, options));
  await runServerGroups(inContainers, 'docker', context);
  await runServerGroups(waiting(), 'host', context);
  if (!options.signal?.aborted) for (const classCache of context.classCaches) await classCache.train();
  await kept;
  return cellResults.close();
}

function skipUnequipped(cells: Cell[], cellResults: CellResults): void {
  for (const group of groupBy(cells, ({ requires }) => JSON.stringify(requires)).values()) {
    const missing = group[0].requires.filter(({ program }) => !which.sync(program, { nothrow: true }));
    if (missing.length > 0) for (const cell of group) cellResults.stop(cell, { kind: 'requires', missing });
  }
}

function wantsContainer({ exec }: Cell, { runner = 'host', depth }: RunOptions): boolean {
  if (runner === 'host' || exec.os !== 'linux' || !containerSupports(exec, 'build')) return false;
  return (
    runner === 'docker' || (depth !== 'resolve' && (exec.image !== undefined || !sameMachine(hostMachine(), exec)))
  );
}
