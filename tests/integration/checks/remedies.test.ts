// Faults whose remedy has to look beyond the file that does not fit, and those of followed.ts.
import { existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import which from 'which';
import { binaryFor } from '../../support/binaries.js';
import { freshMachine } from '../../support/cli.js';
import { temporaryFolder } from '../../support/folders.js';
import { needsPrograms } from '../../support/programs.js';
import { expectRemedy } from '../../support/remedies.js';
import { FOLLOWED } from './followed.js';
import { caseFolder, keptRun, needsLinux, runIn, verdictOf, wordsOf } from './support.js';

const toolchain = (attributes) => `sdk(name = "sdk", file = "//dist:linux")
toolchain(name = "t", toolchain = ":sdk", toolchain_type = ":tool", ${attributes})`;
const [LINUX, MAC] = ['linux', 'macos'].map((os) => `["@platforms//os:${os}"]`);

const CASES = {
  opposite: {
    toolchains: toolchain(`exec_compatible_with = ${MAC}, target_compatible_with = ${LINUX}`),
    build: 'thing(name = "app")',
    verdict: 'fail resolves',
    says: /\/\/opposite:t .* is for the opposite pair.* swap its exec_compatible_with/,
  },
  own_download: {
    module: `use_repo_rule("//own_download:kit.bzl", "kit")(name = "kit")`,
    files: {
      'kit.bzl': `def _kit(rctx):
    rctx.symlink(Label("//dist:mac"), "program")
    rctx.file("BUILD.bazel", 'genrule(name = "setup", tools = ["program"], outs = ["out"], cmd = "$(location program) >$@", visibility = ["//visibility:public"])')

kit = repository_rule(_kit)`,
    },
    build: 'thing(name = "app", data = ["@kit//:setup"])',
    verdict: 'fail exec-fit',
    says: /@kit is for the target platform, and one of its actions runs its own program/,
  },
  system_compiler: {
    toolchains: toolchain(`exec_compatible_with = ${LINUX}`),
    files: {
      'cc.bzl': `def _cc(ctx):
    out = ctx.actions.declare_file("out")
    script = "b = fs.readFileSync(process.argv[1]); b[b.length - 1] ^= 1; fs.writeFileSync(process.argv[2], b)"
    ctx.actions.run(executable = ${JSON.stringify(process.execPath)}, arguments = ["-e", script, ctx.file._src.path, out.path], inputs = [ctx.file._src], outputs = [out])
    return [DefaultInfo(files = depset([out]))]

cc = rule(_cc, toolchains = [":tool"], attrs = {"_src": attr.label(default = "//dist:linux", allow_single_file = True)})`,
    },
    build: 'load(":cc.bzl", "cc")\ncc(name = "app")',
    verdict: 'fail target-fit ?host-leak',
    says: /Its toolchain, \/\/system_compiler:t, is chosen for every target os and cpu/,
  },
  fits_neither: {
    toolchains: `sdk(name = "sdk", file = "arm")
toolchain(name = "t", toolchain = ":sdk", toolchain_type = ":tool", exec_compatible_with = ["@platforms//cpu:x86_64"])`,
    files: { arm: binaryFor('ubuntu-aarch64') },
    build: 'thing(name = "app", ships = ["tool"])',
    verdict: 'fail target-fit',
    says: /Point \/\/fits_neither:sdk at the files for the platform that the exec_compatible_with/,
  },
};

const EXTRA = 'module(name = "extra", version = "1.0")';

/** A folder with every program of PATH but the emulators. */
function withoutQemu() {
  const folder = temporaryFolder();
  const names = process.env.PATH.split(delimiter)
    .filter(existsSync)
    .flatMap((each) => readdirSync(each));
  for (const name of new Set(names)) {
    const program = !name.startsWith('qemu-') && which.sync(name, { nothrow: true });
    if (program) symlinkSync(program, join(folder, name));
  }
  return folder;
}

test('each remedy names what to change, and the matrix passes when that is done', async (context) => {
  needsPrograms(context, 'qemu-aarch64-static');
  const folder = caseFolder({ ...CASES, ...FOLLOWED }, '{ exec: ubuntu-x86_64, target: macos-arm64 }');
  const env = { ...freshMachine(), PATH: withoutQemu() };
  const run = keptRun(context, folder, [], { env });
  const cells = await run();
  const cellsOf = (name) => cells.filter(({ scenario }) => scenario === name);
  for (const [name, { verdict, says }] of Object.entries(CASES)) {
    const own = cellsOf(name);
    expect.soft([own.map(verdictOf), wordsOf(own)]).toEqual([[verdict], expect.stringMatching(says)]);
  }

  const twinned = (name) =>
    Object.keys(FOLLOWED)
      .filter((each) => each.replace(/_\d$/, '') === name)
      .map(cellsOf);
  expectRemedy('wrong-wheel-tag', ...twinned('wheel'));
  expectRemedy('wrong-deb-architecture', ...twinned('deb'));
  expectRemedy('one-member-differs', ...twinned('member'));
  expectRemedy('batch-file-off-windows', ...twinned('batch'));
  expectRemedy('interpreter-is-elsewhere', ...twinned('interpreter'));
  expectRemedy('file-not-opened', ...twinned('rpm'));
  expectRemedy('higher-arm-level', ...twinned('arm_level'));
  expectRemedy('other-float-abi', ...twinned('float_abi'));
  expectRemedy('libc-by-default', ...twinned('libc'));
  expectRemedy('image-needs-transition', ...twinned('image'));
  expectRemedy('image-and-transition-differ', ...twinned('transition'));
  expectRemedy('image-input-does-not-fit', ...twinned('unbuilt_image'));
  expectRemedy('archive-input-does-not-fit', ...twinned('unbuilt_archive'));
  expectRemedy('nothing-to-run', ...twinned('no_program'));
  expectRemedy('expectation-checks-nothing', ...twinned('unapplied'));
  expectRemedy('no-tests', ...twinned('no_tests'));
  expectRemedy('test-not-built', cellsOf('test_flags'), cellsOf('no_tests_1'));
  expectRemedy('test-toolchain-off', ...twinned('cross_test'));
  expectRemedy('replaced-flag', ...twinned('platforms_flag'));

  symlinkSync(which.sync('qemu-aarch64-static'), join(env.PATH, 'qemu-aarch64-static'));
  const emulated = await run({}, 'scenarios/emulated.yaml');
  expectRemedy('no-launcher', cellsOf('emulated'), emulated);
  expect(emulated).toMatchObject([{ depth: 'run' }]);

  // Two folders stand for the network: one has the module, and the offline registry has what Bazel itself needs.
  const registry = temporaryFolder({
    'modules/extra/1.0/MODULE.bazel': EXTRA,
    'modules/extra/1.0/source.json': JSON.stringify({
      type: 'local_path',
      path: temporaryFolder({ 'MODULE.bazel': EXTRA }),
    }),
  });
  const registries = join(env.TOOLCHAIN_MATRIX_CACHE, 'registries');
  const entry = join(registries, readdirSync(registries)[0]);
  const builtIn = join(entry, readFileSync(join(entry, 'ready'), 'utf8'));
  const network = [registry, builtIn].map((each) => `--bazel-flag=--registry=${pathToFileURL(each)}`);
  const [module, scenario] = ['MODULE.bazel', 'scenarios/wheel_1.yaml'];
  const read = (file) => readFileSync(join(folder, file), 'utf8');
  expectRemedy(
    'not-available-offline',
    await run({ [module]: `${read(module)}bazel_dep(name = "extra", version = "1.0")` }, scenario),
    await run({ [scenario]: read(scenario).replace('offline: true', '') }, scenario, ...network),
  );
});

test('offline, a built-in rule of Bazel 7 that needs a module says so', async (context) => {
  needsLinux(context);
  const cases = { shell: { build: 'sh_binary(name = "app", srcs = ["app.sh"])', files: { 'app.sh': '#!/bin/sh' } } };
  const folder = caseFolder(cases, '{ exec: ubuntu-x86_64, target: ubuntu-x86_64 }');
  const { out } = await runIn(context, folder, ['--depth', 'resolve'], { major: 7 });
  expect(readFileSync(join(out, 'summary.md'), 'utf8')).toMatch(/built-in modules, which are empty offline/);
});
