import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { bazelFor } from '../../support/bazel.js';
import { cli, freshMachine, readReport } from '../../support/cli.js';
import { temporaryFolder } from '../../support/folders.js';
import { needsPrograms } from '../../support/programs.js';
import { expectRemedy } from '../../support/remedies.js';
import { needsLinux, runIn, verdictOf } from './support.js';

const RULES = `
def _script_test(ctx):
    out = ctx.actions.declare_file(ctx.label.name + ".sh")
    ctx.actions.write(out, "#!/bin/sh\\n" + ctx.attr.script, is_executable = True)
    environment = RunEnvironmentInfo(ctx.attr.variables, ["INHERITED"])
    return [DefaultInfo(executable = out, runfiles = ctx.runfiles(ctx.files.data)), environment]

script_test = rule(_script_test, test = True, attrs = {
    "data": attr.label_list(allow_files = True),
    "script": attr.string(),
    "variables": attr.string_dict(),
})`;

/** Prints what a test is promised. Of a path it prints only what holds on every machine. */
const PROBE = String.raw`
for name in TZ USER LANG BAZEL_TEST TEST_TARGET TEST_BINARY TEST_WORKSPACE TEST_SIZE TEST_TIMEOUT TEST_SHARD_INDEX \
  TEST_TOTAL_SHARDS GTEST_SHARD_INDEX TEST_RUN_NUMBER TEST_RANDOM_SEED TESTBRIDGE_TEST_ONLY OWN BOTH FROM_RC FROM_FLAG \
  FROM_ACTION INHERITED ASKED_FOR UNASKED; do eval "echo $name=\$$name"; done
for name in TEST_TMPDIR GTEST_TMP_DIR TEST_UNDECLARED_OUTPUTS_DIR TEST_UNDECLARED_OUTPUTS_ANNOTATIONS_DIR; do
  eval "path=\$$name"; case $path in /*) [ -w "$path" ] && echo "$name holds [$(ls "$path")]" ;; esac
done
for name in XML_OUTPUT_FILE TEST_PREMATURE_EXIT_FILE TEST_WARNINGS_OUTPUT_FILE TEST_INFRASTRUCTURE_FAILURE_FILE; do
  eval "path=\$$name"; case $path in /*) [ ! -e "$path" ] && [ -w "$(dirname "$path")" ] && echo "$name is free" ;; esac
done
[ "$PWD" = "$TEST_SRCDIR/$TEST_WORKSPACE" ] && [ "$RUNFILES_DIR" = "$TEST_SRCDIR" ] && echo starts in its runfiles
echo "$0" | sed 's|.*/bin/||'; echo "$PATH" | cut -d: -f1; printf '[%s]' "$@"; echo; cat suite/data.txt
[ -z "$TEST_SHARD_STATUS_FILE" ] || touch "$TEST_SHARD_STATUS_FILE"
echo kept >"$TEST_UNDECLARED_OUTPUTS_DIR/note"`;

const scriptTest = (name, script, more = '') =>
  `script_test(name = "${name}", script = ${JSON.stringify(script)}, ${more})`;
const probe = (name, more) => scriptTest(name, PROBE, `data = ["data.txt"], ${more}`);
const build = (...targets) => ['load("//:rules.bzl", "script_test")', ...targets].join('\n');

