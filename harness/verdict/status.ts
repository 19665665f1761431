import type { Finding } from '../model/finding.js';
import type { CheckContext } from '../analysis/check-context.js';
import type { Cell } from '../matrix/cell.js';

export type Status = 'pass' | 'fail' | 'error' | 'skipped';

export interface Outcome {
  status: Status;
  reason: string | null;
  skip?: 'incompatible' | 'simulation' | 'interrupted';
}

export const INTERRUPTED: Outcome = { status: 'skipped', skip: 'interrupted', reason: 'The run was interrupted.' };

export interface NoVerdictReasons {
  /** A fault of the machine that cost some target its verdict. */
  fault?: string;
  /** Why the cell is not as deep as `--depth` demands. */
  depthNotReached?: string;
}

/** An error in the workspace outweighs all else, since no other machine could undo it. */
export function statusOf(
  { cell, observation, simulated }: CheckContext,
  findings: Finding[],
  { fault, depthNotReached }: NoVerdictReasons,
): Outcome {
  if (findings.some(({ severity }) => severity === 'error')) return { status: 'fail', reason: null };
  if (fault !== undefined) return { status: 'error', reason: fault };
  if (observation.targets.every(({ state }) => state === 'incompatible')) {
    return {
      status: 'skipped',
      skip: 'incompatible',
      reason: `Every build target is incompatible with ${cell.target.name}.`,
    };
  }
  const unclear = findings.find(({ coveredBy }) => coveredBy === 'simulation');
  if (unclear && !simulated) {
    const reason = `This machine's compiler is for a newer system than ${cell.exec.name}. Build there, or give the platform an \`image\` and pass --runner docker.`;
    return { status: 'skipped', skip: 'simulation', reason: `${reason}\n${unclear.summary ?? unclear.message}.` };
  }
  if (unclear) return skippedBySimulation(cell, `${unclear.summary ?? unclear.message}.`);
  return depthNotReached === undefined
    ? { status: 'pass', reason: null }
    : { status: 'error', reason: depthNotReached };
}

export function skippedBySimulation({ exec: { name, runsOn } }: Cell, why: string): Outcome {
  const runner = `a real ${name} runner${runsOn ? `, such as GitHub's ${runsOn}` : ''}`;
  return {
    status: 'skipped',
    skip: 'simulation',
    reason: `Simulation cannot tell: this cell needs ${runner}.\n${why}`,
  };
}
