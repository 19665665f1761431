// What real rulesets and real rc files do: they ask which machine they are on.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { BAZELS } from '../../support/bazel.js';
import { temporaryFolder, writeFiles } from '../../support/folders.js';
import { expectRemedy } from '../../support/remedies.js';
import { caseFolder, keptRun, needsLinux, runIn, verdictOf, wordsOf } from './support.js';

const REPOSITORIES = `
HEAD = '''load("@@//:rules.bzl", "sdk")
package(default_visibility = ["//visibility:public"])
exports_files(glob(["*"], allow_empty = True))
'''
TOOLCHAIN = '''sdk(name = "sdk", file = "file")
toolchain(name = "t", toolchain = ":sdk", toolchain_type = "@@//%s", %s)
'''
FOR_HOST = "exec_compatible_with = HOST_CONSTRAINTS, target_compatible_with = HOST_CONSTRAINTS"

def _host(rctx):
    how, build = rctx.attr.how, HEAD
    if how == "os":
        rctx.symlink(Label("//dist:mac" if rctx.os.name.startswith("mac") else "//dist:linux"), "file")
    elif how == "uname":
        words = rctx.execute(["uname", "-sm"]).stdout.strip()
        rctx.symlink(Label("//dist:" + {"Darwin arm64": "mac", "Linux x86_64": "linux"}[words]), "file")
    elif how == "sw_vers":
        version = rctx.execute(["sw_vers", "-productVersion"]).stdout.strip() if rctx.os.name.startswith("mac") else ""
        rctx.symlink(Label("//dist:" + {"15.0": "mac", "": "linux"}[version]), "file")
    elif how == "installed":
        rctx.symlink(rctx.which("true"), "file")
        build = 'load("@platforms//host:constraints.bzl", "HOST_CONSTRAINTS")\\n' + HEAD + TOOLCHAIN % ("installed:tool", FOR_HOST)
    elif how == "search":
        if rctx.which("xcrun"):
            fail("This machine was to have no xcrun.")
    elif rctx.os.name.startswith("mac"):
        if how == "file":
            rctx.read("/System/Library/CoreServices/SystemVersion.plist")
        if how == "xcrun":
            fail(rctx.execute(["/usr/bin/xcrun", "--find", "cc"]).stderr)
        fail({"words": "Unknown host platform: no path for Xcode in /opt/", "refuses": "Macs are not supported"}[how])
    else:
        rctx.file("file")
    rctx.file("BUILD.bazel", build)

host = repository_rule(_host, attrs = {"how": attr.string()})

def _hub(rctx):
    branch = '"@@//dist:is_%s": "@@//dist:%s"' % (rctx.attr.dist, rctx.attr.dist)
    rctx.file("BUILD.bazel", HEAD + 'alias(name = "wheel", actual = select({%s}))' % branch)

hub = repository_rule(_hub, attrs = {"dist": attr.string()})
wheels = module_extension(lambda mctx: hub(name = "wheels", dist = "mac" if mctx.os.name.startswith("mac") else "linux"))

def _with_type(ctx):
    return [platform_common.ToolchainInfo(file = ctx.file.file)]

with_type = rule(_with_type, attrs = {"file": attr.label(allow_single_file = True), "_type": attr.label(default = "//own_type:tool")})

def _test(ctx):
    out = ctx.actions.declare_file(ctx.label.name)
    ctx.actions.write(out, "#!/bin/sh", is_executable = True)
    return [DefaultInfo(executable = out)]

empty_test = rule(_test, test = True)
needy = rule(lambda ctx: ctx.toolchains["//optional:runtime"].file, toolchains = [config_common.toolchain_type("//optional:runtime", mandatory = False)])
`;

const BAZELRC = `common --enable_platform_specific_config --incompatible_default_to_explicit_init_py
test --test_env=HOME --define=under_test=1
cquery --define=under_cquery=1
import %workspace%/tools/per-os.rc
common:linux --host_platform=//private:local
build:arm --platforms=//dist:server
build:remote --extra_execution_platforms=//dist:worker
`;

