import { closeSync, openSync, readdirSync, readFileSync, statSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { bazelFor } from '../../support/bazel.js';
import { cli, demoFiles, freshMachine, readReport } from '../../support/cli.js';
import { temporaryFolder, writeFiles } from '../../support/folders.js';
import { processesWith } from '../../support/processes.js';

const PATIENCE = { timeout: 600_000, interval: 500 };

test('the first run leaves the training behind, and a file of classes only ever changes the speed', async (context) => {
  const env = { ...freshMachine(), TOOLCHAIN_MATRIX_CLASS_CACHE: '', CI: '' };
  const [folder, cache] = [temporaryFolder(demoFiles()), env.TOOLCHAIN_MATRIX_CACHE];
  const flags = ['--bazel', await bazelFor(context, 9), '--depth', 'resolve', '--keep'];
  const files = () => readdirSync(join(cache, 'bazel')).filter((name) => /^classes-\w+$/.test(name));
  const trainers = () => processesWith('train.js').filter((line) => line.includes(JSON.stringify(cache).slice(1, -1)));
  const run = async (more = {}) => {
    expect((await cli(folder, ['run', ...flags], { env: { ...env, ...more } })).exitCode).toBe(0);
    const slot = readdirSync(join(cache, 'workspaces')).find((name) => /-0$/.test(name));
    const ofServer = (name) => readFileSync(join(cache, 'workspaces', slot, 'o', 'server', name), 'utf8');
    const log = readFileSync(join(folder, 'reports', readReport(folder, 'reports').cells[0].log), 'utf8');
    return {
      isNew: log.includes('Starting local Bazel'),
      isGiven: ofServer('cmdline').includes('AOTCache='),
      isRefused: /\[aot/.test(ofServer('jvm.out')),
    };
  };
  // Other startup options make Bazel start a new server.
  const restart = (option) => writeFiles(folder, { '.bazelrc': `startup --host_jvm_args=${option}` });
  const endServer = async () => {
    await cli(folder, ['run', ...flags.slice(0, -1)], { env });
  };

  expect(await run({ CI: 'true' })).toEqual({ isNew: true, isGiven: false, isRefused: false });
  expect(trainers()).toEqual([]);
  await run();
  expect([trainers().length, files()]).toEqual([1, []]);
  await vi.waitUntil(() => trainers().length === 0, PATIENCE);
  expect(files()).toHaveLength(1);

  expect(await run(), 'a kept server stays').toEqual({ isNew: false, isGiven: false, isRefused: false });
  await endServer();
  expect(await run()).toEqual({ isNew: true, isGiven: true, isRefused: false });

  const file = join(cache, 'bazel', files()[0]);
  restart('-Xshare:auto');
  expect(await run(), 'the JVM would not start with both').toEqual({ isNew: true, isGiven: false, isRefused: false });
  await endServer();

  const handle = openSync(file, 'r+');
  writeSync(handle, Buffer.alloc(4096, 0x5a), 0, 4096, statSync(file).size >> 1);
  closeSync(handle);
  restart('-Xmx2g');
  expect(await run(), 'a damaged file').toEqual({ isNew: true, isGiven: true, isRefused: true });
  expect(trainers(), 'one training a day').toEqual([]);

  await cli(folder, ['clean'], { env });
  expect(readdirSync(cache)).toEqual([]);
});
