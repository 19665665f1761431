import type { SourceLocation } from '../../basics/source-location.js';
import type { Candidate } from '../../model/candidates.js';
import type { Finding } from '../../model/finding.js';
import type { Configuration } from '../../model/graph.js';
import { looksAtHost, repositoryAt } from '../../model/host-use.js';
import type { Failure } from '../../model/observation.js';
import type { CheckContext, Raised } from '../check-context.js';
import { assess, cite, fitsPlatforms, nearest, objections, rank, type Ranked } from './ranking.js';

type Row = NonNullable<Finding['details']>[number];

/** In a cross cell every test does without such a type, and that fails neither its analysis nor its build. */
const RUNS_TESTS = /:\w*test_(runner_)?toolchain_type$/;

/** One type that found no toolchain, for one pair of platforms. */
interface Request {
  type: string;
  configuration?: Configuration;
  execPlatform: string;
  targetPlatform: string;
}

interface Diagnosis {
  rows: Row[];
  remedy: string;
  place?: SourceLocation;
  /** The type has toolchains, and simply none for these platforms. */
  unsupported?: boolean;
}

/** A type that had no match: its nearest candidate, and any that would fit but is not in the running. */
export function noToolchain(context: CheckContext, label: string | null, failure: Failure, type: string): Raised {
  const request = requestFor(context, type, failure.configuration);
  const pair = `exec ${context.execPlatform(request.execPlatform).name} and target ${context.platform(request.targetPlatform).name}`;
  const asker = failure.label && failure.label !== label ? `${failure.label}, a dependency of ${label}` : label;
  const { rows, remedy, place = failure.place, unsupported } = diagnose(context, request);
  // Since Bazel 8 a type can carry a message of its own for this case.
  const advice = failure.text
    .split('\n')
    .find((line) => line.trim().startsWith(`${type}: `))
    ?.trim()
    .slice(type.length + 2);
  const details = [
    { name: 'asked by', value: `${asker}, for ${pair}` },
    ...rows,
    ...(advice ? [{ name: 'it says', value: advice }] : []),
  ];
  return {
    check: 'resolves',
    severity: 'error',
    label,
    summary: `${label} finds no toolchain of ${type}`,
    message:
      [
        `No matching toolchains found for the type ${type}, asked for by ${asker}, with ${pair}`,
        ...details.slice(1).map(({ value }) => value),
      ].join('. ') + '.',
    details,
    remedy,
    ...(place && { place }),
    ...(unsupported && { unsupportedType: type }),
  };
}

/** For a target that failed in another way: a row for each optional type that it did without. */
export function unresolvedOptional(context: CheckContext, types: string[], configuration?: Configuration): Row[] {
  return types
    .filter((type) => !RUNS_TESTS.test(type))
    .map((type) => {
      const near = nearest(rankingFor(context, requestFor(context, type, configuration)) ?? []);
      const why = near && objections(near) ? `; the nearest, ${cite(near.candidate)}, needs ${objections(near)}` : '';
      return { name: 'optional', value: `The optional toolchain type ${type} resolved to none${why}` };
    });
}

function requestFor({ observation }: CheckContext, type: string, configuration?: Configuration): Request {
  const { execPlatform = observation.execPlatform, platform = observation.targetPlatform } = configuration ?? {};
  return { type, configuration, execPlatform, targetPlatform: platform };
}

function rankingFor({ observation }: CheckContext, { type, configuration, execPlatform }: Request) {
  return rank(observation, configuration, { type, implementation: null, execPlatform });
}

function diagnose(context: CheckContext, request: Request): Diagnosis {
  const ranking = rankingFor(context, request);
  if (!ranking) return { rows: [], remedy: 'Register a toolchain of this type for these platforms.' };
  const near = nearest(ranking);
  if (near && !objections(near)) {
    const value = `${cite(near.candidate)} fits, but no exec platform suits every type and constraint of the target at once`;
    const remedy =
      'Give the types a common exec platform, put them in separate exec groups, or loosen exec_compatible_with.';
    return { rows: [{ name: 'nearest', value }], remedy };
  }
  const forHost = ranking.find((each) => isForHostOnly(context, request, each));
  const known = unregistered(context, request) ?? namesake(context, request, near !== undefined) ?? otherFlag(ranking);
  const cause = known ?? noneForThePair(ranking, forHost);
  // What this machine would build with says more than another os's toolchain that lacks fewer constraints.
  const shown = (known ? undefined : forHost) ?? near;
  const value = shown
    ? `${cite(shown.candidate)} needs ${objections(shown)}`
    : 'No toolchain is registered for this type';
  return { ...cause, rows: [{ name: 'nearest', value }, ...cause.rows, ...(known ? [] : swapped(context, request))] };
}