const cross = (verdict) => ({ ml: verdict, lm: verdict });
const all = (verdict) => ({ mm: verdict, ml: verdict, lm: verdict, ll: verdict });
const onMac = (verdict) => ({ mm: verdict, ml: verdict });
const app = (attributes = '') => `thing(name = "app", ${attributes})`;
const COMPILE = app('argv = ["{tool}", "{out}"]');
const fromHost = (how) => ({
  module: `host(name = "${how}", how = "${how}")`,
  build: app(`data = ["@${how}//:file"], packs = True, shell = "{carried} {out}"`),
});

/** As in cases.ts. */
const CASES = {
  // Simulation
  by_os: {
    ...fromHost('os'),
    module: `host = use_repo_rule("//:host.bzl", "host")\n${fromHost('os').module}`,
  },
  by_uname: fromHost('uname'),
  by_version: fromHost('sw_vers'),
  installed: {
    // This one lacks fewer constraints than the host's, and says less.
    toolchains: `sdk(name = "sdk", file = "//dist:linux")
toolchain(name = "other", toolchain = ":sdk", toolchain_type = ":tool", target_compatible_with = ["@platforms//cpu:ppc"])`,
    module: 'host(name = "installed", how = "installed")\nregister_toolchains("@installed//:t")',
    build: COMPILE,
    verdicts: cross('fail resolves'),
    says: /@installed\/\/:t was made for the machine that Bazel runs on.*cross-building/,
  },
  needs_xcrun: { ...fromHost('xcrun'), verdicts: onMac('skipped') },
  needs_a_file: { ...fromHost('file'), verdicts: onMac('skipped') },
  refuses_in_other_words: {
    ...fromHost('words'),
    verdicts: onMac('fail resolves'),
    says: /If it only misses a folder or a variable of a real macos-arm64/,
  },
  refuses_macs: {
    ...fromHost('refuses'),
    verdicts: onMac('fail resolves'),
    says: /Macs are not supported/,
  },
  hosts_wheel: {
    module: 'use_repo(use_extension("//:host.bzl", "wheels"), "wheels")',
    build: app('data = ["@wheels//:wheel"]'),
    verdicts: cross('fail resolves'),
    says: /@wheels has nothing for this platform. It may offer only what suits the machine/,
  },

  // rc files
  per_os: {
    toolchains: '',
    files: {
      'tc/BUILD.bazel': `load("//:rules.bzl", "sdk")
[sdk(name = name + "_sdk", file = "//dist:" + name) for name in ["mac", "linux"]]
[toolchain(name = name, toolchain = name + "_sdk", toolchain_type = "//per_os:tool") for name in ["mac", "linux"]]`,
    },
    build: COMPILE,
  },
  legacy_cpu: {
    build: `[config_setting(name = cpu, values = {"cpu": cpu}) for cpu in ["k8", "darwin_arm64"]]
${app('data = select({":k8": ["//dist:linux"], ":darwin_arm64": ["//dist:mac"]})')}`,
    verdicts: cross('fail target-fit'),
  },
  private: {
    toolchains: `toolchains("tool", "exec", ["mac"])
constraint_setting(name = "libc", visibility = ["//visibility:private"])
constraint_value(name = "gnu", constraint_setting = ":libc", visibility = ["//visibility:private"])
platform(name = "local", constraint_values = [":gnu"], parents = ["@platforms//host"], visibility = ["//visibility:private"])
sdk(name = "sdk", file = "//dist:linux")
toolchain(name = "gnu_tool", toolchain = ":sdk", toolchain_type = ":tool", exec_compatible_with = [":gnu"])`,
    build: COMPILE,
  },
  private_elsewhere: {
    build: app('target_compatible_with = ["//private:gnu"]'),
    // Plain Bazel skips an incompatible target before it checks visibility.
    verdicts: { ...all('skipped'), ll: 'fail resolves' },
    says: /not visible/,
  },
  replaced: {
    build: COMPILE,
    scenario: 'build_flags: [--config=arm]',
    says: /--platforms=\/\/dist:server is replaced/,
  },
  remote: {
    build: COMPILE,
    scenario: 'build_flags: [--config=remote]\nexpect: [{ exec_platform: worker }]',
  },

  // Messages
  own_type: {
    toolchains: `load("//:host.bzl", "with_type")
with_type(name = "sdk", file = "//dist:native")
toolchain(name = "t", toolchain = ":sdk", toolchain_type = ":tool")`,
    build: app(),
    scenario: "expect: [{ toolchains: { '//own_type:tool': '//own_type:sdk' } }]",
  },
  other_flag: {
    toolchains: `flag(name = "version", build_setting_default = "1")
config_setting(name = "is_2", flag_values = {":version": "2"})
sdk(name = "sdk", file = "//dist:linux")
toolchain(name = "t", toolchain = ":sdk", toolchain_type = ":tool", target_settings = [":is_2"])`,
    build: app(),
    verdicts: all('fail resolves'),
    says: /--\/\/other_flag:version=2, and it is 1.*Build with --\/\/other_flag:version=2/,
  },
  optional: {
    toolchains: 'toolchains("runtime", "target", ["linux"])',
    build: 'load("//:host.bzl", "needy")\nneedy(name = "app", target_compatible_with = ["@platforms//os:macos"])',
    verdicts: { ...all('skipped'), mm: 'fail resolves', lm: 'fail resolves' },
    says: /optional toolchain type \/\/optional:runtime resolved to none/,
  },
  a_test: { build: 'load("//:host.bzl", "empty_test")\nempty_test(name = "app")' },
};

