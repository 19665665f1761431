import { formatLocation } from '../basics/source-location.js';
import type { Candidate } from '../model/candidates.js';
import type { Failure } from '../model/observation.js';
import { scopeOf } from '../analysis/expectation-scope.js';
import { looksAtHost } from '../model/host-use.js';
import { nameOfOwner, needsRealMachine } from '../analysis/simulation.js';
import { workspaceIgnored } from './adjustments.js';
import { noToolchain, unresolvedOptional } from '../analysis/ranking/no-toolchain.js';
import type { Raised, CheckContext } from '../analysis/check-context.js';

const CHECK = 'resolves';
/** How a rule fails when it goes on without a toolchain. */
const USES_NO_TOOLCHAIN = /^in \S+ rule [^]*^Error.*(NoneType|toolchain)/im;

/** Bazel must be able to analyse every build target, and there must be one. */
export function* resolves(context: CheckContext): Iterable<Raised> {
  const { observation, cell } = context;
  for (const target of observation.targets) {
    if (target.state !== 'failed' || target.failure.kind === 'environment') continue;
    const { label, failure } = target;
    const findings = failure.types
      ? failure.types.map((type) => noToolchain(context, label, failure, type))
      : [otherFailure(context, label, failure)];
    yield* findings.map((finding) => atOwnLine(context, withCause(context, failure, finding)));
  }
  const base = { check: CHECK, severity: 'error', label: null } as const;
  if (observation.targets.length === 0) {
    const remedy = 'Correct `build_targets`. A wildcard leaves out targets that are tagged `manual`.';
    yield { ...base, message: `${cell.buildTargets.join(' ')} matches no target.`, remedy, place: cell.place };
  }
  for (const entry of cell.expect) {
    const { targets, complete } = scopeOf(context, entry);
    if (entry.label === undefined || targets.length > 0 || !complete || observation.targets.length === 0) continue;
    const remedy = 'Correct `label`. It must name a target, or be a glob on the build targets.';
    yield {
      ...base,
      message: `${entry.label} is no build target, so this expectation never applies.`,
      remedy,
      place: entry.place,
    };
  }
}

/** A line of a ruleset is of less use to its user than that of their own target. */
function atOwnLine({ observation }: CheckContext, finding: Raised): Raised {
  const { label, place, details = [] } = finding;
  if ((place && !place.file.startsWith('@')) || !label?.startsWith('//')) return finding;
  const own = observation.evidence.locations.get(label);
  if (!own) return finding;
  return {
    ...finding,
    place: own,
    details: [...details, ...(place ? [{ name: 'in', value: formatLocation(place) }] : [])],
  };
}

/** Two causes lie outside the target and its toolchains, and then the usual remedy is wrong. */
function withCause(context: CheckContext, failure: Failure, finding: Raised): Raised {
  const repository = needsRealMachine(context, failure);
  if (repository) {
    return {
      ...finding,
      summary: `${finding.label ?? 'The workspace'} needs ${repository}, which uses programs or files of the machine itself`,
      remedy: `Run this cell on a real ${context.cell.exec.name} machine.`,
      needsRealMachine: true,
    };
  }
  const ignored = context.observation.adjustments.find((each) => each.kind === 'workspace-ignored');
  if (!ignored || !(failure.kind === 'toolchain' || failure.kind === 'missing')) return finding;
  const { message, remedy } = workspaceIgnored(ignored);
  return { ...finding, remedy: `${message} ${remedy}`, unsupportedType: undefined };
}

function otherFailure(context: CheckContext, label: string | null, failure: Failure): Raised {
  const { kind, text, referrer, cycle } = failure;
  const candidates = (failure.configuration ?? context.observation.configuration)?.candidates ?? [];
  const brought = candidates.find(({ implementation }) =>
    [referrer, failure.label, ...(cycle ?? [])].includes(implementation),
  );
  const from =
    brought &&
    `${brought.type} → ${brought.implementation}${brought.place ? ` (${formatLocation(brought.place)})` : ''}`;
  const place = failure.place ?? brought?.place;
  const who = label ?? 'The workspace';
  const { summary, remedy } = words(context, who, failure, brought);
  const optional = kind === 'other' && USES_NO_TOOLCHAIN.test(text) ? optionalTypesOf(context, failure) : [];
  // Bazel's own line for a cycle or a missing label says all.
  const lead = kind === 'cycle' || kind === 'missing' ? summary : `${who} cannot be analysed`;
  return {
    check: CHECK,
    severity: 'error',
    label,
    summary,
    message: `${lead}: ${text}${from ? `\nIt comes from ${from}.` : ''}${optional.map(({ value }) => `\n${value}.`).join('')}`,
    details: [{ name: 'Bazel', value: text }, ...(from ? [{ name: 'from', value: from }] : []), ...optional],
    remedy:
      optional.length > 0 ? `If the rule needs that toolchain, register one for these platforms. ${remedy}` : remedy,
    ...(place && { place }),
  };
}

