// Faults that need a matrix of their own, each with twins that do what its remedy says. All are cases of one run.
import { ar, tar, zip } from '../../support/archives.js';
import { binaryFor } from '../../support/binaries.js';
import { app, PACK, select, withRules, X86 } from '../../cases/parts.js';
import { SOUND } from '../../cases/workspace.js';

const [LINUX, ARM, MAC] = ['ubuntu-x86_64', 'ubuntu-aarch64', 'macos-arm64'];
const across = (targets, exec = LINUX) => `{ exec: ${exec}, target: [${targets}] }`;
const byCpu = (intel, arm) => `select({"//dist:is_linux": ["${intel}"], "//dist:is_arm": ["${arm}"]})`;

/** `name` is the faulty case. Each twin has the parts in which it differs, and is named `name_1` and so on. */
function followed(name, faulty, ...twins) {
  const named = (own, parts) => [
    own,
    typeof parts.scenario === 'function' ? { ...parts, scenario: parts.scenario(own) } : parts,
  ];
  return Object.fromEntries([
    named(name, faulty),
    ...twins.map((twin, index) => named(`${name}_${index + 1}`, { ...faulty, ...twin })),
  ]);
}

/** A package that is labelled for x86_64 on every platform, and then by `select`. */
const labelled = (name, files) =>
  followed(
    name,
    { files, matrix: across([LINUX, ARM]), build: `filegroup(name = "app", srcs = ["${Object.keys(files)[0]}"])` },
    { build: `filegroup(name = "app", srcs = ${byCpu(...Object.keys(files))})` },
  );
const deb = (architecture) =>
  ar({ 'debian-binary': '2.0\n', 'control.tar': tar({ control: `Architecture: ${architecture}\n` }) });
const kit = (second) => tar({ first: binaryFor(LINUX), second: binaryFor(second) });

/** Toolchains of `runtime`, each from its file and its constraints. */
const runtimes = (...rows) =>
  rows
    .map(
      ([file, ...constraints]) => `sdk(name = "${file}_sdk", file = "${file}")
toolchain(name = "t_${file}", toolchain = ":${file}_sdk", toolchain_type = ":runtime", target_compatible_with = ${JSON.stringify(constraints)})`,
    )
    .concat('toolchains("tool", "exec")')
    .join('\n');
const SHIPS = app('ships = ["runtime"]');
const [ARM32, ARMV7] = ['@platforms//cpu:aarch32', '@platforms//cpu:armv7'];
const LIBC = `constraint_setting(name = "libc", default_constraint_value = ":musl")
[constraint_value(name = name, constraint_setting = ":libc") for name in ["musl", "gnu"]]\n`;

/** It makes an image for linux/amd64 of `src`, as `docker save` writes one. */
const image = (name, src) =>
  `genrule(name = "${name}", srcs = ["${src}", "manifest.json", "config.json"], outs = ["image.tar"], cmd = """
tar -chf $(@D)/layer $(location ${src}); tar -chf $@ -C $$PWD/$(@D) layer -C $$PWD/$$(dirname $(location config.json)) manifest.json config.json""")\n`;
const IMAGE_FILES = {
  'manifest.json': JSON.stringify([{ Config: 'config.json', Layers: ['layer'] }]),
  'config.json': JSON.stringify({ os: 'linux', architecture: 'amd64', config: {} }),
};
const movedTo = (platform, name, src) =>
  `for_platforms(name = "${name}", src = "${src}", platforms = [str(package_relative_label("${platform}"))])\n`;
const imageCase = (build) => withRules({ files: IMAGE_FILES, matrix: across([LINUX, ARM, MAC]), build: X86 + build });
const imageFor = (platform) => imageCase(image('image', '//dist:native') + movedTo(platform, 'app', ':image'));

/** No Mac is here, so what it packs is not built. */
const ON_A_MAC = across([LINUX, MAC], MAC);
const packs = (src, name = 'app', more = '') => `thing(name = "${name}", ${PACK}, data = ["${src}"], ${more})\n`;
/** Not a file of //dist, since those are the action's tools too. */
const PAYLOAD = {
  matrix: ON_A_MAC,
  files: { for_mac: binaryFor(MAC, { text: 'payload' }), for_linux: binaryFor(LINUX, { text: 'payload' }) },
  toolchains: `${SOUND}alias(name = "payload", actual = ${select('"for_mac"', '"for_linux"')})`,
};
const unbuiltImage = (src, more = '') => packs(src, 'app', more).replace('".tar"', '".image.tar"');

const A_TEST = withRules({
  files: {
    'test.bzl': `def _test(ctx):
    ctx.actions.write(ctx.outputs.executable, "#!/bin/sh", is_executable = True)
    return [DefaultInfo(runfiles = ctx.runfiles(ctx.files.data))]

empty_test = rule(_test, test = True, attrs = {"data": attr.label_list()})`,
  },
  build: `load(":test.bzl", "empty_test")
config_setting(name = "is_broken", define_values = {"broken": "1"})
genrule(name = "data", outs = ["data.txt"], cmd = select({":is_broken": "false", "//conditions:default": "touch $@"}))
empty_test(name = "app", data = [":data"], tags = ["manual"])`,
});
const testing =
  (target, flags = '') =>
  (name) =>
    `test_targets: ['//${name}:${target}']\ntest_flags: [${flags}]`;

const LINUX_ONLY = 'target_compatible_with = ["@platforms//os:linux"]';
const runs =
  (target, when = '') =>
  (name) =>
    `expect: [{ label: '//${name}:${target}', run: {}, ${when} }]`;
const script = (more = '') => `script = "#!/bin/sh", ${more}`;

