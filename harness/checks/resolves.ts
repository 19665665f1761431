import { absentPrograms } from '../analysis/absent-programs.js';
import type { CheckContext } from '../analysis/check-context.js';
import { scopeOf } from '../analysis/expectation-scope.js';
import { noToolchain, unresolvedOptional } from '../analysis/ranking/no-toolchain.js';
import { nameOfOwner, needsRealMachine } from '../analysis/simulation.js';
import { analysisErrorLine } from '../guesses/error-line.js';
import { looksAtHost } from '../model/host-use.js';
import { isGeneratedRepository, moduleName, moduleRepositoryOf } from '../model/names.js';
import type { Failure } from '../model/observation.js';
import type { Problem } from '../problems/problem.js';
import type { BazelError, Unanalysed } from '../problems/resolves.js';

const ERROR = { check: 'resolves', severity: 'error', label: null } as const;
/** How a rule fails when it goes on without a toolchain. It only adds a hint. */
const USES_NO_TOOLCHAIN = /^in \S+ rule [^]*^Error.*(NoneType|toolchain)/im;

type Diagnosed = Unanalysed & Pick<Problem, 'place' | 'unsupportedType'>;

/** Bazel must be able to analyse every build target, and there must be one. */
export function* resolves(context: CheckContext): Iterable<Problem> {
  const { observation, cell } = context;
  for (const target of observation.targets) {
    if (target.state !== 'failed' || target.failure.kind === 'environment') continue;
    const { label, failure } = target;
    for (const each of diagnose(context, label, failure)) yield problemOf(context, label, failure, each);
  }
  if (observation.targets.length === 0)
    return yield { ...ERROR, code: 'no-build-target', facts: { patterns: cell.buildTargets }, place: cell.place };
  for (const { label: glob, place } of cell.expect) {
    const { targets, complete } = scopeOf(context, { label: glob });
    if (glob !== undefined && targets.length === 0 && complete)
      yield { ...ERROR, code: 'expectation-never-applies', facts: { glob }, place };
  }
}

function diagnose(context: CheckContext, label: string | null, failure: Failure): Diagnosed[] {
  const { text, types } = failure;
  const { line } = analysisErrorLine(text);
  const absent = absentPrograms(context, failure, line);
  if (absent) return [{ code: 'program-not-installed', facts: { text, line, optional: [], ...absent } }];
  return (
    types?.map((type) => noToolchain(context, label, failure, type)) ?? [otherFailure(context, label, failure, line)]
  );
}

function problemOf(context: CheckContext, label: string | null, raw: Failure, diagnosed: Diagnosed): Problem {
  const { evidence, adjustments } = context.observation;
  const { place = raw.place, unsupportedType, ...failure } = diagnosed;
  // A line of a ruleset is of less use to its user than that of their own target.
  const own =
    !raw.platform && (!place || place.file.startsWith('@')) && label?.startsWith('//') && evidence.locations.get(label);
  if (own) failure.facts.inRuleset = place;
  const about = { ...ERROR, label, place: own || place };
  const repository = needsRealMachine(context, raw);
  if (repository) {
    const facts = { failure, repository, exec: context.cell.exec.name };
    return { ...about, unsupportedType, code: 'needs-real-machine', facts, needsRealMachine: true };
  }
  const ignored = adjustments.find((each) => each.kind === 'workspace-ignored');
  if (ignored && (raw.kind === 'toolchain' || raw.kind === 'missing'))
    return { ...about, code: 'needs-workspace-file', facts: { ...ignored, failure } };
  const once = failure.code === 'program-not-installed' && { once: failure.facts.repository };
  return { ...about, unsupportedType, ...failure, ...once };
}

function otherFailure(context: CheckContext, label: string | null, failure: Failure, line: string): Diagnosed {
  const { kind, text, referrer, cycle = [], configuration, unmatchedTypes = [] } = failure;
  const { observation } = context;
  const brought = (configuration ?? observation.configuration)?.candidates?.find(({ implementation }) =>
    [referrer, failure.label, ...cycle].includes(implementation),
  );
  // Bazel lists no edges for a target that failed, only the types that found nothing for its platform.
  const mandatory = observation.targets.flatMap((target) => (target.state === 'failed' && target.failure.types) || []);
  const optional = unmatchedTypes.filter((type) => !mandatory.includes(type));
  const facts = {
    text,
    line,
    owner: failure.label,
    platform: failure.platform,
    from: brought && { type: brought.type, label: brought.implementation, place: brought.place },
    optional: unresolvedOptional(
      context,
      kind === 'other' && USES_NO_TOOLCHAIN.test(text) ? optional : [],
      configuration,
    ),
  };
  return { ...classify(context, label ?? '', failure, facts), place: failure.place ?? brought?.place };
}

function classify(context: CheckContext, label: string, failure: Failure, facts: BazelError): Unanalysed {
  const { kind, text, absent = '' } = failure;
  const { offline, exec } = context.cell;
  const isRegistered =
    failure.isRegistered ?? /invalid registered toolchain|^invalid registered execution platform/.test(text);
  if (kind === 'cycle') return { code: facts.from ? 'toolchain-cycle' : 'dependency-cycle', facts };
  if (kind === 'missing') {
    const isOwn = label === absent || label.startsWith(`//${absent}:`) || label.startsWith(`//${absent}/`);
    if (isOwn && !isRegistered) return { code: 'no-such-target', facts };
    if (/^@[^/]*$/.test(absent)) return { code: 'no-such-repository', facts: { ...facts, absent } };
    return { code: 'missing-dependency', facts: { ...facts, absent, isRegistered } };
  }
  const isUnknown = text.includes('not found in registries');
  if (offline && (isUnknown || /@bazel_tools\/\/[^]*@rules_\w+\/\//.test(text)))
    return { code: 'not-available-offline', facts: { ...facts, isBuiltIn: !isUnknown } };
  const repository = nameOfOwner(context, failure.repository);
  const forHost = looksAtHost(context.observation.hostUses, failure.repository ?? '');
  const simulated = context.simulated && forHost ? exec.name : undefined;
  if (kind === 'repository')
    return { code: 'repository-fails', facts: { ...facts, repository, simulated, ...definer(failure.repository) } };
  if (isRegistered) return { code: 'registered-toolchain-fails', facts };
  if (!text.includes('configurable attribute')) return { code: 'analysis-fails', facts };
  // Only the author of a `select` can add a branch. Its user configures the repository that has it.
  if (!failure.repository) return { code: 'select-has-no-branch', facts };
  return { code: 'repository-lacks-the-platform', facts: { ...facts, repository, forHost } };
}

/** The dependency that a repository is, or whose code defines it. `owner` is a canonical name or `module%extension`. */
function definer(owner = ''): { module?: string; isModule?: boolean } {
  const isExtension = owner.includes('%');
  const module = isExtension ? owner.split('%')[0] : moduleName(moduleRepositoryOf(owner) ?? '');
  return module && module !== 'bazel_tools' ? { module, isModule: !isExtension && !isGeneratedRepository(owner) } : {};
}
