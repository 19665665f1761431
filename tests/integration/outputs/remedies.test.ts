// The remedies for an output or a test that would end badly, followed with real programs and no Bazel.
import { readFileSync } from 'node:fs';
import { beforeEach, test } from 'vitest';
import { binaryFor } from '../../support/binaries.js';
import { temporaryFolder, writeFiles } from '../../support/folders.js';
import { inspected } from '../../support/loading-samples.js';
import {
  compile,
  needsPrograms,
  onlyOnPath,
  platformNamed,
  run,
  script,
  setEnv,
  staticProgram,
} from '../../support/programs.js';
import { expectRemedy } from '../../support/remedies.js';
import { runSuite, sh } from '../../support/suites.js';

const HERE = 'ubuntu-x86_64';

beforeEach((context) => {
  needsPrograms(context);
  setEnv('TOOLCHAIN_MATRIX_CACHE', temporaryFolder());
});

test('an output is given other arguments, or more time', async () => {
  const unless = (work) => sh(`[ "$1" = --version ] || ${work}; echo hello`);
  const [slow, loud, args] = [unless('sleep 1'), unless('yes'), ['--version']];
  expectRemedy(
    'run-timed-out',
    await run(slow, HERE, { timeoutSeconds: 0.1 }),
    await run(slow, HERE, { args }),
    await run(slow, HERE, { timeoutSeconds: 600 }),
  );
  expectRemedy('run-flooded', await run(loud, HERE), await run(loud, HERE, { args }));
});

test("a program is the target's", async () => {
  const [wrong, right] = ['macos-arm64', HERE].map((name) => script(binaryFor(name, { text: 'hello' })));
  expectRemedy('cannot-start', await run(wrong, HERE), await run(right, HERE));
  const tests = await runSuite({ wrong: { program: wrong }, right: { program: right } });
  expectRemedy('test-cannot-start', tests.wrong, tests.right);
});

test('what the machine lacks is installed, or the program is fixed', async () => {
  const programs = onlyOnPath();
  const before = await run(sh('greet'), HERE);
  const fixed = await run(sh('echo hello'), HERE);
  writeFiles(programs, { greet: '#!/bin/sh\necho hello\n' });
  expectRemedy('machine-in-doubt', before, await run(sh('greet'), HERE), fixed);
});

test('code is built for the cpu, or the platform names its cpu', async (context) => {
  needsPrograms(context, 'clang', 'ld.lld', 'qemu-aarch64-static');
  const counts = 'static int count; __atomic_fetch_add(&count, 1, __ATOMIC_SEQ_CST)';
  const newer = staticProgram('armv8.1', counts);
  const baseline = staticProgram('armv8.0', counts);
  expectRemedy('illegal-instruction', await run(newer, 'rpi-aarch64'), await run(baseline, 'rpi-aarch64'));

  const board = platformNamed('ubuntu-aarch64', { name: 'board', base: undefined });
  expectRemedy(
    'needs-newer-cpu',
    await run(newer, board),
    await run(newer, { ...board, cpuModel: 'neoverse-n1' }),
    await run(baseline, board),
  );
});

test('a library is linked for large pages', async (context) => {
  needsPrograms(context, 'clang', 'ld.lld');
  const linked = (...flags) =>
    inspected(readFileSync(compile('x86_64', 'void f() {}', ['-shared', '-fPIC', ...flags])), 'android-x86_64');
  expectRemedy('small-page-alignment', await linked(), await linked('-Wl,-z,max-page-size=16384'));
});

test('a test is given more time, or made steady', async () => {
  const marks = temporaryFolder();
  const slow = sh('sleep 2');
  const tests = await runSuite({
    slow: { program: slow, timeoutSeconds: 1 },
    patient: { program: slow, timeoutSeconds: 600 },
    flaky: { program: sh(`! mkdir ${marks}/tried`), attempts: 3 },
    steady: { program: sh('true'), attempts: 3 },
  });
  expectRemedy('test-timed-out', tests.slow, tests.patient);
  expectRemedy('test-flaky', tests.flaky, tests.steady);
});