export const FOLLOWED = {
  ...labelled('wheel', {
    'a-1-py3-none-manylinux2014_x86_64.whl': zip({ 'a.py': '' }),
    'a-1-py3-none-manylinux2014_aarch64.whl': zip({ 'a.py': '' }),
  }),
  ...labelled('deb', { 'amd64.deb': deb('amd64'), 'arm64.deb': deb('arm64') }),
  ...followed(
    'member',
    { matrix: across([LINUX]), files: { 'kit.tar': kit(ARM) }, build: app('data = ["kit.tar"]') },
    { files: { 'kit.tar': kit(LINUX) } },
  ),
  ...followed(
    'batch',
    { matrix: across([LINUX, 'windows-x86_64']), build: app('script = "@echo off", extension = ".bat"') },
    {
      build: app(`script = select({"@platforms//os:windows": "@echo off", "//conditions:default": "#!/bin/sh"}),
extension = select({"@platforms//os:windows": ".bat", "//conditions:default": ".sh"})`),
    },
  ),
  ...followed(
    'interpreter',
    { matrix: across([LINUX, MAC]), build: app('script = "#!/usr/bin/bash"') },
    { platforms: 'macos-arm64: { libraries: [/usr/bin/bash] }' },
  ),
  ...followed(
    'rpm',
    { files: { 'a.rpm': Buffer.from('edabeedb0300', 'hex') }, build: app('data = ["a.rpm"]') },
    { scenario: (name) => `allow: [{ check: target-fit, path: ${name}/a.rpm, reason: its files are checked }]` },
  ),

  ...followed(
    'arm_level',
    {
      matrix: across(['rpi-armv6', 'rpi-armv7']),
      files: { v6: binaryFor('rpi-armv6'), v7: binaryFor('rpi-armv7') },
      toolchains: runtimes(['v7']),
      build: SHIPS,
    },
    { toolchains: runtimes(['v6']) },
    { toolchains: runtimes(['v6', ARM32], ['v7', ARMV7]) },
  ),
  ...followed(
    'float_abi',
    {
      matrix: across(['rpi-armv7']),
      files: {
        soft: binaryFor('rpi-armv7', { floatAbi: 'soft', libc: 'glibc' }),
        hard: binaryFor('rpi-armv7', { libc: 'glibc' }),
      },
      toolchains: runtimes(['soft', ARMV7]),
      build: SHIPS,
    },
    { toolchains: runtimes(['hard', ARMV7]) },
  ),
  ...followed(
    'libc',
    {
      matrix: across(['own', 'alpine-x86_64']),
      platforms: 'own: { extends: ubuntu-x86_64 }',
      files: { for_musl: binaryFor(LINUX, { libc: 'musl' }), for_gnu: binaryFor(LINUX, { libc: 'glibc' }) },
      toolchains: LIBC + runtimes(['for_musl', ':musl'], ['for_gnu', ':gnu']),
      build: SHIPS,
    },
    { platforms: "own: { extends: ubuntu-x86_64, constraints: ['//libc_1:gnu'] }" },
  ),

  ...followed(
    'image',
    imageCase(image('app', '//dist:native')),
    imageFor(':x86'),
    imageCase(movedTo(':x86', 'layer_', '//dist:native') + image('app', ':layer_')),
  ),
  ...followed('transition', imageFor('//dist:server'), imageFor(':x86')),
  ...followed(
    'unbuilt_image',
    withRules({ ...PAYLOAD, build: unbuiltImage(':payload') }),
    { build: X86 + movedTo(':x86', 'moved', ':payload') + unbuiltImage(':moved') },
    { build: unbuiltImage(':payload', LINUX_ONLY), targets: '//unbuilt_image_2:all' },
  ),
  ...followed(
    'unbuilt_archive',
    { ...PAYLOAD, build: packs('for_linux') },
    { build: packs(':payload') },
    { scenario: 'allow: [{ check: target-fit, path: unbuilt_archive_2/for_linux, reason: it is not packed }]' },
  ),

  ...followed(
    'no_program',
    {
      build: `${app(script())}\nfilegroup(name = "files", srcs = [":app", "defs.bzl"])\nfilegroup(name = "one", srcs = ["//dist:native"])`,
      scenario: runs('files'),
    },
    { scenario: runs('app') },
    { scenario: runs('one') },
  ),
  ...followed(
    'unapplied',
    {
      build: `${app(script())}\nthing(name = "tool_", ${script(LINUX_ONLY)})`,
      scenario: runs('tool_', `when: { target: ${MAC} }`),
    },
    { build: `${app(script())}\nthing(name = "tool_", ${script()})` },
    { scenario: '' },
  ),
  ...followed('emulated', { matrix: across([ARM]), build: app('link = "runtime"'), scenario: runs('app') }),

  ...followed(
    'no_tests',
    { ...A_TEST, matrix: across([LINUX]), scenario: testing('all') },
    { scenario: testing('app') },
  ),
  ...followed('test_flags', { ...A_TEST, matrix: across([LINUX]), scenario: testing('app', '--define=broken=1') }),
  ...followed('cross_test', A_TEST, {
    scenario: "build_flags: ['--no@bazel_tools//tools/test:incompatible_use_default_test_toolchain']",
  }),
  ...followed(
    'platforms_flag',
    {
      matrix: across([ARM]),
      build: app(''),
      scenario: 'build_flags: [--config=server]',
      files: { '../.bazelrc': 'build:server --platforms=//dist:server' },
    },
    { matrix: across(['server']), platforms: "server: { os: linux, cpu: aarch64, label: '//dist:server' }" },
  ),
};
