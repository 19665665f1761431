import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import Docker from 'dockerode';
import { onTestFinished, vi } from 'vitest';
import { CATALOGUE } from '../../harness/platforms/catalogue.js';
import { OWNER_LABEL, ownerId } from '../../harness/runners/docker/labels.js';
import { openDockerRunner } from '../../harness/runners/docker/open.js';
import { temporaryFolder } from './folders.js';
import { needs } from './needs.js';

export const platformNamed = (name, changes = {}) => ({ ...CATALOGUE.find((row) => row.name === name), ...changes });

/** Points the product at the engine of .ci/setup/docker.sh and at a cache of the test's own. */
export function useEngine(context) {
  const address = needs(context, process.env.TOOLCHAIN_MATRIX_TEST_DOCKER_HOST, 'needs the engine that .ci/run starts');
  const socketPath = address.replace('unix://', '');
  const cache = join(temporaryFolder(), 'my caché');
  vi.stubEnv('DOCKER_HOST', address);
  vi.stubEnv('DOCKER_CONFIG', temporaryFolder());
  vi.stubEnv('TOOLCHAIN_MATRIX_CACHE', cache);
  onTestFinished(() => void vi.unstubAllEnvs());
  const docker = new Docker({ socketPath });
  const filters = { label: [`${OWNER_LABEL}=${ownerId()}`] };
  return { docker, socketPath, cache, containers: () => docker.listContainers({ all: true, filters }) };
}

/** A server's listener that passes each connection on to the engine. */
export function forwardTo(socketPath) {
  return (client) => {
    const engine = connect({ path: socketPath, allowHalfOpen: true });
    client.pipe(engine).pipe(client);
    client.on('error', () => {}).on('close', () => engine.destroy());
    engine.on('error', () => client.destroy());
  };
}

/** Listens on a free loopback port until the test ends, and gives the port. */
export async function listen(server) {
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close());
  return server.address().port;
}

/** Makes the engine a remote one, as far as the product can tell. */
export async function reachOverTcp(socketPath) {
  const port = await listen(createServer({ allowHalfOpen: true }, forwardTo(socketPath)));
  vi.stubEnv('DOCKER_HOST', `tcp://127.0.0.1:${port}`);
}

/** A runner that is closed with the test, with `sh` to run a script in it. */
export async function open(options = {}) {
  const defaults = { platform: platformNamed('ubuntu-x86_64'), role: 'build', folders: [] };
  const runner = await openDockerRunner({ ...defaults, ...options });
  onTestFinished(() => runner.close());
  const run = async (program, args = [], rest = {}) => {
    const output = { stdout: '', stderr: '' };
    const onStdout = (text) => (output.stdout += text);
    const onStderr = (text) => (output.stderr += text);
    return { ...(await runner.exec({ program, args, onStdout, onStderr, ...rest })), ...output };
  };
  return { ...runner, run, sh: (script, ...args) => run('sh', ['-c', script, 'sh', ...args]) };
}

/** Like `useEngine`, with an engine that the test may kill or empty. Its only image is test-base/musl. */
export async function useOwnEngine(context) {
  const { docker: shared, cache } = useEngine(context);
  const folder = temporaryFolder({ 'daemon.json': '{}' });
  const flags = `--config-file daemon.json -H unix://${folder}/socket --pidfile ${folder}/pid --data-root ${folder}/data
    --exec-root ${folder}/exec --bridge=none --iptables=false --ip6tables=false --ip-forward=false --ip-masq=false`;
  // In namespaces of its own, so that its processes and mounts end with it however it ends.
  const unshare = ['--pid', '--kill-child', '--mount-proc', 'dockerd', ...flags.split(/\s+/)];
  const child = spawn('unshare', unshare, { cwd: folder, stdio: 'ignore' });
  const ended = once(child, 'exit');
  let killed = false;
  const kill = (signal) => {
    const pid = Number(readFileSync(`/proc/${child.pid}/task/${child.pid}/children`, 'utf8'));
    killed = pid > 1 && process.kill(pid, signal);
  };
  onTestFinished(async () => {
    if (!killed && child.exitCode === null) kill('SIGTERM');
    await ended;
  });
  const socketPath = `${folder}/socket`;
  const docker = new Docker({ socketPath });
  await vi.waitFor(() => docker.ping(), { timeout: 60_000, interval: 100 });
  await (await docker.loadImage(await shared.getImage('test-base/musl').get())).toArray();
  vi.stubEnv('DOCKER_HOST', `unix://${socketPath}`);
  return { docker, socketPath, cache, kill };
}
