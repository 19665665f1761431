import type { ExplainedCandidate, Resolution } from '../../model/resolution.js';
import type { Reason, VersionChange } from './change.js';

const SIDES = ['exec', 'target', 'settings'] as const;

/** What made `after` end otherwise than `before`. `modules` are all the modules whose version changed. */
export function whyWinnerChanged(before: Resolution, after: Resolution, modules: VersionChange[]): Reason[] {
  const [loser, winner] = [before, after].map(({ candidates }) => candidates.find(({ won }) => won));
  const owners = [loser?.module, winner?.module, /^@([^/]+)/.exec(after.type)?.[1]];
  const reasons: Reason[] =
    before.execPlatform === after.execPlatform
      ? ofCandidates(before, after, loser, winner)
      : [{ kind: 'exec-platform', before: before.execPlatform, after: after.execPlatform }];
  return [
    ...reasons,
    ...modules.filter(({ name }) => owners.includes(name)).map((change): Reason => ({ kind: 'module', ...change })),
  ];
}

function ofCandidates(
  before: Resolution,
  after: Resolution,
  loser: ExplainedCandidate | undefined,
  winner: ExplainedCandidate | undefined,
): Reason[] {
  if (loser && loser.label === winner?.label) return [{ kind: 'implementation', candidate: winner.label }];
  const reasons: Reason[] = [];
  if (loser) {
    const now = after.candidates.find(({ label }) => label === loser.label);
    reasons.push(
      ...(now ? sidesThatTurned(loser, now) : [{ kind: 'removed-candidate' as const, candidate: loser.label }]),
    );
  }
  if (winner) {
    const then = before.candidates.find(({ label }) => label === winner.label);
    reasons.push(
      ...(then ? sidesThatTurned(then, winner) : [{ kind: 'new-candidate' as const, candidate: winner.label }]),
    );
  }
  if (reasons.length > 0 || !loser || !winner) return reasons;
  const isAhead = ({ candidates }: Resolution): boolean =>
    candidates.find(({ label }) => label === winner.label || label === loser.label)?.label === winner.label;
  return isAhead(after) && !isAhead(before) ? [{ kind: 'order', candidate: winner.label, ahead: loser.label }] : [];
}

/** The sides on which a candidate went from a fit to none, or back. An unknown side tells nothing. */
function sidesThatTurned(before: ExplainedCandidate, after: ExplainedCandidate): Reason[] {
  return SIDES.flatMap((side): Reason[] => {
    const [then, now] = [before[side], after[side]];
    if (then.fits === null || now.fits === null || then.fits === now.fits) return [];
    return [
      { kind: 'constraints', candidate: after.label, fits: now.fits, side, before: then.detail, after: now.detail },
    ];
  });
}
