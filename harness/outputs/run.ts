import { posix } from 'node:path';
import { EnvironmentError } from '../basics/errors.js';
import type { Finding } from '../model/finding.js';
import { checkRun, hasShownEnough } from '../checks/run.js';
import type { Platform } from '../platforms/platform.js';
import {
  inOne,
  isMissingCapability,
  type Invocation,
  type LaunchOptions,
  type Ready,
  type MissingCapability,
} from './launch/launcher.js';
import type { Environment, Outcome } from '../model/run-outcome.js';
import { waysTo } from './launch/launchers.js';
import { DEFAULT_TIMEOUT_SECONDS } from './launch/limits.js';
import { missingCapabilityOf } from './launch/missing-capabilities.js';
import type { RunExpectation } from '../scenario/expectation.js';
import type { BuiltOutput } from './output.js';
import { stage, withoutStaging, withTemporaryFolder } from './stage.js';

export type { BuiltOutput };

export type RunResult = { ran: true; findings: Finding[]; ranOn: Environment } | ({ ran: false } & MissingCapability);

/**
 * Runs an output as on `platform`, in the first way that this machine has for it, and judges what it did.
 * Throws an `EnvironmentError` when the machine fails, and the signal's reason when interrupted.
 */
export async function runOutput(
  output: BuiltOutput,
  platform: Platform,
  run: RunExpectation,
  options: LaunchOptions,
): Promise<RunResult> {
  const invocation: Invocation = {
    args: run.args,
    env: run.env,
    timeoutSeconds: run.timeoutSeconds ?? DEFAULT_TIMEOUT_SECONDS,
    isComplete: (stdout) => hasShownEnough(run, stdout),
  };
  const allMissing: MissingCapability[] = [];
  for await (const way of waysTo(platform, options)) {
    if (!isMissingCapability(way)) options.onProgress?.(`Running ${output.label} for ${platform.name} ${way.how}`);
    const outcome = isMissingCapability(way) ? way : await attempt(way, output, platform, invocation, options.signal);
    if (isMissingCapability(outcome)) allMissing.push(outcome);
    else return { ran: true, findings: checkRun(output.label, platform.name, run, outcome), ranOn: outcome.ranOn };
  }
  return { ran: false, ...inOne(allMissing) };
}

/** Each attempt has a copy of its own, since launchers and programs change theirs. */
function attempt(
  way: Ready,
  output: BuiltOutput,
  platform: Platform,
  invocation: Invocation,
  signal: AbortSignal | undefined,
): Promise<Outcome | MissingCapability> {
  return withTemporaryFolder(async (folder) => {
    const program = await stage(output, folder, signal);
    const outcome = await way.launch(program, invocation);
    if (isMissingCapability(outcome)) return outcome;
    // Only on Linux: macOS ends a program with a bad signature in the same way.
    if (outcome.ending.kind === 'exited' && outcome.ending.signal === 'SIGKILL' && process.platform === 'linux') {
      throw new EnvironmentError(
        `${output.label} was killed from outside while it ran, most likely because memory ran out.`,
        'Free some memory or lower --jobs, then repeat the run.',
      );
    }
    // Shells and loaders start their complaints with the program's path.
    const stderr = withoutStaging(outcome.stderr, program).replaceAll(
      `${program.executable}:`,
      `${posix.basename(program.executable)}:`,
    );
    return missingCapabilityOf(outcome, program, platform) ?? { ...outcome, stderr };
  });
}
