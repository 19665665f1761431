// Small tests in an emulated cell, beside `bazel test --run_under`.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import which from 'which';
import { noTestToolchainFlags } from '../harness/bazel/unstable/flags.js';
import type { Files, Part, Rig } from './rig.js';

const COUNT = 200;

const RULES = `
def _small_test(ctx):
    out = ctx.actions.declare_file(ctx.label.name)
    ctx.actions.run_shell(command = "cp $1 $2", arguments = [ctx.file.program.path, out.path], inputs = [ctx.file.program], outputs = [out])
    return [DefaultInfo(executable = out, runfiles = ctx.runfiles(ctx.files.data))]

small_test = rule(_small_test, test = True, attrs = {"data": attr.label_list(allow_files = True), "program": attr.label(allow_single_file = True)})
`;

function workspaceFiles({ scratch }: Rig): Files {
  // One program for all tests: the time of a compiler, which both sides would share, must not hide that of the tests.
  const program = join(scratch, 'program');
  const source = '#include <stdio.h>\nint main(void) { return fopen("data.txt", "r") == NULL; }';
  execFileSync('aarch64-linux-gnu-gcc', ['-static', '-s', '-xc', '-', '-o', program], { input: source });
  const matrix = { exec: 'ubuntu-x86_64', target: 'ubuntu-aarch64' };
  return {
    'MODULE.bazel': 'bazel_dep(name = "platforms", version = "1.0.0")\n',
    'defs.bzl': RULES,
    'BUILD.bazel': `load(":defs.bzl", "small_test")
platform(name = "arm64", constraint_values = ["@platforms//os:linux", "@platforms//cpu:aarch64"])
[small_test(name = "t%d" % n, size = "small", program = "program", data = ["data.txt"]) for n in range(${COUNT})]\n`,
    'toolchain-matrix.yaml': JSON.stringify({ offline: true, test_targets: ['//...'], matrix }),
    'data.txt': '',
    program: readFileSync(program),
  };
}

export const tests: Part = {
  sample(rig) {
    const files = workspaceFiles(rig);
    const qemu = `--run_under=${which.sync('qemu-aarch64-static')}`;
    const flags = ['--platforms=//:arm64', qemu, ...noTestToolchainFlags(rig.bazel.version)];
    const plain = rig.plain(rig.workspace(files), [['test', ...flags, '//...']]);
    const { seconds, report } = rig.ours(rig.workspace(files), 'run', '--depth', 'run');
    const passed = report.cells[0]!.tests!.filter(({ status }) => status === 'pass').length;
    if (passed !== COUNT) throw new Error(`Only ${passed} of ${COUNT} tests passed.`);
    return { plain, seconds };
  },
  rows: [[`${COUNT} tests under qemu, cold`, 'seconds', '`bazel test --run_under`', 'plain', 1.5]],
};
