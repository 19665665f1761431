import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { call } from '../../../harness/bazel/installation/call.js';
import { offlineFlags } from '../../../harness/bazel/installation/offline.js';
import { temporaryFolder } from '../../support/folders.js';

/** Gives the test a cache and a home of its own, and takes away what the user may have told Bazelisk. */
export function isolate() {
  const cache = join(temporaryFolder(), 'my caché');
  const home = temporaryFolder();
  vi.stubEnv('TOOLCHAIN_MATRIX_CACHE', cache);
  for (const name of Object.keys(process.env)) if (/^(USE_BAZEL|BAZELISK)_/.test(name)) vi.stubEnv(name, undefined);
  onTestFinished(() => void vi.unstubAllEnvs());
  return { cache, home };
}

/** A workspace with one of each kind of target that must need no registry. */
export function sampleWorkspace(platformsVersion = '1.0.0') {
  return temporaryFolder({
    'MODULE.bazel': `bazel_dep(name = "platforms", version = "${platformsVersion}")\n`,
    'defs.bzl': `
def _impl(ctx):
    script = ctx.actions.declare_file(ctx.label.name + ".bat")
    ctx.actions.write(script, "exit 0", is_executable = True)
    return DefaultInfo(executable = script)

empty_test = rule(_impl, test = True)
`,
    'BUILD.bazel': `
load(":defs.bzl", "empty_test")
genrule(name = "made", outs = ["made.txt"], cmd = "echo made > $@")
filegroup(name = "group", srcs = [":made"])
alias(name = "other", actual = ":group")
empty_test(name = "test")
platform(name = "here", parents = ["@platforms//host"])
platform(name = "pi", constraint_values = ["@platforms//os:linux", "@platforms//cpu:armv7"])
`,
  });
}

/** Runs `use` with a function that gives commands to one offline server, and stops that server. */
export async function withServer(installation, runner, workspace, use) {
  const { program, startup, env } = installation;
  const flags = await offlineFlags(installation, runner);
  const cwd = await runner.share(workspace);
  const own = [`--output_base=${await runner.folder('output')}`, '--host_jvm_args=-XX:TieredStopAtLevel=1'];
  const bazel = (...args) =>
    call(runner.exec, {
      program,
      args: [...startup, ...own, '--ignore_all_rc_files', '--max_idle_secs=60', ...args],
      cwd,
      env,
    });
  try {
    await use((command, ...args) => bazel(command, ...flags, ...args));
  } finally {
    // Bazel's outputs are read-only, so only Bazel can remove them. This also stops the server.
    await bazel('clean', '--expunge', ...flags);
  }
}
