import type { SourceLocation } from '../../basics/source-location.js';
import { realFile, type BuildFile } from '../../model/actions.js';
import type { CheckContext, Raised } from '../check-context.js';
import { isFromNewerSystem } from '../provenance/newer-system.js';
import { shownIn } from './build-files.js';
import type { Problem } from './problem.js';
import { wordsFor } from './words.js';

/** Bazel's own rules for these choose a launcher by the machine that Bazel runs on, which simulation does not change. */
const HOST_LAUNCHERS = /^(sh|py|java)_(binary|test)$/;

export interface Situation {
  check: 'exec-fit' | 'target-fit';
  label: string;
  /** What the target does with the file, such as `ships`. */
  verb: string;
  file: BuildFile;
  /** Of the file, or of the member of it. */
  path: string;
  platform: string;
  from?: string;
  place?: SourceLocation;
}

/** An error of the check for what is proven, and otherwise a `system-dependency` warning. */
export function loadingFinding(context: CheckContext, problem: Problem, situation: Situation): Raised {
  const { check, label, verb, file, path, platform, from, place } = situation;
  const { clause, summary, remedy } = wordsFor(problem, platform, shownIn(context));
  return {
    check: problem.isProven ? check : 'system-dependency',
    severity: problem.isProven ? 'error' : 'warning',
    label,
    summary: `${label} ${verb} a file that ${summary}`,
    message: `${label} ${verb} ${path}, which ${clause}.${from ? ` It comes from ${from}.` : ''}`,
    details: [{ name: 'file', value: `${path} ${clause}` }, ...(from ? [{ name: 'from', value: from }] : [])],
    remedy,
    path,
    otherPaths: [context.observation.names.path(file.path)],
    ...(place && { place }),
    ...(!problem.isProven && { once: `${check} ${problem.kind} ${problem.name} ${summary}` }),
    ...(needsRealMachine(context, problem, file) && { needsRealMachine: true }),
  };
}

function needsRealMachine(context: CheckContext, { kind }: Problem, file: BuildFile): boolean {
  if (kind === 'version') return isFromNewerSystem(context, realFile(file));
  const owner = kind === 'script' && context.simulated && context.cell.exec.os === 'windows' && file.producer?.owner;
  return Boolean(owner && HOST_LAUNCHERS.test(context.observation.evidence.rules.get(owner)?.kind ?? ''));
}