const LETTERS = { 'macos-arm64': 'm', 'ubuntu-x86_64': 'l' };

test.for(BAZELS)('Bazel %i: each cell gets what its own machine and rc files give', async (major, context) => {
  needsLinux(context);
  const folder = writeFiles(caseFolder(CASES), {
    'host.bzl': REPOSITORIES,
    '.bazelrc': BAZELRC,
    'tools/per-os.rc':
      'build:linux --extra_toolchains=//per_os/tc:linux\nbuild:macos --extra_toolchains=//per_os/tc:mac\n',
  });
  const { report, out } = await runIn(context, folder, ['--depth', 'resolve'], { major });
  const cellsOf = (name) => report.cells.filter(({ scenario }) => scenario === name);
  const wrong = Object.entries<Record<string, RegExp>>(CASES).flatMap(([name, { verdicts = {}, says = /^/ }]) => {
    const cells = cellsOf(name);
    const key = (cell) => LETTERS[cell.exec] + LETTERS[cell.target];
    const isRight = cells.every((cell) => verdictOf(cell) === (verdicts[key(cell)] ?? 'pass'));
    const got = cells.map((cell) => `${key(cell)} ${verdictOf(cell)}`).join(', ');
    return isRight && says.test(wordsOf(cells)) ? [] : [`${name}: ${got}: ${wordsOf(cells).slice(0, 900)}`];
  });
  expect(wrong).toEqual([]);
  expect(readdirSync(join(out, 'logs'))).toHaveLength(2);

  const [mac, macToLinux, , linux] = cellsOf('installed');
  expect(mac).toMatchObject({
    hostDependent: ['@installed'],
    toolchains: expect.arrayContaining([expect.objectContaining({ detected: true })]),
  });
  expect(mac.unchecked.join()).toMatch(/@installed, which took its files/);
  expect(linux.unchecked.join()).not.toMatch(/@installed/);
  expect(macToLinux.reproduce).toMatch(/-Dos.name=Mac OS X.*--config=macos.*--cpu=darwin_arm64/);
  const { why, candidates } = macToLinux.resolutions.find(({ type }) => type === '//installed:tool');
  expect(candidates.toSorted((a, b) => a.distance - b.distance)[0].label).toBe('//installed:other');
  const nearest = macToLinux.findings[0].details.find(({ name }) => name === 'nearest').value;
  expect([nearest, why]).toEqual([
    expect.stringMatching(/^@installed\/\/:t /),
    expect.stringContaining('The nearest, @installed//:t,'),
  ]);
  expect(linux.rcFiles).toEqual(expect.arrayContaining(['.bazelrc', 'tools/per-os.rc']));
  expect(cellsOf('needs_xcrun')[0].reason).toMatch(/real macos-arm64 runner.*macos-15.*@xcrun/s);
  expect(cellsOf('hosts_wheel')[0].hostDependent).toEqual(['@wheels']);
  expect(cellsOf('hosts_wheel')[1].findings.find(({ severity }) => severity === 'error').place.file).toBe(
    'hosts_wheel/BUILD.bazel',
  );
  expect(cellsOf('a_test').map((cell) => /Plain Bazel refuses the test/.test(wordsOf([cell])))).toEqual(
    [false, true, true, false].map((isCross) => isCross && major >= 9),
  );
});

