// A default audit of a look-alike of a real ruleset: hundreds of toolchains, and a repository that reads the host.
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Files, Part } from './rig.js';
import { analysisOf, workspaceFiles } from './workspace.js';

const HUB = `
_CPUS = ["x86_64", "aarch64", "armv7", "x86_32", "ppc", "s390x", "riscv64", "mips64"]
_SYSTEMS = ["linux", "osx", "windows", "freebsd", "openbsd", "netbsd", "android", "ios", "qnx"]

def _hub(ctx):
    rules = ['filegroup(name = "made-on-%s")' % ctx.os.arch]
    for version in range(8):
        rules.append('config_setting(name = "v%d", define_values = {"sdk": "%d"})' % (version, version))
        for os in _SYSTEMS:
            for cpu in _CPUS:
                attributes = dict(
                    name = "v%d-%s-%s" % (version, os, cpu),
                    toolchain = "@@//:sdk-ubuntu-x86_64",
                    toolchain_type = "@@//:compiler",
                    target_compatible_with = ["@@platforms//os:" + os, "@@platforms//cpu:" + cpu],
                    target_settings = [":v%d" % version],
                )
                rules.append("toolchain(%s)" % ", ".join(["%s = %r" % pair for pair in attributes.items()]))
    ctx.file("BUILD.bazel", "\\n".join(rules))

hub = repository_rule(_hub)
`;

function lookAlike(): Files {
  const files = workspaceFiles(1);
  delete files['toolchain-matrix.yaml'];
  const hub = 'use_repo_rule("//:hub.bzl", "hub")(name = "hub")\nregister_toolchains("@hub//:all")\n';
  return { ...files, 'hub.bzl': HUB, 'MODULE.bazel': `${files['MODULE.bazel'] as string}${hub}` };
}

export const hosts: Part = {
  sample(rig) {
    const cell = rig.plain(rig.workspace(lookAlike()), analysisOf('ubuntu-x86_64', 'ubuntu-aarch64'));
    const folder = rig.workspace(lookAlike());
    const audit = (...flags: string[]) =>
      rig.ours(folder, 'audit', '--offline', '--depth', 'resolve', ...flags, '--', '//app/...').seconds;
    const cold = audit('--keep');
    appendFileSync(join(folder, 'app', 'BUILD.bazel'), 'app(name = "further")\n');
    const kept = audit('--keep');
    audit();
    return { cell, cold, kept };
  },
  rows: [
    ['576 toolchains, 3 hosts, cold', 'cold', 'plain Bazel on one cell', 'cell', 2.2],
    ['the same, `--keep`, one BUILD file changed', 'kept', 'plain Bazel on one cell', 'cell', 0.4],
  ],
};
