// Many cells and many targets, with no host simulated.
import { CLI, timed, type Part, type Rig } from './rig.js';
import { analysisOf, PLATFORMS, workspaceFiles } from './workspace.js';

// The cross cells first, so that one cell alone is a typical one.
const PAIRS = PLATFORMS.flatMap((exec) => PLATFORMS.toReversed().map((target) => [exec, target] as const));

function plain(rig: Rig, targets: number, cells: number): number {
  const calls = PAIRS.slice(0, cells).flatMap(([exec, target]) => analysisOf(exec, target));
  return rig.plain(rig.workspace(workspaceFiles(targets)), calls);
}

function ours(rig: Rig, targets: number, options?: Parameters<typeof workspaceFiles>[1]) {
  return rig.ours(rig.workspace(workspaceFiles(targets, options)), 'run', '--depth', 'resolve');
}

/** Whatever is made once for a Bazel, by either side, is made before the clock starts. */
export function warmUp(rig: Rig): void {
  plain(rig, 1, 1);
  ours(rig, 1);
}

export const cells: Part = {
  sample(rig) {
    const folder = rig.workspace(workspaceFiles(1));
    const run = (...flags: string[]) => rig.ours(folder, 'run', '--depth', 'resolve', ...flags).seconds;
    run('--keep');
    const kept = run('--keep');
    // Without --keep, the warm server is used once more and stopped.
    run();
    const quickest = (...args: string[]) =>
      Math.min(...Array.from({ length: 7 }, () => timed(process.execPath, args, folder)));
    const [cell, cold, loop, wide] = [plain(rig, 1, 1), ours(rig, 1), plain(rig, 1, 25), ours(rig, 1, { copies: 10 })];
    return {
      cell,
      loop,
      kept,
      cold: cold.seconds,
      'cold memory': cold.memory,
      wide: wide.seconds,
      'wide memory': wide.memory,
      node: quickest('-e', '0'),
      plan: quickest(CLI, 'plan'),
      help: quickest(CLI, '--help'),
    };
  },
  rows: [
    ['25 cells, cold', 'cold', 'plain Bazel on one cell', 'cell', 1.1],
    ['25 cells, cold', 'cold', 'the loop', 'loop', 1 / 1.5],
    ['25 cells, `--keep`', 'kept', 'the loop', 'loop', 1 / 5],
    ['250 cells', 'wide', '25 cells', 'cold', 11],
    ['250 cells', 'wide memory', '25 cells', 'cold memory', 11],
    ['`plan`', 'plan', '`node -e 0`', 'node', 4],
    ['`--help`', 'help', '`node -e 0`', 'node', 4],
  ],
};

export const targets: Part = {
  sample(rig) {
    const [loop, { seconds, memory }] = [plain(rig, 1000, 25), ours(rig, 1000)];
    return { loop, seconds, memory, 'most memory': 500, public: ours(rig, 1000, { visibility: 'public' }).seconds };
  },
  rows: [
    ['25 cells × 1,000 targets', 'seconds', 'the loop', 'loop', 0.75],
    ['the same, with public targets', 'public', 'the loop', 'loop', 0.75],
    ['25 cells × 1,000 targets', 'memory', 'the limit', 'most memory', 1],
  ],
};

export const huge: Part = {
  sample(rig) {
    const [tenth, { seconds, memory }] = [ours(rig, 1000).seconds, ours(rig, 10_000)];
    return { tenth, seconds, memory, 'most memory': 2000 };
  },
  rows: [
    ['25 cells × 10,000 targets', 'seconds', '1,000 targets', 'tenth', 11],
    ['25 cells × 10,000 targets', 'memory', 'the limit', 'most memory', 1],
  ],
};
