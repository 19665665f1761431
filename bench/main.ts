// Measures the tool beside plain Bazel, on the same workspaces and the same Bazel. docs/performance.md has the method.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { packagePath } from '../harness/basics/folders.js';
import { findBazel } from '../harness/bazel/install/find.js';
import { offlineFlags } from '../harness/bazel/install/offline.js';
import { hostRunner } from '../harness/runners/host.js';
import { medianOf, timed } from './timing.js';
import { PLATFORMS, writeWorkspace } from './workspace.js';

const { values: flags } = parseArgs({
  options: { bazel: { type: 'string' }, repeats: { type: 'string', default: '3' } },
});
const CLI = packagePath('dist', 'cli.js');
const scratch = mkdtempSync(join(tmpdir(), 'tm-bench-'));
const runner = hostRunner();
const bazel = await findBazel({ wanted: flags.bazel, workspace: scratch, runner, onProgress: console.error });
// Outputs and servers go with the scratch folder. Each run has a workspace of its own, and so a new output base.
process.env.TOOLCHAIN_MATRIX_CACHE = join(scratch, 'cache');
const offline = await offlineFlags(bazel, runner);
let made = 0;
const workspace = (targets: number, copies?: number): string =>
  writeWorkspace(join(scratch, `w${made++}`), targets, copies);

/** cquery and aquery for each of the first `cells` cells, on one new server. Its shutdown is not counted. */
function plain(targets: number, cells: number): number {
  const folder = workspace(targets);
  const call = (...args: string[]) =>
    timed(bazel.program, [...bazel.startup, `--output_base=${folder}-base`, ...args], folder, bazel.env);
  // The cross cells first, so that one cell alone is a typical one.
  const pairs = PLATFORMS.flatMap((exec) => PLATFORMS.toReversed().map((target) => [exec, target])).slice(0, cells);
  let seconds = 0;
  for (const [exec, target] of pairs) {
    const platforms = [
      `--platforms=//:${target}`,
      `--host_platform=//:${exec}`,
      `--extra_execution_platforms=//:${exec}`,
    ];
    seconds += call('cquery', ...offline, ...platforms, 'deps(//app/...)');
    seconds += call('aquery', ...offline, ...platforms, '--output=jsonproto', 'deps(//app/...)');
  }
  call('clean', '--expunge');
  return seconds;
}

/** From start to exit, with the peak memory of our own process in MB. */
function ours(folder: string, ...more: string[]): { seconds: number; memory: number } {
  const file = join(scratch, 'memory');
  const hook = `import { writeFileSync } from 'node:fs';
    process.on('exit', () => writeFileSync(${JSON.stringify(file)}, String(process.resourceUsage().maxRSS)));`;
  const args = ['run', '--depth', 'resolve', '--bazel', bazel.program, '--out', `${folder}-out`, ...more];
  const seconds = timed(
    process.execPath,
    ['--import', `data:text/javascript,${encodeURIComponent(hook)}`, CLI, ...args],
    folder,
  );
  return { seconds, memory: Number(readFileSync(file, 'utf8')) / 1024 };
}

function kept(): number {
  const folder = workspace(1);
  ours(folder, '--keep');
  const { seconds } = ours(folder, '--keep');
  // Without --keep, the warm server is used once more and stopped.
  ours(folder);
  return seconds;
}

const samples = new Map<string, number[]>();
const note = (name: string, value: number): void => void samples.set(name, [...(samples.get(name) ?? []), value]);
const median = (name: string): number => medianOf(samples.get(name)!);

try {
  // Whatever is made once for a Bazel, by either side, is made before the clock starts.
  plain(1, 1);
  ours(workspace(1));
  // Taking turns spreads the machine's moods over both sides.
  for (let round = 1; round <= Number(flags.repeats); round++) {
    console.error(`Round ${round} of ${flags.repeats}`);
    note('plain cell', plain(1, 1));
    note('plain loop', plain(1, 25));
    note('plain large', plain(1000, 25));
    note('kept', kept());
    const sizes = { cold: [1, 1], wide: [1, 10], medium: [100, 1], large: [1000, 1] };
    for (const [name, [targets, copies]] of Object.entries(sizes)) {
      const { seconds, memory } = ours(workspace(targets!, copies));
      note(name, seconds);
      note(`${name} memory`, memory);
    }
    const folder = workspace(1);
    for (let repeat = 0; repeat < 7; repeat++) {
      note('node', timed(process.execPath, ['-e', '0'], folder));
      note('plan', timed(process.execPath, [CLI, 'plan'], folder));
      note('help', timed(process.execPath, [CLI, '--help'], folder));
    }
  }
} finally {
  spawnSync(process.execPath, [CLI, 'clean'], { env: { ...process.env, DOCKER_HOST: `unix://${scratch}/none` } });
  rmSync(scratch, { recursive: true, force: true });
}

const show = (name: string): string =>
  name.endsWith('memory') ? `${median(name).toFixed(0)} MB` : `${median(name).toPrecision(3)} s`;
/** `goal` is the most that the first may be, as a multiple of the second. */
const row = (work: string, first: string, against: string, second: string, goal: number): string => {
  const ratio = median(first) / median(second);
  return `| ${work} | ${show(first)} | ${against}, ${show(second)} | ${ratio.toFixed(2)} | ${goal.toFixed(2)} | ${ratio <= goal ? 'met' : 'MISSED'} |`;
};
note('limit memory', 500);
console.log(`Bazel ${bazel.version}, Node ${process.version}, ${cpus().length} cores; medians of ${flags.repeats}

| work | ours | against | ratio | at most | |
| --- | --- | --- | --- | --- | --- |
${row('25 cells, cold', 'cold', 'plain Bazel on one cell', 'plain cell', 1.5)}
${row('25 cells, cold', 'cold', 'the loop', 'plain loop', 1 / 1.5)}
${row('25 cells, `--keep`', 'kept', 'the loop', 'plain loop', 1 / 5)}
${row('25 cells × 1,000 targets', 'large', 'the loop', 'plain large', 1)}
${row('25 cells × 1,000 targets', 'large memory', 'the limit', 'limit memory', 1)}
${row('250 cells', 'wide', '25 cells', 'cold', 11)}
${row('250 cells', 'wide memory', '25 cells', 'cold memory', 11)}
${row('25 cells × 1,000 targets', 'large', '100 targets', 'medium', 11)}
${row('25 cells × 1,000 targets', 'large memory', '100 targets', 'medium memory', 11)}
${row('`plan`', 'plan', '`node -e 0`', 'node', 4)}
${row('`--help`', 'help', '`node -e 0`', 'node', 4)}`);
