import { expect, test } from 'vitest';
import { faultWorkspace } from '../../cases/workspace.js';
import { writeFiles } from '../../support/folders.js';
import { expectRemedy } from '../../support/remedies.js';
import { caseFolder, keptRun, needsLinux, runIn, verdictOf, wordsOf } from './support.js';

const MATRIX = '{ exec: [macos-arm64, ubuntu-x86_64], target: ubuntu-x86_64 }';
const COMPILE = 'thing(name = "app", argv = ["{tool}", "{out}"])';

/** A repository that holds a tool. With a `type`, it also declares that tool's toolchain. */
const download = (name, os, type?) => `detect(name = "${name}", build = '''load("@@//:rules.bzl", "sdk")
sdk(name = "sdk", file = "file")
${type ? `toolchain(name = "t", toolchain = ":sdk", toolchain_type = "@@${type}", exec_compatible_with = ["@platforms//os:${os}"])` : ''}''')`;

test.for([7, 9])('Bazel %i: toolchains inside their downloads are distinguished from a hub', async (major, context) => {
  needsLinux(context);
  const SYSTEMS = ['linux', 'macos'];
  const hub = (name, type, side) => {
    const toolchains = SYSTEMS.map(
      (os) =>
        `toolchain(name = "${os}", toolchain = "@${name}_${os}//:sdk", toolchain_type = "@@${type}", ${side}_compatible_with = ["@platforms//os:${os}"])`,
    );
    return [
      ...SYSTEMS.map((os) => download(`${name}_${os}`, os)),
      `detect(name = "${name}", build = '''${toolchains.join('\n')}''')`,
      `register_toolchains("@${name}//:all")`,
    ];
  };
  const eager = SYSTEMS.flatMap((os) => [
    download(`eager_${os}`, os, '//a:tool'),
    `register_toolchains("@eager_${os}//:t")`,
  ]);
  const withTools = (lines) => {
    const module = [...lines, ...hub('lazy', '//a:runtime', 'target')].join('\n');
    return { a: { toolchains: '', build: 'thing(name = "app")', module } };
  };
  const run = keptRun(context, caseFolder(withTools(eager), MATRIX), ['--depth', 'resolve'], { major });
  const cells = await run();
  expect(cells.map(verdictOf), wordsOf(cells)).toEqual(['pass ?eager-fetch', 'pass ?eager-fetch']);
  expect(cells[0].findings.map(({ message }) => message)).toEqual([
    expect.stringMatching(/\/\/a:tool.*@eager_linux, @eager_macos\.$/),
  ]);
  if (major !== 9) return;
  expectRemedy('every-tool-is-fetched', cells, await run(faultWorkspace(withTools(hub('tools', '//a:tool', 'exec')))));
});

test("the root module may override a dependency's toolchain, and the host's platform is the cell's", async (context) => {
  needsLinux(context);
  const cases = {
    on_the_host: {
      toolchains: 'toolchains("tool", "exec", ["linux"])',
      module: 'register_execution_platforms("@platforms//host")',
      build: COMPILE,
    },
    overrides: {
      module: 'bazel_dep(name = "rules_x", repo_name = "x")\nlocal_path_override(module_name = "rules_x", path = "x")',
      build: `sdk(name = "own", file = "defs.bzl")
toolchain(name = "any", toolchain = ":own", toolchain_type = "@x//:type")
load("@x//:defs.bzl", "asks")
asks(name = "app")`,
      scenario: "expect: [{ toolchains: { '@x//:type': '//overrides:own' } }]",
    },
    windows: { toolchains: 'toolchains("tool", "target")', build: 'thing(name = "app", shell = "{tool} {out}")' },
  };
  const folder = writeFiles(caseFolder(cases, MATRIX), {
    '.bazelignore': 'x',
    'x/MODULE.bazel':
      'module(name = "rules_x")\nbazel_dep(name = "platforms", version = "1.0.0")\nregister_toolchains("//:exact")',
    'x/defs.bzl': 'asks = rule(lambda _: [], toolchains = ["//:type"])',
    'x/BUILD.bazel': `toolchain_type(name = "type", visibility = ["//visibility:public"])
toolchain(name = "exact", toolchain = ":sdk", toolchain_type = ":type", target_compatible_with = ["@platforms//os:linux"])`,
    'scenarios/windows.yaml':
      'offline: true\nbuild_targets: //windows:app\nmatrix: { exec: windows-x86_64, target: ubuntu-x86_64 }',
  });
  const { report } = await runIn(context, folder);
  expect(
    report.cells.map((cell) => `${cell.id} ${verdictOf(cell)}`),
    wordsOf(report.cells),
  ).toEqual([
    'on_the_host/macos-arm64/ubuntu-x86_64 fail resolves',
    'on_the_host/ubuntu-x86_64/ubuntu-x86_64 pass',
    'overrides/macos-arm64/ubuntu-x86_64 pass',
    'overrides/ubuntu-x86_64/ubuntu-x86_64 pass',
    // MSYS's bash.exe is a shell too.
    'windows/windows-x86_64/ubuntu-x86_64 fail exec-fit',
  ]);
  expect(report.cells[2].resolutions[0].candidates.map(({ label }) => label)).toEqual([
    '//overrides:any',
    '@x//:exact',
  ]);
});