const MODULE = 'bazel_dep(name = "platforms", version = "1.0.0")\n';
const SCENARIO =
  'offline: true\nmatrix: { exec: [ubuntu-x86_64, macos-arm64, windows-x86_64], target: [ubuntu-x86_64] }\n';
const NEEDS_A_TOOLCHAIN = {
  'defs.bzl':
    'app = rule(lambda ctx: [], toolchains = ["//:type"])\nsdk = rule(lambda ctx: [platform_common.ToolchainInfo()])',
  'BUILD.bazel': `load(":defs.bzl", "app", "sdk")
toolchain_type(name = "type", visibility = ["//visibility:public"])
app(name = "app")
sdk(name = "sdk", visibility = ["//visibility:public"])
toolchain(name = "t", toolchain = ":sdk", toolchain_type = ":type", visibility = ["//visibility:public"])`,
  'toolchain-matrix.yaml': `${SCENARIO}build_targets: ['//:app']`,
};

test('a registration that registers nothing, or does not load, is told with its cause, by one server', async (context) => {
  needsLinux(context);
  const folder = temporaryFolder({
    ...NEEDS_A_TOOLCHAIN,
    'MODULE.bazel': `${MODULE}register_toolchains("//hub:all")\nuse_repo_rule("//:broken.bzl", "broken")(name = "dep")`,
    'hub/BUILD.bazel': 'alias(name = "t", actual = "//:t")',
    'broken.bzl': 'broken = repository_rule(lambda rctx: fail("no such luck"))',
    'old/defs.bzl': 'old = rule(lambda ctx: [], long_gone = True)',
    'old/BUILD.bazel': 'load(":defs.bzl", "old")',
    'mended/defs.bzl': 'old = rule(lambda ctx: [])',
    'mended/BUILD.bazel': `load(":defs.bzl", "old")\ntoolchain(name = "t", toolchain = "//:sdk", toolchain_type = "//:type")`,
    'needy/BUILD.bazel': 'load("@dep//:defs.bzl", "x")',
    'toolchain-matrix.yaml': `${NEEDS_A_TOOLCHAIN['toolchain-matrix.yaml'].replace(' }', ', extra: [hub, old, mended, needy] }')}
build_flags: ['--extra_toolchains=//\${{ matrix.extra }}:all']`,
  });
  const { report, out } = await runIn(context, folder, ['--depth', 'resolve']);
  const cellsOf = (extra) => report.cells.filter(({ axes }) => axes.extra === extra);
  const findingOf = (extra) => cellsOf(extra)[0].findings[0];
  expect(new Set(['hub', 'old', 'needy'].flatMap(cellsOf).map(verdictOf))).toEqual(new Set(['fail resolves']));
  expectRemedy('registered-toolchain-fails', cellsOf('old'), cellsOf('mended'));
  expect(findingOf('hub').remedy).toBe('Name the alias itself in MODULE.bazel: register_toolchains("//hub:t").');
  expect(findingOf('old')).toMatchObject({
    message: expect.stringContaining('long_gone'),
    place: { file: 'old/defs.bzl', line: 1 },
  });
  expect(findingOf('needy')).toMatchObject({
    summary: '//:app needs @dep, which fails: no such luck',
    message: expect.stringContaining('no such luck'),
  });
  const logs = readdirSync(join(out, 'logs'));
  expect(logs).toHaveLength(1);
  expect(readFileSync(join(out, 'logs', logs[0]), 'utf8').match(/Starting local Bazel server/g)).toHaveLength(1);
});

