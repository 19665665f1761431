import type { Constraint } from '../../model/candidates.js';
import { moduleName } from '../../model/names.js';
import { choicesOf, choicesOfFailed, type Choice } from './choices.js';
import { distance, fits, nearest, objections, type Ranked } from './ranking.js';
import { ANY, LIKE_TARGET, type ExplainedCandidate, type Match, type Resolution } from '../../model/resolution.js';
import type { CheckContext } from '../check-context.js';

/** How each type was resolved in the cell. A type whose candidates are not known is left out. */
export function resolutionsOf(context: CheckContext): Resolution[] {
  const choices = choicesOf(context);
  const resolutions = new Map<string, Resolution>();
  for (const choice of [...choices, ...choicesOfFailed(context, choices)]) {
    const { consumer, configuration, use, ranking } = choice;
    if (!ranking) continue;
    const resolution = {
      type: use.type,
      ...(use.execGroup && { execGroup: use.execGroup }),
      execPlatform: context.execPlatform(use.execPlatform).name,
      targetPlatform: context.platform(configuration?.platform ?? '').name,
      winner: use.implementation,
      why: why(choice, ranking, context),
      candidates: ranking.map(explained),
    };
    // Configurations that differ only in other options resolve alike.
    const key = JSON.stringify(resolution);
    if (!resolutions.has(key)) resolutions.set(key, { ...resolution, consumer });
  }
  // Bazel's own types, such as that of tests, are seldom what the reader came for.
  const isBazels = ({ type }: Resolution): number => Number(type.startsWith('@bazel_tools//'));
  return [...resolutions.values()].sort((a, b) => isBazels(a) - isBazels(b));
}

function explained(ranked: Ranked): ExplainedCandidate {
  const { candidate, exec, target, settings, won } = ranked;
  const { label, implementation, place, moduleRepository, registeredBy } = candidate;
  const labels = (constraints?: Constraint[]) => constraints?.map((each) => each.label);
  const wantedExec = candidate.followsTarget ? [LIKE_TARGET] : labels(candidate.exec)!;
  return {
    label,
    implementation,
    ...(place && { place }),
    ...(moduleRepository && { module: moduleName(moduleRepository) }),
    registeredBy,
    exec: match(wantedExec, labels(exec)),
    target: match(labels(candidate.target)!, labels(target)),
    settings: match(
      candidate.settings.map((each) => each.label),
      settings,
    ),
    ...(distance(ranked) > 0 && { distance: distance(ranked) }),
    won,
  };
}

function match(wanted: string[], unmet: string[] | undefined): Match {
  const list = (labels: string[]): string => labels.map((label) => label.replace(/^@platforms\/\//, '')).join(', ');
  if (wanted.length === 0) return { fits: true, detail: ANY };
  return unmet?.length
    ? { fits: false, detail: `needs ${list(unmet)}` }
    : { fits: unmet ? true : null, detail: list(wanted) };
}

function why({ use, failed }: Choice, ranking: Ranked[], context: CheckContext): string {
  const moved =
    use.execPlatform === context.observation.execPlatform
      ? ''
      : ` The target's actions landed on ${context.execPlatform(use.execPlatform).name}, and not on the cell's exec platform.`;
  if (use.implementation === null) {
    const near = nearest(ranking);
    const cause = !near
      ? 'No toolchain is registered for this type.'
      : objections(near)
        ? `No candidate fits. The nearest, ${near.candidate.label}, needs ${objections(near)}.`
        : `${near.candidate.label} fits, but no exec platform suits all the types and constraints of the target at once.`;
    return `${cause}${failed ? '' : ' The type is optional, so it stays unresolved.'}${moved}`;
  }
  const rivals = ranking.filter((each) => !each.won && fits(each)).map(({ candidate }) => candidate.label);
  const later = rivals.slice(0, 3).join(', ') + (rivals.length > 3 ? ` and ${rivals.length - 3} more` : '');
  if (rivals.length === 0) return `It is the only candidate that fits.${moved}`;
  return `It is the first that fits. Registration order alone puts it before ${later}.${moved}`;
}
