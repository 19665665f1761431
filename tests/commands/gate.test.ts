import { join } from 'node:path';
import { expect, test } from 'vitest';
import { gate } from '../../harness/commands/gate.js';
import { loadScenarios } from '../../harness/scenario/load.js';
import { temporaryFolder, writeFiles } from '../support/folders.js';
import { git, temporaryRepository } from '../support/git.js';
import { cellReport, report } from '../support/reports.js';

const SCENARIO = 'matrix:\n  exec: [macos-arm64, ubuntu-x86_64]\n  target: [rpi-armv7]\n';

async function release(context) {
  const { folder, commit } = temporaryRepository(context, { 'MODULE.bazel': '', 's.yaml': SCENARIO });
  const scenarios = [join(folder, 's.yaml')];
  const [{ digest }] = await loadScenarios(scenarios);
  const job = (exec) =>
    JSON.stringify(report([cellReport(`s/${exec}/rpi-armv7`)], { commit, scenarios: { s: { digest } } }));
  const reports = temporaryFolder({ 'a/report.json': job('macos-arm64'), 'b/report.json': job('ubuntu-x86_64') });
  return { folder, reports, ask: (paths = [reports]) => gate({ reports: paths, scenarios }) };
}

test('passes reports that together cover the plan, and refuses fewer', async (context) => {
  const { reports, ask } = await release(context);
  expect(await ask()).toMatchObject({ passed: true, refusals: [], report: { cells: [{}, {}] } });
  expect((await ask([join(reports, 'a')])).refusals).toEqual([
    expect.stringMatching(/^s\/ubuntu-x86_64\/rpi-armv7: missing/),
  ]);
});

test('refuses a file that it cannot use, even when the others cover the plan', async (context) => {
  const { reports, ask } = await release(context);
  writeFiles(reports, { 'c/report.json': '{"version": 1, "comm', 'd/report.json': '{"version": 2}' });
  const { passed, refusals } = await ask([reports, temporaryFolder(), join(reports, 'gone')]);
  expect(passed).toBe(false);
  expect(refusals).toEqual(
    [/cut off/, /version 2/, /holds no report/, /no such file/].map((text) => expect.stringMatching(text)),
  );
});

test('refuses after the scenario has changed, and after another commit', async (context) => {
  const { folder, ask } = await release(context);
  writeFiles(folder, { 's.yaml': `${SCENARIO}build_flags: [-c, opt]\n` });
  expect((await ask()).refusals).toEqual(Array(2).fill(expect.stringContaining('"s" has changed')));
  writeFiles(folder, { 's.yaml': SCENARIO });
  git(folder, 'commit', '--allow-empty', '-qm', 'Go on');
  expect((await ask()).refusals).toEqual(Array(2).fill(expect.stringContaining('but HEAD is')));
});
