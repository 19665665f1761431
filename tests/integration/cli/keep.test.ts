import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { tar } from '../../support/archives.js';
import { bazelFor, BAZELS } from '../../support/bazel.js';
import { temporaryFolder, writeFiles } from '../../support/folders.js';
import { cli, CROSS, freshMachine, readReport, SCENARIO, workspaceFiles } from '../../support/cli.js';

const ruleset = (chosenBy) =>
  Object.fromEntries(Object.entries(workspaceFiles(chosenBy)).map(([path, text]) => [`rules/${path}`, text]));

test.for(BAZELS)(
  'Bazel %i: --keep sees each edit, and keeps the analysis that it did not touch',
  async (major, context) => {
    const app = 'load("@rules//:defs.bzl", "app")\napp(name = "app")\n';
    const folder = temporaryFolder({
      ...ruleset('target'),
      'rules/REPO.bazel': 'repo(default_visibility = ["//visibility:public"])',
      'app/MODULE.bazel': 'bazel_dep(name = "rules")\nlocal_path_override(module_name = "rules", path = "../rules")',
      'rules/MODULE.bazel': `module(name = "rules")\n${workspaceFiles()['MODULE.bazel']}`,
      'app/BUILD.bazel': app,
      'app/toolchain-matrix.yaml': SCENARIO,
    });
    const [env, workspace] = [freshMachine(), join(folder, 'app')];
    const flags = ['--bazel', await bazelFor(context, major), '--depth', 'resolve', '--keep'];
    const runAfter = async (edits) => {
      writeFiles(folder, edits);
      await cli(workspace, ['run', ...flags], { env });
      const { status, toolchains, log } = readReport(workspace, 'reports').cells.find(({ id }) => id === CROSS);
      const said = readFileSync(join(workspace, 'reports', log), 'utf8');
      const isRedone = /Starting local Bazel|discarding analysis/.test(said);
      // The targets are private, and a probe that could not see them would be asked again for each.
      expect(said).not.toContain('is not visible from');
      return { status, consumers: toolchains.map(({ consumer }) => consumer), isRedone };
    };
    expect(await runAfter({})).toEqual({ status: 'pass', consumers: ['//:app'], isRedone: true });
    expect(await runAfter({ 'app/BUILD.bazel': `${app}app(name = "more")` })).toEqual({
      status: 'pass',
      consumers: ['//:app', '//:more'],
      isRedone: false,
    });
    expect(await runAfter({ 'rules/BUILD.bazel': workspaceFiles('exec')['BUILD.bazel'] })).toMatchObject({
      status: 'fail',
    });
    const named = `${app}filegroup(name = "own", srcs = ["tools/build_rules/note.txt"])`;
    expect(
      await runAfter({
        'rules/BUILD.bazel': workspaceFiles()['BUILD.bazel'],
        'app/BUILD.bazel': named,
        'app/tools/build_rules/note.txt': '',
      }),
    ).toMatchObject({ status: 'pass' });
  },
);

test('an archive that a simulated host shares is not fetched again by the warm servers', async (context) => {
  const folder = temporaryFolder({
    'kit.tar': tar({ 'BUILD.bazel': 'filegroup(name = "kit", visibility = ["//visibility:public"])' }),
    'host.bzl': `host = repository_rule(lambda rctx: rctx.file("BUILD.bazel", 'filegroup(name = "host", visibility = ["//visibility:public"]) # ' + rctx.os.name))`,
    'BUILD.bazel': 'filegroup(name = "app", srcs = ["@kit", "@host"])',
    'toolchain-matrix.yaml': 'offline: true\nmatrix: { exec: [macos-x86_64, windows-x86_64], target: macos-arm64 }',
  });
  const url = pathToFileURL(join(folder, 'kit.tar')).href;
  writeFiles(folder, {
    'MODULE.bazel': `use_repo_rule("//:host.bzl", "host")(name = "host")
use_repo_rule("@bazel_tools//tools/build_defs/repo:http.bzl", "http_archive")(name = "kit", url = "${url}")`,
  });
  const env = freshMachine();
  const flags = ['--bazel', await bazelFor(context, 9), '--depth', 'resolve', '--keep'];
  const run = async () => (await cli(folder, ['run', ...flags], { env })).exitCode;
  expect([await run(), await run()]).toEqual([0, 0]);
  const logs = readReport(folder, 'reports').cells.map(({ log }) => readFileSync(join(folder, 'reports', log), 'utf8'));
  expect(new Set(logs).size).toBe(2);
  expect(logs.join('\n')).not.toMatch(/fetched again|Starting local Bazel/);
});
