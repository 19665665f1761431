import type { Candidate } from '../../model/candidates.js';
import type { Configuration } from '../../model/graph.js';
import type { Failure } from '../../model/observation.js';
import type { OptionalType } from '../../problems/no-toolchain.js';
import type { Problem } from '../../problems/problem.js';
import type { Unanalysed } from '../../problems/resolves.js';
import type { CheckContext } from '../check-context.js';
import { assess, cited, fitsPlatforms, madeForHost, nearest, rank, rivalOf } from './ranking.js';

/** In a cross cell every test does without such a type, and that fails neither its analysis nor its build. */
const RUNS_TESTS = /:\w*test_(runner_)?toolchain_type$/;

/** A type that had no match: its nearest candidate, and any that would fit but is not in the running. */
export function noToolchain(
  context: CheckContext,
  label: string | null,
  { configuration, text, label: asker, selectOf }: Failure,
  type: string,
): Unanalysed & Pick<Problem, 'place' | 'unsupportedType'> {
  const { observation } = context;
  const { execPlatform = observation.execPlatform, platform = observation.targetPlatform } = configuration ?? {};
  const suits = (candidate: Candidate, exec = execPlatform, target = platform): boolean =>
    fitsPlatforms(assess(observation, candidate, exec, target));
  const ranking = rankingOf(context, type, configuration);
  const forHost = ranking && madeForHost(observation, ranking, execPlatform);
  const near = forHost ?? (ranking && nearest(ranking));
  // Since Bazel 8 a type can carry a message of its own for this case.
  const lines = text.split('\n').map((line) => line.trim());
  const facts = {
    type,
    asker: asker === label ? undefined : asker,
    selectOf,
    exec: context.execPlatform(execPlatform).name,
    target: context.platform(platform).name,
    nearest: ranking && (near ? rivalOf(near) : null),
    advice: lines.find((line) => line.startsWith(`${type}: `))?.slice(type.length + 2),
  };
  if (!ranking) return { code: 'no-toolchain', facts };
  if (facts.nearest && !facts.nearest.unmet) return { code: 'no-common-exec-platform', facts };

  const registered = configuration?.candidates ?? [];
  const labels = new Set(registered.map((each) => each.label));
  const declared = observation.evidence.declared.get('all');
  const unused = declared?.find((each) => each.type === type && !labels.has(each.label) && suits(each));
  if (unused) {
    const place = unused.label.startsWith('//') ? unused.place : undefined;
    return {
      code: 'toolchain-not-registered',
      facts: { ...facts, unused: cited(unused), alias: unused.skippedAlias },
      place,
    };
  }
  const others = registered.filter((each) => each.type !== type && suits(each));
  const other = namesake(type, others, near !== undefined);
  if (other)
    return { code: 'toolchain-of-another-type', facts: { ...facts, unused: cited(other), otherType: other.type } };
  // These suit both platforms, and only their `target_settings` rule them out.
  const flags = ranking
    .filter(fitsPlatforms)
    .map(({ candidate }) => candidate.settings.flatMap(({ flags = [] }) => flags))
    .map((some) => some.map(({ name, wanted }) => `--${name}=${wanted}`).join(' '));
  if (flags.length > 0) {
    const servesAnother = ranking.some(({ settings }) => !settings?.length);
    const onlyFor = configuration?.isTool ? 'exec' : servesAnother ? 'target' : undefined;
    return { code: 'toolchain-needs-a-flag', facts: { ...facts, onlyFor, flags: [...new Set(flags.filter(Boolean))] } };
  }

  // The workspace's own cross toolchain for the opposite pair may be right, so the pair stays unsupported.
  const opposite = ranking
    .map(({ candidate }) => candidate)
    .filter((each) => each.label.startsWith('//') && each.exec.length > 0 && each.target.length > 0)
    .find((each) => suits(each, platform, execPlatform));
  // Bazel resolves a target's own toolchains before its dependencies, so the build target does not ask for this type.
  // Before Bazel 9, every C++ rule asks through an alias, which it cannot do without.
  const isNeeded = selectOf !== undefined || text.startsWith('in cc_toolchain_alias rule');
  const mayBeUnused = Boolean(facts.asker) && !isNeeded && !observation.targets.some((each) => each.label === asker);
  return {
    code: 'no-toolchain',
    facts: { ...facts, mayBeUnused, forHost: forHost?.candidate.label, opposite: opposite && cited(opposite) },
    // A type with no toolchain at all is a mistake on every platform.
    unsupportedType: near && type,
  };
}

/** For a target that failed in another way: each optional type that it did without. */
export function unresolvedOptional(context: CheckContext, types: string[], within?: Configuration): OptionalType[] {
  return types.flatMap((type) => {
    const { observation } = context;
    const ranking = rankingOf(context, type, within) ?? [];
    const near =
      madeForHost(observation, ranking, within?.execPlatform ?? observation.execPlatform) ?? nearest(ranking);
    return RUNS_TESTS.test(type) ? [] : { type, nearest: near && rivalOf(near) };
  });
}

function rankingOf({ observation }: CheckContext, type: string, configuration?: Configuration) {
  const execPlatform = configuration?.execPlatform ?? observation.execPlatform;
  return rank(observation, configuration, { type, implementation: null, execPlatform });
}

function namesake(type: string, fitting: Candidate[], hasOwn: boolean): Candidate | undefined {
  const nameOf = (label: string): string => label.slice(label.lastIndexOf(':'));
  // Most rulesets call their type `toolchain_type`, so then the package must have the same name too.
  const tailOf = (label: string): string => label.slice(label.lastIndexOf('/'));
  const all = fitting.filter((each) => nameOf(each.type) === nameOf(type));
  return (
    all.find((each) => tailOf(each.type) === tailOf(type)) ??
    all.find((each) => !hasOwn && each.registeredBy !== 'dependency') ??
    all.find(() => !hasOwn && nameOf(type) !== ':toolchain_type')
  );
}
