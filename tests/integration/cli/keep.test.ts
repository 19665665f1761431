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

test("another host's server starts while the first analyses, and no warm one fetches their archive again", async (context) => {
  const signals = temporaryFolder();
  const node = (script) =>
    `rctx.execute(${JSON.stringify([process.execPath, '-e', script, signals])} + [rctx.os.name])`;
  const sign = node('fs.writeFileSync(path.join(process.argv[1], process.argv[2]), "")');
  const wait = node('setInterval(() => fs.readdirSync(process.argv[1]).length > 1 && process.exit(), 100)');
  const folder = temporaryFolder({
    'kit.tar': tar({ 'BUILD.bazel': 'filegroup(name = "kit", visibility = ["//visibility:public"])' }),
    // Loading needs @host, and only the analysis needs @late, which lasts until the other host has loaded too.
    'host.bzl': `def _host(rctx):
    ${sign}
    rctx.file("BUILD.bazel")
    rctx.file("name.bzl", "NAME = 'app'")

def _late(rctx):
    if ${wait}.return_code != 0:
        fail("The other host's server did not start.")
    rctx.file("BUILD.bazel", 'filegroup(name = "late", visibility = ["//visibility:public"])')

host = repository_rule(_host)
late = repository_rule(_late)
`,
    'BUILD.bazel': 'load("@host//:name.bzl", "NAME")\nfilegroup(name = NAME, srcs = ["@kit", "@late"])',
    'toolchain-matrix.yaml': 'offline: true\nmatrix: { exec: [macos-x86_64, windows-x86_64], target: macos-arm64 }',
  });
  const url = pathToFileURL(join(folder, 'kit.tar')).href;
  writeFiles(folder, {
    'MODULE.bazel': `use_repo_rule("//:host.bzl", "host")(name = "host")
use_repo_rule("//:host.bzl", "late")(name = "late")
use_repo_rule("@bazel_tools//tools/build_defs/repo:http.bzl", "http_archive")(name = "kit", url = "${url}")`,
  });
  const env = freshMachine();
  const flags = ['--bazel', await bazelFor(context, 9), '--depth', 'resolve', '--keep', '--jobs', '2'];
  const run = async () => (await cli(folder, ['run', ...flags], { env })).exitCode;
  expect([await run(), await run()]).toEqual([0, 0]);
  const { cells } = readReport(folder, 'reports');
  expect(cells.map(({ status }) => status)).toEqual(['pass', 'pass']);
  const logs = cells.map(({ log }) => readFileSync(join(folder, 'reports', log), 'utf8'));
  expect(new Set(logs).size).toBe(2);
  expect(logs.join('\n')).not.toMatch(/fetched again|Starting local Bazel/);
});
