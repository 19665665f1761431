import type { RunOptions } from '../engine/options.js';
import type { Selectors } from '../matrix/select.js';

/** The engine's options as commander names them. */
export type RunFlags = Omit<RunOptions, 'bazelFlags' | 'signal' | 'onProgress'> & Selectors & { bazelFlag?: string[] };

export function runOptionsOf(flags: RunFlags): RunOptions {
  const { depth, runner, bazel, bazelFlag: bazelFlags, jobs, timeout, out, strict, keep, batch, supported } = flags;
  return { depth, runner, bazel, bazelFlags, jobs, timeout, out, strict, keep, batch, supported };
}
