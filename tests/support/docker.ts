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
