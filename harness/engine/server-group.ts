import { basename, isAbsolute, relative, sep } from 'node:path';
import { EnvironmentError } from '../basics/errors.js';
import { groupsOf } from '../basics/group.js';
import { bazelFolders, findBazel, type BazelRequest } from '../bazel/install/find.js';
import { readRcFiles } from '../bazel/rc/read.js';
import { hasOsSections } from '../bazel/rc/rewrite.js';
import { isSameHost } from '../bazel/simulation/host.js';
import { reproduceCommand, type Progress } from '../bazel/server/reproduce.js';
import { packagesFolder, Session } from '../bazel/server/session.js';
import { leaseOutputBase, type OutputBaseLease } from '../bazel/server/output-base-lease.js';
import type { Cell } from '../matrix/cell.js';
import { hostMachine, sameMachine } from '../platforms/machine.js';
import type { Platform } from '../platforms/platform.js';
import type { CellReport } from '../report/model.js';
import { hostRunner } from '../runners/host.js';
import type { Runner } from '../runners/runner.js';
import { skippedBySimulation } from '../verdict/status.js';
import { runBatch, type ServerGroup } from './batch.js';
import type { RunContext } from './context.js';
import { reasonOf } from './cell-results.js';
import { fileName, Log } from './log.js';

/** A native library of Bazel's that is found by the name of the os, which a simulation changes. */
const NATIVE_LIBRARY_MISSING = /UnsatisfiedLinkError|NoClassDefFoundError|ExceptionInInitializerError/;

/**
 * Takes cells that share a workspace, a Bazel and a runner through one server, and leaves nothing running. The server
 * is for one host, real or simulated. Once a repository has looked at that, the cells of other hosts are left waiting.
 */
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
  const isNative = (cell: Cell): boolean => kind === 'docker' || isSameHost(cell.exec, hostMachine());
  const simulated = cells.some(isNative) ? undefined : { os: exec.os, cpu: exec.cpu };
  const isAtHome = (cell: Cell): boolean => (simulated ? isSameHost(cell.exec, simulated) : isNative(cell));
  const log = new Log(
    `logs/${simulated ? fileName(`${exec.os}-${exec.cpu}`) : kind}-${number + 1}-${fileName(basename(workspace))}.log`,
  );
  let lease: OutputBaseLease | undefined;
  let runner: Runner | undefined;
  let session: Session | undefined;
  const facts = (cell: Cell, progress: Progress = {}): Partial<CellReport> => ({
    runner: kind,
    log: log.path,
    simulated: runner
      ? !sameMachine(runner.machine, cell.exec)
      : kind === 'host' && !sameMachine(hostRunner().machine, cell.exec),
    ...(runner && { builtOn: runner.environment }),
    ...(session && {
      bazel: session.server.options.installation.version,
      reproduce: reproduceCommand(cell, cellResults.flagsOf(cell), { ...progress, session }),
      rcFiles: session.server.options.rc.paths.map((path) => pathFrom(workspace, path)),
    }),
  });
  const giveUp = (some: Cell[], error: EnvironmentError): void => {
    for (const cell of some.filter((each) => !cellResults.has(each))) {
      const outcome =
        simulated && NATIVE_LIBRARY_MISSING.test(error.message)
          ? skippedBySimulation(cell, `This Bazel cannot pretend to run on ${exec.name}: ${error.message}`)
          : { status: 'error' as const, reason: reasonOf(error) };
      cellResults.enter(cell, { ...facts(cell), ...outcome });
    }
  };

  try {
    lease = await leaseOutputBase([
      workspace,
      offline,
      wanted,
      kind === 'docker' ? [exec.name, exec.image] : simulated,
    ]);
    const request = { wanted, workspace, signal, onProgress: step };
    runner = kind === 'host' ? hostRunner() : await openContainer(exec, request, lease, log, context);
    const installation = await findBazel({ ...request, runner });
    const { keep, timeout: timeoutSeconds } = options;
    const rc = readRcFiles({ workspace, version: installation.version, workspaceOnly: kind === 'docker' });
    session = await Session.open({
      rc,
      host: simulated ?? runner.machine,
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
    const { hostUse } = session.server;
    const serves = (cell: Cell): boolean => isAtHome(cell) || !hostUse.needsSimulation;
    const serverGroup: ServerGroup = { session, context, facts, giveUp, serves };
    const realOs = runner.machine.os;
    const batches = groupsOf(
      cells.toSorted((a, b) => Number(isAtHome(b)) - Number(isAtHome(a))),
      (cell) => {
        const section = hasOsSections(rc, { realOs, execOs: cell.exec.os }) && cell.exec.os;
        // The registry's modules nearly always look at the host, and then the analysis of other hosts' cells is wasted.
        const isEarly = offline || isAtHome(cell);
        return JSON.stringify(options.batch === false ? cell.id : [cell.buildFlags, section, isEarly]);
      },
    );
    for (const batch of batches) await runBatch(batch.filter(serves), serverGroup);
  } catch (error) {
    if (signal?.aborted) return;
    if (!(error instanceof EnvironmentError)) throw error;
    log.add(error.message);
    const optional = kind === 'docker' && options.runner === 'auto' && !session;
    if (optional) for (const cell of cells) context.noContainer.set(cell, reasonOf(error));
    else giveUp(cells, error);
  } finally {
    await session?.close();
    await runner?.close();
    await lease?.release();
    // The report matters more than the log, and will tell of a full disk itself.
    await log.write(context.out, cellResults.redact).catch(() => {});
  }
}

/** Relative and with `/` for a file in the workspace. */
function pathFrom(workspace: string, file: string): string {
  const way = relative(workspace, file);
  return way.startsWith('..') || isAbsolute(way) ? file : way.replaceAll(sep, '/');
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