const SUITE = build(
  probe('plain', `args = ["'a b' c", "$(location data.txt)"], variables = {"OWN": "é", "BOTH": "rule"}`),
  probe('sharded', 'shard_count = 2, size = "small", tags = ["exclusive"]'),
  probe('twice', 'timeout = "long"'),
  scriptTest('fails', 'echo "<b>no luck</b>"; exit 3', 'flaky = True'),
  scriptTest('exits_early', 'touch "$TEST_PREMATURE_EXIT_FILE"'),
  scriptTest('ignores_shards', 'true', 'shard_count = 2'),
  scriptTest('hangs', 'sleep 600', 'timeout = "eternal"'),
  scriptTest('floods', 'yes'),
  scriptTest('broken_xml', 'echo "<a>" >"$XML_OUTPUT_FILE"'),
  scriptTest('built_with_test_lines', '$1', 'args = select({":testing": ["true"], "//conditions:default": ["false"]})'),
  'config_setting(name = "testing", define_values = {"testing": "1"})',
  scriptTest('manual', 'false', 'tags = ["manual"]'),
  scriptTest('in_a_suite', 'true', 'tags = ["manual"]'),
  'test_suite(name = "suite", tests = [":in_a_suite"])',
  scriptTest('filtered', 'false', 'tags = ["network"]'),
  scriptTest('subtracted', 'false'),
  scriptTest('incompatible', 'false', 'target_compatible_with = ["@platforms//os:windows"]'),
);
/** The faulty ones, as their remedies say. */
const MENDED = build(
  scriptTest('fails', 'exit 3', 'target_compatible_with = ["@platforms//os:windows"]'),
  scriptTest('exits_early', 'touch "$TEST_PREMATURE_EXIT_FILE"; rm "$TEST_PREMATURE_EXIT_FILE"'),
  scriptTest('has_no_shards', 'true'),
  scriptTest('knows_shards', 'touch "$TEST_SHARD_STATUS_FILE"', 'shard_count = 2'),
  scriptTest('hangs', 'sleep 0', 'timeout = "eternal"'),
  scriptTest('floods', 'yes | head'),
  scriptTest('broken_xml', 'echo "<testsuite/>" >"$XML_OUTPUT_FILE"'),
);
const STATUSES = {
  ...{ plain: 'pass', sharded: 'pass', twice: 'pass', broken_xml: 'pass', built_with_test_lines: 'pass' },
  ...{ in_a_suite: 'pass', incompatible: 'skipped', hangs: 'timeout' },
  ...{ fails: 'fail', exits_early: 'fail', ignores_shards: 'fail', floods: 'fail' },
};

const workspace = (files) =>
  temporaryFolder({
    'MODULE.bazel': 'bazel_dep(name = "platforms", version = "1.0.0")',
    'BUILD.bazel': '',
    'rules.bzl': RULES,
    ...files,
  });
const statusesOf = ({ tests }) => Object.fromEntries(tests.map(({ label, status }) => [label.split(':')[1], status]));

// Both are this machine. Only `twin` claims a library that it may lack, so there Bazel does not run the tests.
const TWO_WAYS = `offline: true
build_targets: [//suite:testing]
matrix: { exec: ubuntu-x86_64, target: [own, twin] }
platforms: { own: { extends: ubuntu-x86_64 }, twin: { extends: ubuntu-x86_64, libraries: [libtwin.so] } }`;

test('a test gets from us what it gets from `bazel test`', async (context) => {
  needsLinux(context);
  const folder = workspace({
    'suite/BUILD.bazel': SUITE,
    'suite/data.txt': 'data\n',
    '.bazelrc': `build --action_env=FROM_ACTION=action
test --test_env=FROM_RC=rc --test_env BOTH=rc --test_arg=fromrc --test_verbose_timeout_warnings --define=testing=1
test:ci --test_tag_filters=-network --test_timeout=31,32,33,2`,
    'mended/BUILD.bazel': MENDED,
    'scenarios/faulty.yaml': `${TWO_WAYS}
test_targets: [//suite/..., -//suite:subtracted]
test_flags: [--config=ci, --test_env=FROM_FLAG=flag, --test_env=ASKED_FOR, --test_filter=A.*, '--runs_per_test=twice@2']`,
    'scenarios/mended.yaml': `${TWO_WAYS}\ntest_targets: [//mended/...]`,
  });
  const env = { ...freshMachine(), INHERITED: 'inherited', ASKED_FOR: 'asked', UNASKED: 'leaked' };
  const { report, out, stderr, exitCode } = await runIn(context, folder, [], { env });
  const [byBazel, byUs, ...mended] = report.cells;
  expect([exitCode, statusesOf(byBazel), statusesOf(byUs)]).toEqual([1, STATUSES, STATUSES]);

  const logOf = ({ tests }, name) =>
    readFileSync(join(out, tests.find(({ label }) => label === `//suite:${name}`).log), 'utf8').replace(
      /, after .* s --/g,
      '',
    );
  for (const name of ['plain', 'sharded', 'twice', 'fails']) expect(logOf(byUs, name)).toBe(logOf(byBazel, name));
  expect(logOf(byUs, 'plain')).toMatch(
    /TEST_TIMEOUT=32\n.*OWN=é\nBOTH=rule\nFROM_RC=rc\n.*ASKED_FOR=asked\nUNASKED=\n/s,
  );
  expect(logOf(byUs, 'plain')).toMatch(/starts in its runfiles\n.*\[a b\]\[c\]\[suite\/data.txt\]\[fromrc\]\ndata\n/s);
  expect(logOf(byUs, 'fails').match(/no luck/g)).toHaveLength(3);
  expect(byUs.reproduce).not.toMatch(/ test /);
  expect(byBazel.reproduce).toMatch(/ test .*--config=ci .* -- \/\/suite:exits_early \/\/suite:fails /);
  for (const cell of [byBazel, byUs]) {
    expect([verdictOf(cell), cell.depth, cell.failedAt, cell.unchecked]).toEqual(['fail test', 'run', 'run', []]);
    const words = cell.findings.map(({ message }) => message).join('\n');
    for (const said of [
      'exited with 3',
      '<b>no luck</b>',
      'after printing 256 MiB',
      'XML report that cannot be read',
    ]) {
      expect(words).toContain(said);
    }
    expect(cell.tests.find(({ label }) => label === '//suite:plain').files.join()).toContain('test.outputs/');
    expect(stderr).toMatch(new RegExp(`Testing ${cell.id} .*//suite:fails FAILED`));
    expectRemedy('test-failed', cell, mended);
    expectRemedy('test-timed-out', cell, mended);
    expectRemedy('test-flooded', cell, mended);
    expectRemedy('test-ignores-shards', cell, mended);
    expectRemedy('test-xml-unreadable', cell, mended);
  }
  expect(mended.map(({ tests }) => tests.filter(({ status }) => status === 'pass').length)).toEqual([6, 6]);
});

