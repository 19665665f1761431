import { basename } from 'node:path';
import { EnvironmentError } from '../basics/errors.js';
import { groupBy } from '../basics/group.js';
import { bazelFolders, findBazel, type BazelRequest } from '../bazel/installation/find.js';
import { reproduceCommand } from '../bazel/reproduce.js';
import { packagesFolder, Session } from '../bazel/session.js';
import { takeSlot, type Slot } from '../bazel/slot.js';
import type { Cell } from '../matrix/cell.js';
import { sameMachine } from '../platforms/machine.js';
import type { Platform } from '../platforms/platform.js';
import type { CellReport } from '../report/model.js';
import { hostRunner } from '../runners/host.js';
import type { Runner } from '../runners/runner.js';
import { runBatch, type Station } from './batch.js';
import type { Context } from './context.js';
import { reasonOf } from './ledger.js';
import { fileName, Log } from './log.js';

/** Takes cells that share a workspace, a Bazel and a runner through one server, and leaves nothing running. */
export async function runStation(
  cells: [Cell, ...Cell[]],
  kind: Runner['kind'],
  number: number,
  context: Context,
): Promise<void> {
  const { options, ledger, step } = context;
  const { signal } = options;
  const [{ workspace, offline, axes, exec }] = cells;
  const wanted = axes.bazel ?? options.bazel;
  const log = new Log(`logs/${kind}-${number + 1}-${fileName(basename(workspace))}.log`);
  let slot: Slot | undefined;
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
      reproduce: reproduceCommand(cell, ledger.flagsOf(cell), built, session),
    }),
  });
  const giveUp = (some: Cell[], error: EnvironmentError): void => {
    for (const cell of some.filter((each) => !ledger.has(each))) {
      ledger.enter(cell, { ...facts(cell, false), status: 'error', reason: reasonOf(error) });
    }
  };

  try {
    slot = await takeSlot([workspace, offline, wanted, kind === 'docker' && [exec.name, exec.image]]);
    const request = { wanted, workspace, signal, onProgress: step };
    runner = kind === 'host' ? hostRunner() : await openContainer(exec, request, slot, log, context);
    const installation = await findBazel({ ...request, runner });
    const { keep, timeout: timeoutSeconds } = options;
    session = await Session.open({
      runner,
      installation,
      slot,
      workspace,
      offline,
      keep,
      timeoutSeconds,
      signal,
      log: log.add,
    });
    const station: Station = { session, context, facts, giveUp };
    const batches = groupBy(cells, (cell) => (options.batch === false ? cell.id : JSON.stringify(cell.buildFlags)));
    for (const batch of batches.values()) await runBatch(batch, station);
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
    await slot?.release();
    // The report matters more than the log, and will tell of a full disk itself.
    await log.write(context.out, ledger.redact).catch(() => {});
  }
}

async function openContainer(
  platform: Platform,
  request: BazelRequest,
  slot: Slot,
  log: Log,
  { unopened }: Context,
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
  const folders = [workspace, await packagesFolder(slot), ...(await bazelFolders({ ...request, machine: platform }))];
  const onLog = (text: string): void => text.trimEnd().split('\n').forEach(log.add);
  return openDockerRunner({ platform, role: 'build', folders, engine, signal, onProgress, onLog }).catch(remember);
}
