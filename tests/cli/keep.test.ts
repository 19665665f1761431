import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { bazelFor, BAZELS } from '../support/bazel.js';
import { temporaryFolder, writeFiles } from '../support/folders.js';
import { cli, CROSS, freshMachine, readReport, SCENARIO, workspaceFiles } from './support.js';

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
      const isRedone = /Starting local Bazel|discarding analysis/.test(
        readFileSync(join(workspace, 'reports', log), 'utf8'),
      );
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