test("under Bazel 7, a test's bash has `rlocation` from us too, also after a wait for finish", async (context) => {
  needsPrograms(context, 'bash');
  const check =
    'cat "$(rlocation _main/t/data.txt)" && [ -z "$(rlocation _main/none)$BASH_ENV" ] && bash -c "is_absolute /"';
  const folder = workspace({
    'rules.bzl': RULES.replace('/bin/sh', '/usr/bin/env bash'),
    't/BUILD.bazel': build(scriptTest('finds', check, 'data = ["data.txt"]')),
    't/data.txt': '',
    'toolchain-matrix.yaml': `offline: true
test_targets: [//t:finds]
matrix: { exec: ubuntu-x86_64, target: [ubuntu-x86_64, twin] }
platforms: { twin: { extends: ubuntu-x86_64, libraries: [libtwin.so] } }`,
  });
  const env = freshMachine();
  const { report } = await runIn(context, folder, ['--keep'], { major: 7, env });
  const built = await runIn(context, folder, ['--depth', 'build', '--only', '*/twin'], { major: 7, env });
  await cli(folder, ['finish', built.out, '--out', 'finished'], { env });
  const cells = [...report.cells, ...readReport(folder, 'finished').cells];
  expect(cells.map(statusesOf)).toEqual([{ finds: 'pass' }, { finds: 'pass' }, { finds: 'pass' }]);
});

test("a test that the machine may have ended, or that Bazel cannot start, is the machine's fault", async (context) => {
  needsPrograms(context, 'qemu-aarch64-static');
  const home = dirname(dirname(await bazelFor(context, 9)));
  const scenario = (name, label, target, flags = '') => [
    `scenarios/${name}.yaml`,
    `{ offline: true, test_targets: [${label}], test_flags: [${flags}], matrix: { exec: ubuntu-x86_64, target: ${target} } }`,
  ];
  const folder = workspace({
    't/BUILD.bazel': build(
      scriptTest('good', 'true'),
      scriptTest('typo', 'ehco hello'),
      scriptTest('killed', 'kill -9 $$'),
    ),
    ...Object.fromEntries([
      scenario(
        'hidden',
        '//t:good',
        'ubuntu-x86_64',
        `--strategy=TestRunner=linux-sandbox, '--sandbox_block_path=${home}/share'`,
      ),
      scenario('killed', '//t:killed', '[ubuntu-x86_64, ubuntu-aarch64]'),
      scenario('typo', '//t:typo', '[ubuntu-x86_64, ubuntu-aarch64]'),
      scenario('under', '//t:good', '[debian12, ubuntu-aarch64]', '--run_under=false'),
    ]),
  });
  const { report } = await runIn(context, folder);
  expect(report.cells.map(({ status, reason, tests }) => [status, tests[0].status, reason])).toEqual([
    ['error', 'unchecked', expect.stringMatching(/^Bazel could not run \/\/t:good.*sandbox flags/s)],
    ['error', 'fail', expect.stringContaining('SIGKILL')],
    ['error', 'fail', expect.stringContaining('SIGKILL')],
    // Bazel ran this one, on a real machine of the platform.
    ['fail', 'fail', null],
    ['error', 'fail', expect.stringMatching(/lacks ehco.*Install ehco.*fix \/\/t:typo/s)],
    // This machine satisfies debian12, so only there `--run_under` applies.
    ['fail', 'fail', null],
    ['pass', 'pass', null],
  ]);
  expect(report.cells.slice(-2).map(({ unchecked }) => unchecked)).toEqual([
    [],
    [expect.stringMatching(/^test --run_under: /)],
  ]);
});

