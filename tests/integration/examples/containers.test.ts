import { statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { cli, freshMachine, readReport } from '../../support/cli.js';
import { caseFolder, runIn, verdictOf } from '../checks/support.js';
import { bazelFor } from '../../support/bazel.js';
import { useEngine } from '../../support/docker.js';
import { projectRoot, temporaryFolder } from '../../support/folders.js';
import { expectRemedy } from '../../support/remedies.js';
import { shareWinePrefix } from '../../support/wine.js';

const ONE = '{ exec: ubuntu-x86_64, target: ubuntu-x86_64 }';

/** A fresh cache, and the engine that .ci/run starts. */
function machineWithEngine(context) {
  const { cache, ...engine } = useEngine(context);
  const env = { TOOLCHAIN_MATRIX_CACHE: cache };
  onTestFinished(async () => void (await cli(projectRoot, ['clean'], { env: { ...freshMachine(), ...env } })));
  return { ...engine, env };
}

test('prebuilt-cli builds in a container as on the host, and its outputs run', async (context) => {
  const { env, containers } = machineWithEngine(context);
  onTestFinished(shareWinePrefix(env.TOOLCHAIN_MATRIX_CACHE));
  const run = (...flags) =>
    runIn(context, projectRoot, ['scenarios/prebuilt-cli.yaml', '--only', '*/ubuntu-x86_64/*', ...flags], { env });
  // The engine's containers have no network, so the host fetches.
  const host = (await run('--depth', 'build')).report;
  expect(host.cells.map(verdictOf)).toEqual(Array(5).fill('pass'));
  const { report, out, exitCode } = await run('--runner', 'docker');
  const essence = ({ cells }) =>
    cells.map(({ id, status, toolchains, artifacts }) => ({ id, status, toolchains, artifacts }));
  expect(essence(report)).toEqual(essence(host));
  expect(exitCode).toBe(0);
  expect(
    report.cells.map(({ target, depth, ranOn }) => [
      target,
      depth,
      ranOn?.image?.split(':')[0] ?? ranOn?.emulator?.split(/[ -]/)[0],
    ]),
  ).toEqual([
    ['macos-arm64', 'build', undefined],
    ['ubuntu-x86_64', 'run', 'toolchain-matrix/ubuntu'],
    ['ubuntu-aarch64', 'run', 'qemu'],
    ['windows-x86_64', 'run', expect.stringMatching(/^wine/i)],
    ['rpi-armv7', 'run', 'qemu'],
  ]);
  expect(report.cells[0]).toMatchObject({
    runner: 'docker',
    builtOn: {
      cpu: 'x86_64',
      image: expect.stringContaining('ubuntu-builder'),
      distribution: expect.stringContaining('Debian'),
    },
  });
  expect(statSync(join(out, report.cells[0].pending[0].archive)).uid).toBe(process.getuid!());
  expect(await containers()).toEqual([]);
});

test('a binary that target-fit rejects really fails to start', async (context) => {
  const { env } = machineWithEngine(context);
  const scenario = 'allow: [{ check: target-fit, reason: to see it run }]\nexpect: [{ run: {} }]';
  const folder = caseFolder(
    { a: { build: 'thing(name = "app", link = "tool")', scenario } },
    '{ exec: ubuntu-x86_64, target: [ubuntu-x86_64, rpi-aarch64] }',
  );
  const { report } = await runIn(context, folder, ['--runner', 'docker'], { env });
  expect(report.cells.map(verdictOf)).toEqual(['pass', 'fail run']);
  expect(report.cells[1].findings.map(({ check, coveredBy }) => [check, coveredBy])).toEqual([
    ['target-fit', 'allow'],
    ['run', undefined],
  ]);
  expect(report.cells[1].findings[1].message).toMatch(/Invalid ELF image for this architecture/);
});

test('Ctrl-C removes the container, and one that is killed makes its cells errors', async (context) => {
  const { env, docker, containers } = machineWithEngine(context);
  const folder = caseFolder({ a: { build: 'thing(name = "app", shell = "sleep 600")' } }, ONE);
  const args = ['run', '--runner', 'docker', '--bazel', await bazelFor(context, 9), '--out'];
  const building = async () => {
    const out = temporaryFolder();
    const run = cli(folder, [...args, out], { env });
    let said = '';
    run.stderr.on('data', (text) => (said += text));
    await vi.waitUntil(() => said.includes('Building a/'), { timeout: 300_000 });
    return { run, cell: () => readReport(out).cells[0] };
  };

  const interrupted = await building();
  interrupted.run.kill('SIGINT');
  expect((await interrupted.run).exitCode).toBe(130);
  expect(await containers()).toEqual([]);

  const killed = await building();
  await docker.getContainer((await containers())[0].Id).kill();
  expect((await killed.run).exitCode).toBe(3);
  expect(killed.cell()).toMatchObject({
    status: 'error',
    log: expect.any(String),
    reason: expect.stringMatching(/killed/),
  });
});

test('with no engine, docker is an error that names the place, and auto leaves the depth unchecked until there is one', async (context) => {
  const platforms = 'box: { extends: ubuntu-x86_64, image: test-base/builder }';
  const folder = caseFolder({ a: { build: 'thing(name = "app")', platforms } }, '{ exec: box, target: ubuntu-x86_64 }');
  const demanded = await runIn(context, folder, ['--runner', 'docker']);
  expect(demanded.exitCode).toBe(3);
  expect(demanded.report.cells[0].reason).toMatch(/DOCKER_HOST/);
  const { report, exitCode } = await runIn(context, folder, ['--runner', 'auto']);
  expect(exitCode).toBe(0);
  expect(report.cells[0]).toMatchObject({ runner: 'host', depth: 'resolve', unchecked: ['build //a:app'] });
  expect(report.cells[0].findings[0].message).toMatch(/^Left unchecked/);

  const { env } = machineWithEngine(context);
  const { cells } = (await runIn(context, folder, ['--runner', 'auto'], { env })).report;
  expectRemedy('no-container', report.cells, cells);
  expect(cells).toMatchObject([{ runner: 'docker', depth: 'build' }]);
});
