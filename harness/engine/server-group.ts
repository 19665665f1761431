import { basename } from 'node:path';
import { EnvironmentError } from '../basics/errors.js';
import { groupsOf } from '../basics/group.js';
import { fileName, wayDown } from '../basics/paths.js';
import { machineOfBazel } from '../bazel/install/cpu.js';
import { findBazel } from '../bazel/install/find.js';
import type { Installation } from '../bazel/install/installation.js';
import { hasOsSections } from '../bazel/rc/rewrite.js';
import type { FirstServer } from '../bazel/simulation/archives.js';
import { isSameHost } from '../bazel/simulation/host.js';
import { Session } from '../bazel/server/session.js';
import { leaseOutputBase, type OutputBaseLease } from '../bazel/server/output-base-lease.js';
import { pruneOutputBases } from '../bazel/server/prune.js';
import { followWorkspace } from '../bazel/wrapper/follow.js';
import type { Cell } from '../matrix/cell.js';
import type { CellHeader, Stop } from '../model/record.js';
import { sameMachine } from '../platforms/machine.js';
import { textAtHead } from '../report/secrets/sources.js';
import { hostRunner } from '../runners/host.js';
import type { Runner } from '../runners/runner.js';
import { runBatch } from './batch.js';
import { openContainer } from './container.js';
import type { RunContext, ServerGroup } from './context.js';
import { headerOf } from './cell-results.js';
import { isAnalysedAlone } from './reach.js';
import { Log } from './log.js';
import { stopOf } from './stop.js';

/** A native library of Bazel's that is found by the name of the os, which a simulation changes. */
const NATIVE_LIBRARY_MISSING = /UnsatisfiedLinkError|NoClassDefFoundError|ExceptionInInitializerError/;

/** Cells that share a workspace, a Bazel and a runner. */
export interface ServerJob {
  cells: [Cell, ...Cell[]];
  kind: Runner['kind'];
  /** For the name of its log. */
  number: string;
  /** Finds other servers for some of its cells. */
  handOver?(cells: Cell[], first: FirstServer): void;
  /** The server that these cells were handed over by. */
  first?: FirstServer;
}

/**
 * Takes a job's cells through one server, and leaves nothing running. The server is for one host, real or simulated.
 * Once a repository has looked at that, in this run or an earlier one, the cells of other hosts are handed over.
 */
