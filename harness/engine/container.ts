import { bazelFolders, type BazelRequest } from '../bazel/install/find.js';
import { localFolders } from '../bazel/local-folders.js';
import { readRcFiles } from '../bazel/rc/read.js';
import type { OutputBaseLease } from '../bazel/server/output-base-lease.js';
import { packagesFolder } from '../bazel/server/session.js';
import type { Cell } from '../matrix/cell.js';
import type { Runner } from '../runners/runner.js';
import type { RunContext } from './context.js';
import type { Log } from './log.js';

/** A container of the cells' exec platform, with every folder that Bazel will read for them. */
export async function openContainer(
  cells: [Cell, ...Cell[]],
  request: BazelRequest,
  lease: OutputBaseLease,
  log: Log,
  { unopened, cellResults }: RunContext,
): Promise<Runner> {
  const { workspace, signal, onProgress } = request;
  const [{ exec: platform }] = cells;
  const key = JSON.stringify([platform.name, platform.image]);
  if (unopened.has(key)) throw unopened.get(key);
  const { openDockerRunner, findEngine } = await import('../runners/docker/open.js');
  const remember = (error: unknown): never => {
    unopened.set(key, error);
    throw error;
  };
  const engine = await findEngine(undefined, signal).catch(remember);
  const flagSets = cells.map((cell) => cellResults.flagsOf(cell));
  const folders = [
    workspace,
    ...localFolders(workspace, readRcFiles({ workspace, workspaceOnly: true }), flagSets),
    await packagesFolder(lease),
    ...(await bazelFolders({ ...request, machine: platform })),
  ];
  const onLog = (text: string): void => text.trimEnd().split('\n').forEach(log.add);
  return openDockerRunner({ platform, role: 'build', folders, engine, signal, onProgress, onLog }).catch(remember);
}
