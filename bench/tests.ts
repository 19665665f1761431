// Measures 200 small tests in an emulated cell, beside `bazel test --run_under`. docs/performance.md has the method.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import which from 'which';
import { packagePath } from '../harness/basics/folders.js';
import { findBazel } from '../harness/bazel/install/find.js';
import { offlineFlags } from '../harness/bazel/install/offline.js';
import { noTestToolchainFlags } from '../harness/bazel/unstable/flags.js';
import { hostRunner } from '../harness/runners/host.js';
import { medianOf, timed } from './timing.js';

const GOAL = 1.5;
const { values: flags } = parseArgs({
  allowPositionals: true,
  options: {
    bazel: { type: 'string' },
    repeats: { type: 'string', default: '3' },
    count: { type: 'string', default: '200' },
  },
});
const count = Number(flags.count);
const qemu = which.sync('qemu-aarch64-static');
const CLI = packagePath('dist', 'cli.js');
const scratch = mkdtempSync(join(tmpdir(), 'tm-bench-'));
const runner = hostRunner();
const bazel = await findBazel({ wanted: flags.bazel, workspace: scratch, runner, onProgress: console.error });
process.env.TOOLCHAIN_MATRIX_CACHE = join(scratch, 'cache');
const offline = await offlineFlags(bazel, runner);

// One program for all tests: the time of a compiler, which both sides would share, must not hide that of the tests.
const program = join(scratch, 'program');
const source = '#include <stdio.h>\nint main(void) { return fopen("data.txt", "r") == NULL; }';
execFileSync('aarch64-linux-gnu-gcc', ['-static', '-s', '-xc', '-', '-o', program], { input: source });

const RULES = `
def _small_test(ctx):
    out = ctx.actions.declare_file(ctx.label.name)
    ctx.actions.run_shell(command = "cp $1 $2", arguments = [ctx.file.program.path, out.path], inputs = [ctx.file.program], outputs = [out])
    return [DefaultInfo(executable = out, runfiles = ctx.runfiles(ctx.files.data))]

small_test = rule(_small_test, test = True, attrs = {"data": attr.label_list(allow_files = True), "program": attr.label(allow_single_file = True)})
`;

let made = 0;
function workspace(tests: number): string {
  const folder = join(scratch, `w${made++}`);
  const matrix = { exec: 'ubuntu-x86_64', target: 'ubuntu-aarch64' };
  const files = {
    'MODULE.bazel': 'bazel_dep(name = "platforms", version = "1.0.0")\n',
    'defs.bzl': RULES,
    'BUILD.bazel': `load(":defs.bzl", "small_test")
platform(name = "arm64", constraint_values = ["@platforms//os:linux", "@platforms//cpu:aarch64"])
[small_test(name = "t%d" % n, size = "small", program = "program", data = ["data.txt"]) for n in range(${tests})]\n`,
    'toolchain-matrix.yaml': JSON.stringify({ offline: true, test_targets: ['//...'], matrix }),
    'data.txt': '',
    program: readFileSync(program),
  };
  mkdirSync(folder);
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content, { mode: 0o755 });
  return folder;
}

/** On a new server, whose shutdown is not counted. */
function plain(tests: number): number {
  const folder = workspace(tests);
  const call = (...args: string[]) =>
    timed(bazel.program, [...bazel.startup, `--output_base=${folder}-base`, ...args], folder, bazel.env);
  const emulated = ['--platforms=//:arm64', `--run_under=${qemu}`, ...noTestToolchainFlags(bazel.version)];
  const seconds = call('test', ...offline, ...emulated, '//...');
  call('clean', '--expunge');
  return seconds;
}

function ours(tests: number): number {
  const folder = workspace(tests);
  const args = ['run', '--depth', 'run', '--bazel', bazel.program, '--out', `${folder}-out`];
  const seconds = timed(process.execPath, [CLI, ...args], folder);
  const [cell] = JSON.parse(readFileSync(join(`${folder}-out`, 'report.json'), 'utf8')).cells;
  const passed = cell.tests.filter(({ status }: { status: string }) => status === 'pass').length;
  if (passed !== tests) throw new Error(`Only ${passed} of ${tests} tests passed.`);
  return seconds;
}

const samples = { ours: [] as number[], plain: [] as number[] };
try {
  // Whatever is made once for a Bazel, by either side, is made before the clock starts.
  plain(1);
  ours(1);
  for (let round = 1; round <= Number(flags.repeats); round++) {
    console.error(`Round ${round} of ${flags.repeats}`);
    samples.plain.push(plain(count));
    samples.ours.push(ours(count));
  }
} finally {
  spawnSync(process.execPath, [CLI, 'clean'], { env: { ...process.env, DOCKER_HOST: `unix://${scratch}/none` } });
  rmSync(scratch, { recursive: true, force: true });
}

const [first, second] = [medianOf(samples.ours), medianOf(samples.plain)];
console.log(`Bazel ${bazel.version}, Node ${process.version}, ${cpus().length} cores; medians of ${flags.repeats}

| work | ours | against | ratio | at most | |
| --- | --- | --- | --- | --- | --- |
| ${count} tests under qemu, cold | ${first.toPrecision(3)} s | \`bazel test --run_under\`, ${second.toPrecision(3)} s | ${(first / second).toFixed(2)} | ${GOAL.toFixed(2)} | ${first <= GOAL * second ? 'met' : 'MISSED'} |`);
