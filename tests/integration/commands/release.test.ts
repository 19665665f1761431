import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, onTestFinished, test } from 'vitest';
import { bazelFor } from '../../support/bazel.js';
import { cli, freshMachine, readReport } from '../../support/cli.js';
import { temporaryFolder, writeFiles } from '../../support/folders.js';
import { git, temporaryRepository } from '../../support/git.js';
import { needsPrograms } from '../../support/programs.js';
import { expectRemedy } from '../../support/remedies.js';
import { needsLinux } from '../checks/support.js';

// The source is generated, so its output folder goes into the program, as __FILE__ and as debug information.
const RULES = `
def _program(ctx):
    source, out = ctx.actions.declare_file(ctx.label.name + ".c"), ctx.actions.declare_file(ctx.label.name)
    arm = ctx.target_platform_has_constraint(ctx.attr._arm[platform_common.ConstraintValueInfo])
    ctx.actions.run_shell(
        inputs = [ctx.info_file, ctx.version_file],
        outputs = [source],
        arguments = [source.path, ctx.info_file.path, ctx.version_file.path, ctx.var.get("flavour", "plain")],
        command = '''echo "const char s[] = __FILE__ \\\\" $(grep -h _COMMIT $2 $3 | xargs) $4\\\\"; void _start() {}" >$1''',
    )
    ctx.actions.run(
        executable = "clang",
        arguments = ["--target=%s-linux-gnu" % ("aarch64" if arm else "x86_64"), "-g", "-fdebug-compilation-dir=."] +
                    ["-static", "-nostdlib", "-fuse-ld=lld", source.path, "-o", out.path],
        inputs = [source],
        outputs = [out],
        use_default_shell_env = True,
    )
    return DefaultInfo(executable = out, runfiles = ctx.runfiles(ctx.files.data))

program = rule(_program, executable = True, attrs = {"data": attr.label_list(allow_files = True), "_arm": attr.label(default = "@platforms//cpu:aarch64")})

def _digest_test(ctx):
    out = ctx.actions.declare_file(ctx.label.name)
    ctx.actions.write(out, "#!/bin/sh\\nsha256sum app app.tar\\n", is_executable = True)
    return DefaultInfo(executable = out, runfiles = ctx.runfiles(ctx.files.data))

digest_test = rule(_digest_test, test = True, attrs = {"data": attr.label_list(allow_files = True)})

def _folder(ctx):
    out = ctx.actions.declare_directory(ctx.label.name)
    ctx.actions.run_shell(outputs = [out], command = "true")
    return DefaultInfo(files = depset([out]))

folder = rule(_folder)
`;

const scenario = (target, rest) => `offline: true
build_targets: //:app
build_flags: [--stamp, --workspace_status_command=sh status.sh, --action_env=PATH]
matrix: { exec: ubuntu-x86_64, target: ${target} }
allow: { check: host-leak, reason: the compiler is this machine's }
${rest}`;

const FILES = {
  'MODULE.bazel': 'bazel_dep(name = "platforms", version = "1.0.0")\n',
  'rules.bzl': RULES,
  'BUILD.bazel': `load(":rules.bzl", "digest_test", "folder", "program")
program(name = "app")
program(name = "needy", data = ["notes.txt"])
digest_test(name = "digest_test", data = [":app", ":app.tar"])
genrule(name = "pair", srcs = [":app"], outs = ["app.tar", "app.txt"], cmd = "tar chf $(location app.tar) --mtime=@0 $<; touch $(location app.txt)")
folder(name = "folder")
filegroup(name = "empty")
genrule(name = "packed", srcs = [":folder"], outs = ["folder.tar"], cmd = "tar chf $@ $<")
genrule(name = "whole", srcs = [":needy", "notes.txt"], outs = ["needy.tar"], cmd = "tar chf $@ --mtime=@0 $(SRCS)")
`,
  'notes.txt': '',
  // Bazel runs no action again for the second of these.
  'status.sh': 'echo STABLE_COMMIT 1.0; echo VOLATILE_COMMIT $(git rev-parse HEAD)\n',
  'toolchain-matrix.yaml': scenario(
    '[ubuntu-x86_64, ubuntu-aarch64]',
    `test_targets: //:digest_test
artifacts:
  - { label: '//:app', name: 'app-\${{ target.cpu }}' }
  - { label: '//:pair', name: app.tar, path: '*.tar', when: { cross: true } }`,
  ),
  'wrong.yaml': scenario(
    'ubuntu-x86_64',
    `test_targets: //:digest_test
test_flags: [--define=flavour=tested]
artifacts:
  - { label: '//:app', name: app }
  - { label: '//:pair', name: several }
  - { label: '//:pair', name: none, path: '*.zip' }
  - { label: '//:empty', name: empty }
  - { label: '//:folder', name: folder }
  - { label: '//:needy', name: needy }`,
  ),
  // As the remedies for wrong.yaml say.
  'mended.yaml': scenario(
    'ubuntu-x86_64',
    `test_targets: //:digest_test
artifacts:
  - { label: '//:app', name: app }
  - { label: '//:pair', name: several, path: '*.txt' }
  - { label: '//:pair', name: none, path: '*.tar' }
  - { label: '//:packed', name: folder }
  - { label: '//:whole', name: whole }
  - { label: '//:needy', name: needy }`,
  )
    .replace('--stamp,', '--stamp, --define=flavour=tested,')
    .replace(/^allow: (.*)/m, "allow: [$1, { check: artifact, label: '//:needy', reason: it needs no runfile }]"),
};

