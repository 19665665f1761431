import { existsSync } from 'node:fs';
import { copyFile, mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { pack } from 'tar-stream';
import { packagePath } from '../basics/folders.js';
import { analyse } from '../bazel/analyse.js';
import { readDeclared } from '../bazel/read/definitions.js';
import type { Installation } from '../bazel/install/installation.js';
import { trainingFlags } from '../bazel/server/class-cache.js';
import { leaseOutputBase } from '../bazel/server/output-base-lease.js';
import { Session } from '../bazel/server/session.js';
import { planCells } from '../engine/plan.js';
import { hostRunner } from '../runners/host.js';
import { loadScenarios } from '../scenario/load.js';

const WORKSPACE = {
  'MODULE.bazel': `bazel_dep(name = "platforms", version = "1.0.0")
hub = use_extension("//:training.bzl", "hub")
hub.sdk(version = "1")
use_repo(hub, "hub")
register_toolchains("//:all")
`,
  'BUILD.bazel': 'load(":training.bzl", "declare")\ndeclare(name = "app")\n',
  // The Mac has no toolchain, since errors have classes too.
  'training.yaml':
    'offline: true\nmatrix: { exec: [ubuntu-x86_64, macos-arm64], target: [ubuntu-aarch64, macos-arm64] }\n',
};

/** How long the JVM may take to write the file. */
const WRITING_MS = 120_000;

/**
 * Takes a server through our own calls, offline and with no rc file, in `folder`. Gives the file of classes that it
 * left there, or nothing if its JVM makes none.
 */
export async function train(found: Installation, folder: string, signal: AbortSignal): Promise<string | undefined> {
  const [workspace, file] = [join(folder, 'w'), join(folder, 'classes')];
  await mkdir(workspace);
  for (const [name, text] of Object.entries(WORKSPACE)) await writeFile(join(workspace, name), text);
  await copyFile(packagePath('assets', 'starlark', 'training.bzl'), join(workspace, 'training.bzl'));
  const archive = pack();
  archive.entry({ name: 'file' }, 'text');
  archive.finalize();
  await writeFile(join(workspace, 'files.tar.gz'), gzipSync(await buffer(archive)));
  const { cells } = planCells(await loadScenarios([join(workspace, 'training.yaml')]));

  const runner = hostRunner();
  const lease = await leaseOutputBase([workspace]);
  const installation = { ...found, startup: [...found.startup, ...trainingFlags(file)] };
  const server = { runner, installation, lease, workspace, signal, host: runner.machine, log: () => {} };
  const session = await Session.open({ ...server, rc: { paths: [], lines: [] }, offline: true });
  try {
    const { client, described } = await analyse(session, cells, [], true);
    if (!described) throw new Error('Bazel could not analyse the training workspace.');
    await readDeclared(client, described.registered, []);
    await client.build(['//:made'], { events: true });
    await session.server.shutDown(WRITING_MS);
    return existsSync(file) ? file : undefined;
  } finally {
    await session.close();
    await lease.release();
  }
}
