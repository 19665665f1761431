import { count, firstFew } from '../basics/counting.js';
import { EnvironmentError, messageOf, UsageError } from '../basics/errors.js';
import { analyse, type Batch } from '../bazel/analyse.js';
import { keepPlatforms } from '../bazel/reproduce.js';
import { watchingFetches } from '../bazel/server/fetches.js';
import { BazelCrashError, machineRemedy } from '../bazel/unstable/machine-faults.js';
import type { Cell } from '../matrix/cell.js';
import type { ObservedRecord } from '../model/record.js';
import { conclude } from '../verdict/conclude.js';
import { isAnalysedAlone, whyNoBuild } from './reach.js';
import type { Stage } from './shared-crashes.js';
import type { ServerGroup } from './context.js';
import { compareWithTested, copyArtifacts, prepareArtifacts } from './steps/artifacts.js';
import { build, buildRequestsOf } from './steps/build.js';
import { resolve } from './steps/resolve.js';

/** The loop over depths for cells that share their flags: one analysis, one build, then each output and test. */
export async function runBatch(cells: Cell[], serverGroup: ServerGroup): Promise<void> {
  const { session, context, records } = serverGroup;
  const { cellResults, options, step } = context;
  const { version } = session.server.options.installation;
  for (const cell of cells) if (!whyNoBuild(cell, serverGroup)) await options.shortcut?.(cell, serverGroup);
  await isolating('analysis', cells, serverGroup, async (some) => {
    const doing = `Analysing ${nameOf(some)} with Bazel ${version}`;
    step(doing);
    const isBatch = !isAnalysedAlone(some[0]!, serverGroup);
    const batch = await watchingFetches(
      session.server.outputBase,
      (names) => step(names.length > 0 ? `${doing}: fetching ${firstFew(names.map((name) => `@@${name}`))}` : doing),
      () => analyse(session, some, cellResults.flagsOf(some[0]!), isBatch),
    );
    // Only `reproduce` needs them, and a cache that cannot be written is reported where it costs a verdict.
    await keepPlatforms([...batch.probes.setups.values()]).catch(() => {});
    for await (const record of resolve(some.filter(serverGroup.serves), batch, serverGroup)) {
      const canBuild = buildRequestsOf(record, options.strict).length > 0;
      if (canBuild && !(options.supported && conclude(record, options).unsupported)) records.set(record.cell, record);
      else enter(record, batch, serverGroup);
    }
    const toBuild = some.filter((cell) => records.has(cell));
    await isolating('build', toBuild, serverGroup, (building) => buildAndRun(building, batch, serverGroup));
  });
}

async function buildAndRun(cells: Cell[], batch: Batch, serverGroup: ServerGroup): Promise<void> {
  const { context, records } = serverGroup;
  const latest = (cell: Cell): ObservedRecord => records.get(cell)!;
  context.step(`Building ${nameOf(cells)}`);
  const releasing = cells.filter(({ artifacts }) => artifacts?.length);
  for (const cell of releasing) await prepareArtifacts(latest(cell), batch);
  for await (const record of build(cells.map(latest), batch, context.options.strict)) records.set(record.cell, record);
  for (const cell of releasing) await copyArtifacts(latest(cell), batch, serverGroup);
  // The flags of tests may change what was built, so every output runs before any test.
  for (const cell of cells) {
    if (latest(cell).layouts?.size) await (await import('./steps/outputs.js')).runOutputs(latest(cell), serverGroup);
    if (!cell.testTargets) enter(latest(cell), batch, serverGroup);
  }
  for (const cell of cells.filter(({ testTargets }) => testTargets)) {
    const { runCellTests } = await import('./steps/tests.js');
    const tested = await runCellTests(latest(cell), batch, serverGroup);
    enter(await compareWithTested(tested, batch, context.options.signal), batch, serverGroup);
  }
}

function enter(record: ObservedRecord, { probes }: Batch, { context, session, records }: ServerGroup): void {
  const { cell } = record;
  context.cellResults.enter(cell, record, { session, setup: probes.setups.get(cell) });
  records.delete(cell);
}

/** Does `work` for all at once. If Bazel hangs or dies, each that is left gets a try of its own, so that one spares the others. */
async function isolating(
  stage: Stage,
  cells: Cell[],
  serverGroup: ServerGroup,
  work: (some: Cell[]) => Promise<void>,
): Promise<void> {
  const { options, cellResults, crashes, step } = serverGroup.context;
  for (const cell of cells) {
    const hopeless = crashes.against(cell, stage);
    if (hopeless) serverGroup.giveUp([cell], hopeless);
  }
  const all = cells.filter((cell) => !cellResults.has(cell) && serverGroup.serves(cell));
  if (all.length === 0) return;
  try {
    await work(all);
    for (const cell of all) crashes.succeeded(cell, stage);
  } catch (thrown) {
    if (thrown instanceof UsageError || options.signal?.aborted) throw thrown;
    const error = thrown instanceof EnvironmentError ? thrown : unforeseen(thrown, serverGroup);
    const crashed = error instanceof BazelCrashError;
    if (crashed && all.length === 1) crashes.failed(all[0]!, stage, error);
    if (!crashed || all.length === 1) return serverGroup.giveUp(all, error);
    step(`${error.message.split('\n')[0]!.replace(/[.:]$/, '')}. Trying cell by cell`);
    for (const cell of all) await isolating(stage, [cell], serverGroup, work);
  }
}

/** It must cost the cells at hand their verdict, and not the others their report. */
function unforeseen(error: unknown, { session }: ServerGroup): EnvironmentError {
  session.server.options.log((error instanceof Error && error.stack) || messageOf(error));
  const remedy =
    machineRemedy(messageOf(error)) ?? 'This is a bug in toolchain-matrix. Please report it, with the log.';
  return new EnvironmentError(`toolchain-matrix hit an unexpected error: ${messageOf(error)}`, remedy);
}

function nameOf(cells: Cell[]): string {
  if (cells.length === 1) return cells[0]!.id;
  return `${count(cells.length, 'cell')} of ${[...new Set(cells.map(({ scenario }) => scenario))].join(', ')}`;
}