test('tests run under an emulator or wait for finish, and the scenario can expect a failure', async (context) => {
  needsPrograms(context, 'qemu-aarch64-static');
  const scenario = (name, more) => [
    `scenarios/${name}.yaml`,
    `offline: true\nbuild_targets: [//t:good]\nmatrix: { exec: ubuntu-x86_64, target: [ubuntu-x86_64, ubuntu-aarch64, macos-arm64] }\n${more}`,
  ];
  const folder = workspace({
    't/BUILD.bazel': build(scriptTest('good', 'echo "[$API_TOKEN]"'), scriptTest('x86', '[ $(uname -m) = x86_64 ]')),
    'none/BUILD.bazel': 'filegroup(name = "files")',
    ...Object.fromEntries([
      scenario('plain', 'test_targets: [//...]\ntest_flags: [--test_env=API_TOKEN=hunter2hunter2]'),
      scenario('expected', `test_targets: [//...]\nexpect: [{ when: { target: '*-a*64' }, fails: { check: test } }]`),
      scenario('empty', 'test_targets: [//none/...]'),
      scenario('without', ''),
    ]),
  });
  const env = freshMachine();
  const summaryOf = ({ cells }) =>
    cells.map((cell) =>
      [cell.id.replace('/ubuntu-x86_64/', ' '), verdictOf(cell), cell.depth, ...cell.unchecked].join(' '),
    );
  const WAITING = 'pass build run //t:good run //t:x86';
  const { report, out } = await runIn(context, folder, ['--keep'], { env });
  expect(summaryOf(report).filter((line) => !/^(empty|without) (?!ubuntu-x86_64)/.test(line))).toEqual([
    'empty ubuntu-x86_64 pass ?test build',
    'expected ubuntu-x86_64 pass run',
    'expected ubuntu-aarch64 pass run',
    `expected macos-arm64 ${WAITING}`,
    'plain ubuntu-x86_64 pass run',
    'plain ubuntu-aarch64 fail test run',
    `plain macos-arm64 ${WAITING}`,
    'without ubuntu-x86_64 pass build',
  ]);
  expect(report.cells.at(-1).tests).toBeUndefined();
  expect(
    report.cells.flatMap(({ scenario, untested = [] }) => untested.map((label) => `${scenario} ${label}`)),
  ).toEqual(['empty', 'without'].flatMap((name) => Array(3).fill(`${name} //t:good`)));
  const mac = report.cells.find(({ id }) => id === 'plain/ubuntu-x86_64/macos-arm64');
  expect(new Set(mac.pending.map(({ archive }) => archive)).size).toBe(1);
  expect(mac.findings.filter(({ check }) => check === 'test')).toMatchObject([
    { severity: 'note', remedy: expect.stringContaining('finish') },
  ]);
  const arm = report.cells.find(({ id }) => id === 'plain/ubuntu-x86_64/ubuntu-aarch64');
  // What the scenario states is no secret, whatever its name.
  for (const file of [mac.pending[0].archive, arm.tests[0].log])
    expect(readFileSync(join(out, file), 'latin1')).toContain('hunter2');

  const built = await runIn(context, folder, ['--depth', 'build', '--only', 'plain/*', '--only', 'expected/*'], {
    env,
  });
  expect(summaryOf(built.report).filter((line) => !line.endsWith(WAITING))).toEqual([]);
  expect((await cli(folder, ['finish', built.out, '--out', 'finished'], { env })).exitCode).toBe(1);
  const finished = readReport(folder, 'finished');
  expect(summaryOf(finished).sort()).toEqual(
    summaryOf(report)
      .filter((line) => /^(expected|plain)/.test(line))
      .sort(),
  );
  const paths = finished.cells.flatMap(({ tests, pending = [] }) => [
    ...tests.flatMap(({ log }) => log ?? []),
    ...pending.map(({ archive }) => archive),
  ]);
  expect(paths.filter((path) => existsSync(join(folder, 'finished', path)))).toHaveLength(12);
});
