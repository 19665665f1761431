import { basename } from 'node:path';
import { EnvironmentError } from '../basics/errors.js';
import { groupBy } from '../basics/group.js';
import { bazelFolders, findBazel, type BazelRequest } from '../bazel/install/find.js';
import { reproduceCommand } from '../bazel/server/reproduce.js';
import { packagesFolder, Session } from '../bazel/server/session.js';
import { leaseOutputBase, type OutputBaseLease } from '../bazel/server/output-base-lease.js';
import type { Cell } from '../matrix/cell.js';
import { sameMachine } from '../platforms/machine.js';
import type { Platform } from '../platforms/platform.js';
import type { CellReport } from '../report/model.js';
import { hostRunner } from '../runners/host.js';
import type { Runner } from '../runners/runner.js';
import { runBatch, type ServerGroup } from './batch.js';
import type { RunContext } from './context.js';
import { reasonOf } from './cell-results.js';
import { fileName, Log } from './log.js';

/** Takes cells that share a workspace, a Bazel and a runner through one server, and leaves nothing running. */
export async function runServerGroup(
  cells: [Cell, ...Cell[]],
  kind: Runner['kind'],
  number: number,
  context: RunContext,
): Promise<void> {
  const { options, cellResults, step } = context;
  const { signal } = options;
  const [{ workspace, offline, axes, exec }] = cells;
  const wanted = axes.bazel ?? options.bazel;
  const log = new Log(`logs/${kind}-${number + 1}-${fileName(basename(workspace))}.log`);
  let lease: OutputBaseLease | undefined;
  let runner: Runner | undefined;
  let session: Session | undefined;
  const facts = (cell: Cell, built: boolean): Partial<CellReport> => ({
    runner: kind,
    log: log.path,
    simulated: runner
      ? !sameMachine(runner.machine, cell.exec)
      : kind === 'host' && !sameMachine(hostRunner().machine, cell.exec),
    ...(runner && { builtOn: runner.environment }),
    ...(session && {
      bazel: session.server.options.installation.version,
      reproduce: reproduceCommand(cell, cellResults.flagsOf(cell), built, session),
    }),
  });
  const giveUp = (some: Cell[], error: EnvironmentError): void => {
    for (const cell of some.filter((each) => !cellResults.has(each))) {
      cellResults.enter(cell, { ...facts(cell, false), status: 'error', reason: reasonOf(error) });
    }
  };

  try {
    lease = await leaseOutputBase([workspace, offline, wanted, kind === 'docker' && [exec.name, exec.image]]);
    const request = { wanted, workspace, signal, onProgress: step };
    runner = kind === 'host' ? hostRunner() : await openContainer(exec, request, lease, log, context);
    const installation = await findBazel({ ...request, runner });
    const { keep, timeout: timeoutSeconds } = options;
    session = await Session.open({
      runner,
      installation,
      lease,
      workspace,
      offline,
      keep,
      timeoutSeconds,
      signal,
      log: log.add,
    });
    const serverGroup: ServerGroup = { session, context, facts, giveUp };
    const batches = groupBy(cells, (cell) => (options.batch === false ? cell.id : JSON.stringify(cell.buildFlags)));
    for (const batch of batches.values()) await runBatch(batch, serverGroup);
  } catch (error) {
    if (signal?.aborted) return;
    if (!(error instanceof EnvironmentError)) throw error;
    log.add(error.message);
    const optional = kind === 'docker' && options.runner === 'auto' && !session;
    if (optional) for (const cell of cells) context.noContainer.set(cell, reasonOf(error));
    else giveUp(cells, error);
  } finally {
    await session?.server.close();
    await runner?.close();
    await lease?.release();
    // The report matters more than the log, and will tell of a full disk itself.
    await log.write(context.out, cellResults.redact).catch(() => {});
  }
}

async function openContainer(
  platform: Platform,
  request: BazelRequest,
  lease: OutputBaseLease,
  log: Log,
  { unopened }: RunContext,
): Promise<Runner> {
  const { workspace, signal, onProgress } = request;
  const key = JSON.stringify([platform.name, platform.image]);
  if (unopened.has(key)) throw unopened.get(key);
  const { openDockerRunner, findEngine } = await import('../runners/docker/open.js');
  const remember = (error: unknown): never => {
    unopened.set(key, error);
    throw error;
  };
  const engine = await findEngine(undefined, signal).catch(remember);
  const folders = [workspace, await packagesFolder(lease), ...(await bazelFolders({ ...request, machine: platform }))];
  const onLog = (text: string): void => text.trimEnd().split('\n').forEach(log.add);
  return openDockerRunner({ platform, role: 'build', folders, engine, signal, onProgress, onLog }).catch(remember);
}
