import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { packTests } from '../../../harness/outputs/user-tests/archive.js';
import { uncheckedFields, withText } from '../../../harness/verdict/unchecked.js';
import { temporaryFolder } from '../../support/folders.js';
import { needsPrograms } from '../../support/programs.js';
import { expectRemedy } from '../../support/remedies.js';
import { cellReport, pendingRun, report } from '../../support/reports.js';
import { sh, suite } from '../../support/suites.js';
import { cli, freshMachine, readReport } from '../../support/cli.js';

const archive = 'pending/tests.tar';

function waitingCell(name, names, more = {}) {
  const labels = names.map((each) => `//:${each}`);
  return cellReport(`${name}/a/b`, {
    depth: 'build',
    pending: labels.map((label) => ({ ...pendingRun('ubuntu-x86_64'), label, archive, test: true, ...more })),
    tests: labels.map((label) => ({ label, status: 'unchecked', seconds: 0, log: null })),
    ...uncheckedFields(labels.map((label) => withText({ kind: 'test', label }))),
  });
}

test('finish runs the tests that wait, and their logs follow the report', async (context) => {
  needsPrograms(context);
  const folder = temporaryFolder();
  const tests = {
    good: { program: sh('echo fine') },
    bad: { program: sh('exit 3') },
    needy: { program: sh('no-such-lisp') },
  };
  await packTests(suite(tests), join(folder, 'built', archive));
  const cells = [
    waitingCell('expected', ['good', 'bad'], { fails: { check: 'test', message: '*', place: { file: 's.yaml' } } }),
    waitingCell('failing', ['good', 'bad'], { repeat: 'the command' }),
    waitingCell('partly', ['good', 'needy']),
  ];
  writeFileSync(join(folder, 'built', 'report.json'), JSON.stringify(report(cells)));
  expect((await cli(folder, ['finish', 'built', '--out', 'first'])).exitCode).toBe(1);
  await cli(folder, ['report', 'first', '--out', 'merged']);

  const merged = readReport(folder, 'merged').cells;
  expect(
    merged.map(({ status, depth, tests, unchecked }) => [
      status,
      depth,
      ...tests.map((each) => each.status),
      ...unchecked,
    ]),
  ).toEqual([
    ['pass', 'run', 'pass', 'fail'],
    ['fail', 'run', 'pass', 'fail'],
    ['error', 'build', 'pass', 'fail', 'run //:needy'],
  ]);
  expect(readFileSync(join(folder, 'merged', merged[1].tests[0].log), 'utf8')).toMatch(/^fine\n/);
  expect(merged.slice(0, 2).map(({ findings }) => findings[0].details.at(-1))).toEqual([
    { name: 'repeat', value: `toolchain-matrix test --target ${merged[0].target} //:bad` },
    { name: 'repeat', value: 'the command' },
  ]);
  expect(existsSync(join(folder, 'merged', merged[2].pending[0].archive))).toBe(true);
});

test('finish runs only the tar that its report names, and notes one that an older report cannot vouch for', async (context) => {
  needsPrograms(context);
  const folder = temporaryFolder();
  const pack = (script) => packTests(suite({ t: { program: sh(script) } }), join(folder, 'built', archive));
  const [today, yesterday] = [await pack('exit 1'), await pack('exit 0')];
  const digests = { today, yesterday, older: undefined };
  const cells = Object.entries(digests).map(([name, sha256]) => waitingCell(name, ['t'], { sha256 }));
  const outranked = [{ id: 'older/a/b', failure: 'failed.' }];
  writeFileSync(join(folder, 'built', 'report.json'), JSON.stringify(report(cells, { outranked })));
  expect((await cli(folder, ['finish', 'built', '--out', 'done'])).exitCode).toBe(3);
  expect(readReport(folder, 'done')).toMatchObject({
    outranked,
    cells: [
      { id: 'older/a/b', status: 'pass', findings: [{ severity: 'note', code: 'tar-without-digest' }] },
      { status: 'error', reason: expect.stringContaining('is not the tar'), tests: [{ status: 'unchecked' }] },
      { id: 'yesterday/a/b', status: 'pass', findings: [] },
    ],
  });
  const [older, , rebuilt] = readReport(folder, 'done').cells;
  expectRemedy('tar-without-digest', older, rebuilt);
});

test('a test that lacks a withheld variable runs once finish has it', async (context) => {
  needsPrograms(context);
  const folder = temporaryFolder();
  const t = { program: sh('[ "$SITE" = here ]'), withheld: { variables: ['SITE'], args: [] } };
  const sha256 = await packTests(suite({ t }), join(folder, 'built', archive));
  writeFileSync(join(folder, 'built', 'report.json'), JSON.stringify(report([waitingCell('s', ['t'], { sha256 })])));
  await cli(folder, ['finish', 'built', '--out', 'lacking']);
  await cli(folder, ['finish', 'lacking', '--out', 'done'], { env: { ...freshMachine(), SITE: 'here' } });
  const [before, after] = ['lacking', 'done'].map((out) => readReport(folder, out).cells);
  expectRemedy('variable-withheld', before, after);
  expect(after).toMatchObject([{ depth: 'run', tests: [{ status: 'pass' }] }]);
});