test("simulated Windows has a shell and Bazel's launcher, and each Mac its own version", async (context) => {
  needsLinux(context);
  const folder = temporaryFolder({
    'MODULE.bazel': `${MODULE}use_repo_rule("//:defs.bzl", "system")(name = "system")`,
    'defs.bzl': `
def _system(rctx):
    command = [rctx.which("bash.exe"), "-c", "echo windows"] if rctx.os.name.startswith("windows") else ["sw_vers", "--productVersion"]
    rctx.file("BUILD", "filegroup(name = '%s', visibility = ['//visibility:public'])" % rctx.execute(command).stdout.strip())

system = repository_rule(_system)
MAKER = "@bazel_tools//tools/launcher:launcher_maker_toolchain_type"

def _launcher(ctx):
    out = ctx.actions.declare_file("app.exe")
    ctx.actions.run(executable = ctx.toolchains[MAKER].binary, outputs = [out], toolchain = MAKER)
    return [DefaultInfo(files = depset([out]))]

launcher = rule(_launcher, toolchains = [MAKER])

def _script(ctx):
    out = ctx.actions.declare_file(ctx.label.name)
    ctx.actions.write(out, "#!/bin/sh", is_executable = True)
    return [DefaultInfo(executable = out)]

sh_binary = rule(_script, executable = True)`,
    'BUILD.bazel': 'load(":defs.bzl", "launcher", "sh_binary")\nlauncher(name = "app")\nsh_binary(name = "script")',
    ...Object.fromEntries(
      [
        ['look-alike', 'windows-x86_64', '//:script'],
        ['mac', 'macos-arm64', '@system//:15.0'],
        ['old-mac', 'old', '@system//:13.4'],
        ['windows', 'windows-x86_64', "@system//:windows', '//:app"],
      ].map(([name, host, targets]) => [
        `scenarios/${name}.yaml`,
        `offline: true\nbuild_targets: ['${targets}']\nmatrix: { exec: ${host}, target: ${host} }
platforms: { old: { extends: macos-arm64, macos: '13.4' } }`,
      ]),
    ),
  });
  const { cells } = (await runIn(context, folder, ['--depth', 'resolve'])).report;
  // The rule only has the name of one whose launcher depends on the real machine.
  expect(cells.map(verdictOf), wordsOf(cells)).toEqual(['fail target-fit', 'pass', 'pass', 'pass']);
  expect(cells[3].findings).toEqual([]);
  expect(cells[3].unchecked.join()).toMatch(/launcher_maker.exe: it comes only with the Bazel of a real machine/);
});

test('a project with only a WORKSPACE file is told that Bazel 9 does not read it, and is left as it is', async (context) => {
  needsLinux(context);
  const folder = temporaryFolder({ ...NEEDS_A_TOOLCHAIN, WORKSPACE: 'register_toolchains("//:t")' });
  const before = readdirSync(folder);
  const run = keptRun(context, folder, ['--depth', 'resolve']);
  const cells = await run();
  expect(new Set(cells.map(verdictOf))).toEqual(new Set(['fail resolves']));
  expect(cells[0].findings[0].remedy).toMatch(/does not read its WORKSPACE file.*pin Bazel 7.*`offline` off/);
  expect(readdirSync(folder)).toEqual(before);

  const moved = await run({ 'MODULE.bazel': `${MODULE}register_toolchains("//:t")`, WORKSPACE: '' });
  expectRemedy('needs-workspace-file', cells, moved);
  expectRemedy('workspace-file-ignored', cells, moved);
});
