// Faults of what is registered, and of the cell's own platforms. In a shared workspace they would fail every case.
import { expect, test } from 'vitest';
import { freshMachine, workspaceFiles } from '../../support/cli.js';
import { temporaryFolder, writeFiles } from '../../support/folders.js';
import { runIn, wordsOf } from './support.js';

const scenario = (more, target = 'ubuntu-x86_64', label = '//:app') =>
  `offline: true\nbuild_targets: ['${label}']\nmatrix: { exec: ubuntu-x86_64, target: ${target} }\n${more}`;
const flags = (...list) => scenario(`build_flags: ${JSON.stringify(list)}`);
const BAD_LOAD = 'load("//:absent.bzl", "x")';

/** Each cell's status, or else the codes and words of its errors. */
const outcomes = ({ cells }) =>
  Object.fromEntries(
    cells.map((cell) => {
      const codes = cell.findings.filter(({ severity }) => severity === 'error').map(({ code }) => code);
      return [
        cell.id.replace('/ubuntu-x86_64', ''),
        codes.length > 0 ? `${codes.join()} ${wordsOf([cell])}` : cell.status,
      ];
    }),
  );

test.for([7, 9])(
  'Bazel %i: a registered package that does not load fails as in a plain build',
  async (major, context) => {
    const folder = temporaryFolder({
      ...workspaceFiles(),
      'stops/BUILD': 'fail("no licence")',
      'tree/bad/BUILD': BAD_LOAD,
      'tree/good/BUILD': '',
      'user/BUILD': 'filegroup(name = "user", srcs = ["//stops:x"])',
      'MODULE.bazel': `${workspaceFiles()['MODULE.bazel']}\nuse_repo_rule("//:sdk.bzl", "sdk")(name = "sdk")`,
      'sdk.bzl': 'sdk = repository_rule(lambda ctx: fail("no such release"))',
      'scenarios/fetch.yaml': flags('--extra_toolchains=@sdk//:toolchain'),
      'scenarios/fetch_all.yaml': flags('--extra_toolchains=@sdk//:all'),
      'scenarios/stops.yaml': flags('--extra_toolchains=//stops:all'),
      'scenarios/tree.yaml': flags('--extra_toolchains=//tree/...'),
      'scenarios/load.yaml': flags('--extra_toolchains=//tree/bad:all'),
      'scenarios/goes_on.yaml': flags('--extra_toolchains=//stops:all', '-k'),
      'scenarios/sound.yaml': scenario(''),
      'scenarios/unregistered.yaml': scenario('', 'ubuntu-x86_64', '//user'),
    });
    const { report } = await runIn(context, folder, ['--depth', 'resolve'], { major });
    expect(outcomes(report)).toEqual({
      'stops/ubuntu-x86_64': expect.stringMatching(/^registered-toolchain-fails .*no licence/s),
      'tree/ubuntu-x86_64': expect.stringMatching(/^registered-toolchain-fails .*tree\/bad.*absent.bzl/s),
      'load/ubuntu-x86_64': expect.stringMatching(/^registered-toolchain-fails .*absent.bzl/s),
      'fetch/ubuntu-x86_64': expect.stringMatching(/^repository-fails .*@sdk.*no such release/s),
      'fetch_all/ubuntu-x86_64': expect.stringMatching(/^repository-fails .*@sdk.*no such release/s),
      'goes_on/ubuntu-x86_64': 'pass',
      'sound/ubuntu-x86_64': 'pass',
      'unregistered/ubuntu-x86_64': expect.stringMatching(/^(?!registered).*\/\/stops:x/s),
    });
  },
);

test.for([7, 9])(
  'Bazel %i: a failed fetch is named behind a toolchain type of another module',
  async (major, context) => {
    const folder = temporaryFolder({
      'MODULE.bazel': 'bazel_dep(name = "rules")\nlocal_path_override(module_name = "rules", path = "rules")',
      BUILD: 'load(":defs.bzl", "app")\napp(name = "app")',
      'defs.bzl': 'app = rule(lambda ctx: [], toolchains = ["@rules//types:sdk"])',
      'rules/MODULE.bazel': 'module(name = "rules")\nuse_repo_rule("//types:sdk.bzl", "sdk")(name = "packer")',
      'rules/BUILD': 'load("@packer//:defs.bzl", "license")\nlicense(name = "license")',
      'rules/types/BUILD': `package(default_applicable_licenses = ["//:license"], default_visibility = ["//visibility:public"])
toolchain_type(name = "sdk")`,
      'rules/types/sdk.bzl': 'sdk = repository_rule(lambda ctx: fail("no such release"))',
      'scenarios/a.yaml': scenario(''),
    });
    const { report } = await runIn(context, folder, ['--depth', 'resolve'], { major });
    expect(outcomes(report)).toEqual({
      'a/ubuntu-x86_64': expect.stringMatching(/^repository-fails .*no such release.*module rules defines @packer/s),
    });
  },
);

test("a platform's missing constraint is named, on a warm server too", async (context) => {
  const platforms = `platforms:
  own: { os: linux, cpu: x86_64, label: '//p:own' }
  more: { os: linux, cpu: x86_64, constraints: ['//p:absent'] }`;
  const own = 'platform(name = "own", constraint_values = ["@platforms//os:linux", "@platforms//cpu:x86_64", ":typo"])';
  const declared = (name) => `constraint_setting(name = "has_${name}")
constraint_value(name = "${name}", constraint_setting = "has_${name}", visibility = ["//visibility:public"])`;
  const folder = temporaryFolder({
    ...workspaceFiles(),
    'p/BUILD': own,
    'scenarios/a.yaml': scenario(platforms, '[own, more]'),
  });
  const env = freshMachine();
  const run = async () => outcomes((await runIn(context, folder, ['--depth', 'resolve', '--keep'], { env })).report);
  const named = {
    'a/own': expect.stringMatching(/^missing-dependency .*Correct \/\/p:typo in the platform \/\/p:own/s),
    'a/more': expect.stringMatching(/^missing-dependency .*Correct \/\/p:absent in the platform more/s),
  };
  expect([await run(), await run()]).toEqual([named, named]);
  writeFiles(folder, { 'p/BUILD': [own, declared('typo'), declared('absent')].join('\n') });
  expect(await run()).toEqual({ 'a/own': 'pass', 'a/more': 'pass' });
});
