import { CATALOGUE } from '../harness/platforms/catalogue.js';
import { binaryFor } from '../tests/support/binaries.js';
import type { Files } from './rig.js';

export const PLATFORMS = ['macos-arm64', 'ubuntu-x86_64', 'ubuntu-aarch64', 'windows-x86_64', 'rpi-armv7'];

const RULES = `
sdk = rule(lambda ctx: [platform_common.ToolchainInfo(tool = ctx.file.tool)], attrs = {"tool": attr.label(allow_single_file = True)})

def _app(ctx):
    out = ctx.actions.declare_file(ctx.label.name + ".out")
    ctx.actions.run(executable = ctx.toolchains["//:compiler"].tool, arguments = [out.path], outputs = [out], mnemonic = "Compile")
    return [DefaultInfo(files = depset([out]), runfiles = ctx.runfiles([ctx.toolchains["//:runtime"].tool]))]

app = rule(_app, toolchains = ["//:compiler", "//:runtime"])
`;

function platformRules(name: string): string {
  const { os, cpu } = CATALOGUE.find((row) => row.name === name)!;
  const values = `["@platforms//os:${os}", "@platforms//cpu:${cpu}"]`;
  return `
platform(name = "${name}", constraint_values = ${values})
sdk(name = "sdk-${name}", tool = "dist/${name}")
toolchain(name = "compiler-${name}", toolchain = ":sdk-${name}", toolchain_type = ":compiler", exec_compatible_with = ${values})
toolchain(name = "runtime-${name}", toolchain = ":sdk-${name}", toolchain_type = ":runtime", target_compatible_with = ${values})
`;
}

/**
 * A correct workspace in which each of `targets` targets compiles with one type and ships another. Its scenario
 * has 5 exec platforms and 5 × `copies` target platforms, and expects both types.
 */
export function workspaceFiles(targets: number, { copies = 1, visibility = 'private' } = {}): Files {
  const further = PLATFORMS.flatMap((name) =>
    Array.from({ length: copies - 1 }, (_, copy) => [`${name}-${copy}`, name]),
  );
  const platforms = Object.fromEntries([
    ...PLATFORMS.map((name) => [name, { vars: { sdk: name } }]),
    ...further.map(([name, base]) => [name, { extends: base }]),
  ]);
  const scenario = {
    offline: true,
    build_targets: ['//app/...'],
    matrix: { exec: PLATFORMS, target: Object.keys(platforms) },
    platforms,
    expect: [{ toolchains: { '//:compiler': '//:sdk-${{ exec.sdk }}', '//:runtime': '//:sdk-${{ target.sdk }}' } }],
  };
  return {
    'MODULE.bazel': 'bazel_dep(name = "platforms", version = "1.0.0")\nregister_toolchains("//:all")\n',
    'defs.bzl': RULES,
    'BUILD.bazel': `load(":defs.bzl", "sdk")
package(default_visibility = ["//visibility:public"])
toolchain_type(name = "compiler")
toolchain_type(name = "runtime")
${PLATFORMS.map(platformRules).join('')}`,
    'app/BUILD.bazel': `load("//:defs.bzl", "app")\n[app(name = "app%d" % n, visibility = ["//visibility:${visibility}"]) for n in range(${targets})]\n`,
    'toolchain-matrix.yaml': JSON.stringify(scenario, null, 2),
    ...Object.fromEntries(PLATFORMS.map((name) => [`dist/${name}`, binaryFor(name)])),
  };
}

/** The calls with which plain Bazel tells the same of one cell. */
export function analysisOf(exec: string, target: string): [string, ...string[]][] {
  const flags = [`--platforms=//:${target}`, `--host_platform=//:${exec}`, `--extra_execution_platforms=//:${exec}`];
  return [
    ['cquery', ...flags, 'deps(//app/...)'],
    ['aquery', ...flags, '--output=jsonproto', 'deps(//app/...)'],
  ];
}