test('what is released is what was tested, and what `reproduce` builds', async (context) => {
  needsLinux(context);
  needsPrograms(context, 'clang', 'ld.lld', 'qemu-aarch64-static');
  const [bazel, env] = [await bazelFor(context, 9), freshMachine()];
  const { folder } = temporaryRepository(context, FILES);
  const outside = temporaryFolder();
  const [out, dist] = [join(outside, 'out'), join(outside, 'dist')];
  const run = (...args) => cli(folder, ['run', '--bazel', bazel, '--keep', '--out', out, ...args], { env });

  const wrong = await run('wrong.yaml');
  const [faulty] = readReport(out).cells;
  const findings = faulty.findings.filter(({ check }) => check === 'artifact');
  expect(
    findings.map(({ code, severity, place }) => `${code} ${severity} ${place?.line}`),
    wrong.stdout,
  ).toEqual([
    'artifact-is-ambiguous error 10',
    'artifact-has-no-file error 11',
    'artifact-has-no-file error 12',
    'artifact-is-no-file error 13',
    'artifact-lacks-runfiles warning 14',
    'artifact-not-tested warning undefined',
    'artifact-not-tested warning undefined',
  ]);
  expect(findings.at(-1).message).toContain('--define=flavour=tested');
  expect(readFileSync(join(out, faulty.artifacts[0].path), 'latin1')).toContain(' plain');

  await run('mended.yaml');
  const { cells: mended } = readReport(out);
  expectRemedy('artifact-is-ambiguous', faulty, mended);
  expectRemedy('artifact-has-no-file', faulty, mended);
  expectRemedy('artifact-is-no-file', faulty, mended);
  expectRemedy('artifact-lacks-runfiles', faulty, mended);
  expectRemedy('artifact-not-tested', faulty, mended);
  expect(mended[0].artifacts).toHaveLength(6);

  // The output base now has the stamp of the commit before.
  await run('--only', '*/ubuntu-x86_64');
  writeFiles(folder, { 'notes.txt': 'more' });
  git(folder, 'commit', '-qam', 'Second');
  const commit = git(folder, 'rev-parse', 'HEAD');
  const good = await run();
  expect(good.exitCode, good.stdout).toBe(0);
  const gated = await cli(folder, ['gate', out, '--dist', dist], { env });
  expect(gated.exitCode, gated.stdout + gated.stderr).toBe(0);
  expect(readdirSync(dist).sort()).toEqual(['SHA256SUMS', 'app-aarch64', 'app-x86_64', 'app.tar', 'manifest.json']);
  await execa('sha256sum', ['--strict', '-c', 'SHA256SUMS'], { cwd: dist });
  expect(['app-aarch64', 'app.tar'].map((name) => statSync(join(dist, name)).mode & 0o111)).toEqual([0o111, 0]);

  const plain = join(outside, 'plain');
  for (const { reproduce, artifacts, tests } of readReport(out).cells) {
    const released = readFileSync(join(dist, artifacts[0].name));
    expect(released.toString('latin1')).toMatch(new RegExp(`bazel-out/[^/]+/bin/app.c .*VOLATILE_COMMIT ${commit}`));
    // Under an emulator a test finds a launcher in the place of each program, so there the archive tells.
    expect(readFileSync(join(out, tests[0].log), 'utf8')).toContain(artifacts.at(-1).sha256);

    const command = reproduce.replace(' build ', ` --output_base=${plain} build `);
    onTestFinished(() => execa('sh', ['-c', `${command.split(' build ')[0]} clean --expunge`], { cwd: folder }));
    const { stderr } = await execa('sh', ['-c', command.replace(' -- ', ' --show_result=9 -- ')], { cwd: folder });
    const built = /^ +(\S+\/bin\/app)$/m.exec(stderr)[1];
    expect(readFileSync(built).equals(released)).toBe(true);
  }
  expect(existsSync(join(folder, 'bazel-out'))).toBe(false);
});