/** Bazel lists no edges for a target that failed, only the types that found nothing for its platform. */
function optionalTypesOf(context: CheckContext, { configuration, unmatchedTypes: types = [] }: Failure) {
  const { targets } = context.observation;
  const mandatory = targets.flatMap((target) => (target.state === 'failed' && target.failure.types) || []);
  return unresolvedOptional(
    context,
    types.filter((type) => !mandatory.includes(type)),
    configuration,
  );
}

function words(context: CheckContext, who: string, failure: Failure, brought: Candidate | undefined) {
  const { kind, text, absent = '', repository } = failure;
  if (kind === 'cycle' && brought) {
    return {
      summary: `${who} needs a toolchain of ${brought.type} that is built with itself`,
      remedy:
        'Break the cycle with a second type: a prebuilt stage 0, under a bootstrap type, builds the toolchain of this one.',
    };
  }
  if (kind === 'cycle') return { summary: `${who} depends on itself`, remedy: 'Remove one dependency of the cycle.' };
  if (kind === 'missing') return missingWords(who, absent, /invalid registered toolchain/.test(text));
  if (context.cell.offline && /not found in registries/.test(text)) {
    return {
      summary: `${who} needs a module that is not available offline`,
      remedy: 'Turn `offline` off: it serves only `platforms`.',
    };
  }
  if (context.cell.offline && /@bazel_tools\/\/[^]*@rules_\w+\/\//.test(text)) {
    return {
      summary: `${who} needs one of Bazel's built-in modules, which are empty offline`,
      remedy: 'Turn `offline` off: it serves only `platforms`.',
    };
  }
  if (kind === 'repository') {
    return {
      summary: `${who} needs ${nameOfOwner(context, repository) ?? 'a repository'}, which fails`,
      remedy: 'Fix the error above, in the repository rule or extension, or in what MODULE.bazel gives it.',
    };
  }
  if (/invalid registered toolchain/.test(text)) {
    return {
      summary: `${who} cannot be analysed, because a registered toolchain does not load`,
      remedy: 'Fix the error above, or stop registering that toolchain. Bazel loads every registered one.',
    };
  }
  if (/configurable attribute/.test(text)) return selectWords(context, who, failure);
  return {
    summary: `${who} cannot be analysed`,
    remedy: 'Fix the error above. If it is intended, expect it with `fails`.',
  };
}

function missingWords(who: string, absent: string, isRegistered: boolean) {
  const isOwn = who === absent || who.startsWith(`//${absent}:`) || who.startsWith(`//${absent}/`);
  if (isOwn && !isRegistered)
    return { summary: `${who} does not exist`, remedy: 'Correct the label, in `build_targets` or `expect`.' };
  if (/^@[^/]*$/.test(absent)) {
    return {
      summary: `${who} needs the repository ${absent}, which is not defined`,
      remedy:
        'Correct its name, or add a `bazel_dep` or `use_repo` for it to the MODULE.bazel of the module that names it.',
    };
  }
  return {
    summary: `${who} needs ${absent.includes(':') ? 'a label' : 'a package'} that is missing`,
    remedy: `Correct ${absent}${isRegistered ? ' where it is registered as a toolchain' : ''}, or declare or export it.`,
  };
}

/** Only the author of a `select` can add a branch. Its user configures the repository that has it. */
function selectWords(context: CheckContext, who: string, { repository, label }: Failure) {
  const limit = `limit ${who} with target_compatible_with`;
  const summary = `${who} ${repository ? `needs ${label}, which has` : 'has a select() with'} no branch for the platform`;
  if (!repository) return { summary, remedy: `Add a branch, or ${limit}.` };
  const forHost = looksAtHost(context.observation.hostUses, repository)
    ? ' It may offer only what suits the machine that Bazel runs on.'
    : '';
  const name = nameOfOwner(context, repository);
  return {
    summary,
    remedy: `${name} has nothing for this platform.${forHost} Add the platform where MODULE.bazel sets it up, or ${limit}.`,
  };
}
