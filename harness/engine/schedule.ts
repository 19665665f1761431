import { availableParallelism, totalmem } from 'node:os';
import pLimit, { type LimitFunction } from 'p-limit';
import { withCacheFor } from '../basics/folders.js';
import { groupsOf } from '../basics/group.js';
import { findWrapper } from '../bazel/wrapper/find.js';
import type { Cell } from '../matrix/cell.js';
import { hostMachine } from '../platforms/machine.js';
import type { Runner } from '../runners/runner.js';
import type { RunContext } from './context.js';
import { runServerGroup, type ServerJob } from './server-group.js';

/** The cores that a Bazel server keeps busy. One for a simulated host never builds, and spends much of its time starting. */
const CORES_PER_JOB = { real: 2, simulated: 1 };
const BYTES_PER_JOB = 4 * 2 ** 30;

/**
 * Gives each set of cells that can share a Bazel server one, `jobs` at a time. On this machine one server takes all of
 * a workspace's cells, until a repository looks at the host. From that moment each other host gets its own.
 */
export async function runServerGroups(cells: Cell[], kind: Runner['kind'], context: RunContext): Promise<void> {
  const { jobs, signal } = context.options;
  const atMost = (most: number): LimitFunction => pLimit(jobs ?? Math.max(1, Math.floor(most)));
  const memory = atMost(totalmem() / BYTES_PER_JOB);
  const real = atMost(availableParallelism() / CORES_PER_JOB.real);
  const simulated = atMost(availableParallelism() / CORES_PER_JOB.simulated);
  const failures: unknown[] = [];
  const started: Promise<unknown>[] = [];
  const start = (cores: LimitFunction, job: ServerJob): void => {
    const run = () =>
      signal?.aborted ? undefined : withCacheFor(job.cells[0].workspace, () => runServerGroup(job, context));
    started.push(cores(() => memory(run)).catch((error: unknown) => failures.push(error)));
  };

  for (const [index, group] of sharingServers(cells, kind).entries()) {
    const number = String(index + 1);
    const handOver: ServerJob['handOver'] = (others, first) => {
      const hosts = groupsOf(others, ({ exec }) => JSON.stringify([exec.os, exec.cpu, exec.macos]));
      for (const [at, some] of hosts.entries())
        start(simulated, { cells: some, kind, number: `${number}.${at + 1}`, first });
    };
    start(real, { cells: group, kind, number, handOver });
  }
  // The list grows meanwhile. A failure is told only once every server has been stopped.
  for (const job of started) await job;
  if (failures.length > 0) throw context.cellResults.secrets.redactError(failures[0]);
}

function sharingServers(cells: Cell[], kind: Runner['kind']): [Cell, ...Cell[]][] {
  // A wrapper may answer other flags with another environment.
  const workspaces = [...new Set(cells.map(({ workspace }) => workspace))];
  const wrapped = workspaces.filter((workspace) => findWrapper(workspace, hostMachine()));
  return groupsOf(cells, ({ workspace, offline, axes, buildFlags, exec }) => {
    const container = kind === 'docker' && [exec.name, exec.image];
    return JSON.stringify([workspace, offline, axes.bazel, wrapped.includes(workspace) && buildFlags, container]);
  });
}