/** The workspace's own cross toolchain for the opposite pair. It may be right, so the pair stays unsupported. */
function swapped(context: CheckContext, request: Request): Row[] {
  const { type, configuration, execPlatform, targetPlatform } = request;
  const opposite = { ...request, execPlatform: targetPlatform, targetPlatform: execPlatform };
  const found = configuration?.candidates?.find(
    (each) =>
      each.type === type &&
      each.label.startsWith('//') &&
      each.exec.length > 0 &&
      each.target.length > 0 &&
      wouldFit(context, opposite, each),
  );
  if (!found) return [];
  const value = `${cite(found)} is for the opposite pair. If it was meant for this one, swap its exec_compatible_with and target_compatible_with`;
  return [{ name: 'opposite', value }];
}

function wouldFit({ observation }: CheckContext, { execPlatform, targetPlatform }: Request, candidate: Candidate) {
  return fitsPlatforms(assess(observation, candidate, execPlatform, targetPlatform));
}

function unregistered(context: CheckContext, request: Request): Diagnosis | undefined {
  const registered = new Set(request.configuration?.candidates?.map(({ label }) => label));
  const found = context.observation.evidence.declared
    .get('all')
    ?.find((each) => each.type === request.type && !registered.has(each.label) && wouldFit(context, request, each));
  if (!found) return undefined;
  const { label, skippedAlias, place } = found;
  const alias = skippedAlias ? `: a wildcard such as :all does not register the alias ${skippedAlias}` : '';
  return {
    rows: [{ name: 'unused', value: `${cite(found)} would fit, but is not registered${alias}` }],
    remedy: skippedAlias
      ? `Name the alias itself in MODULE.bazel: register_toolchains("${skippedAlias}").`
      : `Add register_toolchains("${label}") to MODULE.bazel.`,
    ...(label.startsWith('//') && { place }),
  };
}

function namesake(context: CheckContext, request: Request, hasOwn: boolean): Diagnosis | undefined {
  const { type, configuration } = request;
  const nameOf = (label: string): string => label.slice(label.lastIndexOf(':'));
  // Most rulesets call their type `toolchain_type`, so then the package must have the same name too.
  const tailOf = (label: string): string => label.slice(label.lastIndexOf('/'));
  const all = (configuration?.candidates ?? []).filter(
    (each) => each.type !== type && nameOf(each.type) === nameOf(type) && wouldFit(context, request, each),
  );
  const found =
    all.find((each) => tailOf(each.type) === tailOf(type)) ??
    all.find((each) => !hasOwn && each.registeredBy !== 'dependency') ??
    all.find(() => !hasOwn && nameOf(type) !== ':toolchain_type');
  if (!found) return undefined;
  const value = `${cite(found)} would fit, but is registered for ${found.type}, another type of the same name`;
  return {
    rows: [{ name: 'unused', value }],
    remedy: `Use one label for the type: make the rule ask for ${found.type}, or make ${type} an alias of it.`,
  };
}

/** Some candidate suits both platforms, and only its `target_settings` rule it out. */
function otherFlag(ranking: Ranked[]): Diagnosis | undefined {
  const fitting = ranking.filter(fitsPlatforms);
  if (fitting.length === 0) return undefined;
  const choices = fitting.map(({ candidate }) =>
    candidate.settings.flatMap(({ flags = [] }) => flags.map(({ name, wanted }) => `--${name}=${wanted}`)).join(' '),
  );
  const [first, ...others] = new Set(choices.filter(Boolean));
  const more = others.length > 0 ? ` Other choices: ${others.slice(0, 4).join(', ')}.` : '';
  return {
    rows: [],
    remedy: first
      ? `Build with ${first}, in .bazelrc or \`build_flags\`, or add a toolchain for the current value.${more}`
      : 'Set the flag to a value that has a toolchain here, or add a toolchain for this value.',
  };
}

/** A repository that looked at the host declares it, and it would build for the exec platform itself. */
function isForHostOnly({ observation }: CheckContext, { execPlatform }: Request, { candidate }: Ranked): boolean {
  const isGenerated = looksAtHost(observation.hostUses, repositoryAt(candidate.generatedIn ?? ''));
  return isGenerated && fitsPlatforms(assess(observation, candidate, execPlatform, execPlatform));
}

function noneForThePair(ranking: Ranked[], forHost: Ranked | undefined): Diagnosis {
  const otherwise = 'If they are not supported, `exclude` the cell or expect it with `fails`.';
  const value = forHost && `${forHost.candidate.label} was made for the machine that Bazel runs on, and only for it`;
  return {
    rows: value ? [{ name: 'host only', value }] : [],
    remedy: `Register a ${value ? 'cross-building ' : ''}toolchain for these platforms. ${otherwise}`,
    // A type with no toolchain at all is a mistake on every platform.
    unsupported: ranking.length > 0,
  };
}