export async function runServerGroup(job: ServerJob, context: RunContext): Promise<void> {
  const { cells, kind, number, first } = job;
  const { options, cellResults, step } = context;
  const { signal } = options;
  const [{ workspace, offline, axes, exec }] = cells;
  const wanted = axes.bazel ?? options.bazel;
  const request = { wanted, workspace, signal, onProgress: step };
  const hostBazel = kind === 'host' ? findBazel({ ...request, runner: hostRunner() }) : undefined;
  const host = await hostOf(hostBazel);
  const isNative = (cell: Cell): boolean => kind === 'docker' || isSameHost(cell.exec, host.machine);
  const simulated = cells.some(isNative) ? undefined : { os: exec.os, cpu: exec.cpu, macos: exec.macos };
  const isAtHome = (cell: Cell): boolean =>
    simulated ? isSameHost(cell.exec, simulated) && cell.exec.macos === simulated.macos : isNative(cell);
  const log = new Log(
    `logs/${simulated ? fileName(`${exec.os}-${exec.cpu}`) : kind}-${number}-${fileName(basename(workspace))}.log`,
  );
  let lease: OutputBaseLease | undefined;
  let runner: Runner | undefined;
  let session: Session | undefined;
  let pruning: Promise<void> | undefined;
  const done = new AbortController();
  const header = (cell: Cell): CellHeader => ({
    ...headerOf(cell),
    runner: kind,
    log: log.path,
    simulated: runner
      ? !sameMachine(runner.machine, cell.exec)
      : kind === 'host' && !sameMachine(host.machine, cell.exec),
    ...(runner && { builtOn: runner.environment }),
    ...(session && {
      bazel: session.server.options.installation.version,
      rcFiles: session.server.options.rc.paths.map((path) => wayDown(workspace, path) ?? path),
    }),
  });
  const records: ServerGroup['records'] = new Map();
  let hasHandedOver = false;
  const handOverIfNeeded = (): void => {
    if (hasHandedOver || !session?.server.hostUse.needsSimulation) return;
    hasHandedOver = true;
    job.handOver?.(
      cells.filter((cell) => !isAtHome(cell)),
      session.server,
    );
  };
  const serves = (cell: Cell): boolean => {
    handOverIfNeeded();
    return isAtHome(cell) || !hasHandedOver;
  };
  const stop = (cell: Cell, stopped: Stop): void => {
    if (cellResults.has(cell) || !serves(cell)) return;
    const record = records.get(cell);
    if (record) cellResults.enter(cell, { ...record, stopped }, { session });
    else cellResults.stop(cell, stopped, header(cell), { session });
  };
  const giveUp = (some: Cell[], error: EnvironmentError): void => {
    const cannotPretend = simulated && NATIVE_LIBRARY_MISSING.test(error.message);
    for (const cell of some)
      stop(cell, cannotPretend ? { kind: 'simulation', exec: cell.exec, text: error.message } : stopOf(error));
  };

  try {
    lease = await leaseOutputBase([
      workspace,
      offline,
      wanted,
      kind === 'docker' ? [exec.name, exec.image] : simulated && Object.values(simulated),
    ]);
    pruning = pruneOutputBases(done.signal);
    runner = kind === 'host' ? host : await openContainer(cells, request, lease, log, context);
    const { keep, timeout: timeoutSeconds } = options;
    const place = { runner, lease, workspace, timeoutSeconds, signal, log: log.add };
    const { installation, rc } = await followWorkspace({
      ...place,
      installation: await (hostBazel ?? findBazel({ ...request, runner })),
      flags: cellResults.flagsOf(cells[0]),
      hasTests: cells.some(({ testTargets }) => testTargets?.length),
    });
    if (installation.wrapper) {
      // Wrappers often fetch a token.
      const { file, env } = installation.wrapper;
      const known = [(await textAtHead(file)) ?? ''];
      cellResults.secrets = cellResults.secrets.with({ uncommitted: rc.lines.map(({ words }) => words), known, env });
    }
    session = await Session.open({
      ...place,
      rc,
      first,
      onAnswer: handOverIfNeeded,
      host: simulated ?? runner.machine,
      installation,
      offline,
      keep,
    });
    if (session.server.classCache) context.classCaches.push(session.server.classCache);
    const serverGroup: ServerGroup = { session, context, headerOf: header, giveUp, records, serves };
    const realOs = runner.machine.os;
    const batches = groupsOf(
      cells.toSorted((a, b) => Number(isAtHome(b)) - Number(isAtHome(a))),
      (cell) => {
        const section = hasOsSections(rc, { realOs, execOs: cell.exec.os }) && cell.exec.os;
        // The registry's modules nearly always look at the host, and then the analysis of other hosts' cells is wasted.
        const isEarly = offline || isAtHome(cell);
        return JSON.stringify(isAnalysedAlone(cell, serverGroup) ? cell.id : [cell.buildFlags, section, isEarly]);
      },
    );
    for (const batch of batches) await runBatch(batch.filter(serves), serverGroup);
    if (!first) await context.afterCells?.(session, cells[0]);
  } catch (error) {
    if (signal?.aborted) {
      for (const cell of records.keys()) stop(cell, { kind: 'interrupted' });
      return;
    }
    if (!(error instanceof EnvironmentError)) throw error;
    log.add(error.message);
    const optional = kind === 'docker' && options.runner === 'auto' && !session;
    if (optional)
      for (const cell of cells) context.noContainer.set(cell, { reason: error.message, remedy: error.remedy });
    else giveUp(cells, error);
  } finally {
    await session?.close();
    await runner?.close();
    done.abort();
    await pruning;
    await lease?.release();
    // The report matters more than the log, and will report a full disk itself.
    await log.write(context.out, cellResults.redact).catch(() => {});
  }
}

/** This machine as its Bazel sees it. If there is no Bazel, that is told of later. */
async function hostOf(bazel: Promise<Installation> | undefined): Promise<Runner> {
  const runner = hostRunner();
  const program = (await bazel?.catch(() => undefined))?.program;
  const machine = program === undefined ? runner.machine : await machineOfBazel(program, runner.machine);
  return { ...runner, machine, environment: { ...runner.environment, cpu: machine.cpu } };
}