test("a compiler that another module detected is a note, and any other program of the builder's a warning", async (context) => {
  needsLinux(context);
  const uses = (program) => ({
    toolchains: '',
    build: `load("@x//:defs.bzl", "uses")\nuses(name = "app", ${program})`,
  });
  const module = `bazel_dep(name = "rules_x", repo_name = "x")\nlocal_path_override(module_name = "rules_x", path = "x")`;
  const pinned = {
    ...uses(''),
    files: {
      'own/BUILD.bazel': `load("//:rules.bzl", "sdk")
sdk(name = "sdk", file = "//dist:linux")
toolchain(name = "t", toolchain = ":sdk", toolchain_type = "@x//:type")`,
    },
    scenario: 'build_flags: [--extra_toolchains=//pinned/own:t]',
  };
  const cases = { found: { ...uses(''), module }, other: uses('program = "/usr/bin/python3"'), pinned };
  const folder = writeFiles(caseFolder(cases, '{ exec: ubuntu-x86_64, target: ubuntu-x86_64 }'), {
    '.bazelignore': 'x',
    'x/MODULE.bazel': `module(name = "rules_x")
use_repo(use_extension("//:defs.bzl", "detection"), "local")
register_toolchains("@local//:t")`,
    'x/BUILD.bazel': 'toolchain_type(name = "type", visibility = ["//visibility:public"])',
    'x/defs.bzl': `sdk = rule(lambda ctx: [platform_common.ToolchainInfo(path = ctx.attr.path)], attrs = {"path": attr.string()})

def _uses(ctx):
    out = ctx.actions.declare_file("out")
    sdk = ctx.toolchains["//:type"]
    ctx.actions.run(executable = ctx.attr.program or getattr(sdk, "file", None) or sdk.path, outputs = [out])
    return [DefaultInfo(files = depset([out]))]

uses = rule(_uses, attrs = {"program": attr.string()}, toolchains = ["//:type"])

_local = repository_rule(lambda rctx: rctx.file("BUILD.bazel", '''load("@rules_x//:defs.bzl", "sdk")
sdk(name = "sdk", path = "%s")
toolchain(name = "t", toolchain = ":sdk", toolchain_type = "@rules_x//:type")''' % rctx.which("node")))
detection = module_extension(lambda _: _local(name = "local"))`,
  });
  const { report } = await runIn(context, folder, ['--depth', 'resolve']);
  expect(report.cells.map(({ findings }) => findings)).toMatchObject([
    [{ check: 'host-leak', severity: 'note', remedy: expect.stringContaining('@local//:sdk was detected') }],
    [{ check: 'host-leak', severity: 'warning', path: '/usr/bin/python3' }],
    [],
  ]);
  expectRemedy('toolchain-from-the-builder', report.cells[0], report.cells[2]);
});

test('among hundreds of public and private targets, each fault is its own', async (context) => {
  needsLinux(context);
  const build = `[thing(name = "t%d" % n, visibility = ["//visibility:" + ("public" if n % 3 else "private")]) for n in range(260)]
thing(name = "wrong_file", data = ["//dist:linux"])
thing(name = "no_access", data = ["//hidden:t"])
package_group(name = "the_group")`;
  const folder = writeFiles(caseFolder({ many: { build, targets: '//many:*' } }), {
    'hidden/BUILD.bazel': 'filegroup(name = "t")',
  });
  const { report } = await runIn(context, folder, ['--depth', 'resolve']);
  const errors = report.cells.map(({ findings }) => findings.map(({ check, label }) => `${check} ${label}`));
  const [forMac, forLinux] = [
    ['resolves //many:no_access', 'target-fit //many:wrong_file'],
    ['resolves //many:no_access'],
  ];
  expect(errors).toEqual([forMac, forLinux, forMac, forLinux]);
  expect(new Set(report.cells[0].toolchains.map(({ consumer }) => consumer)).size).toBe(261);
});
