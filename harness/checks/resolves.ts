import { formatLocation } from '../basics/source-location.js';
import type { Candidate } from '../model/candidates.js';
import type { Failure } from '../model/observation.js';
import { scopeOf } from '../analysis/expectation-scope.js';
import { needsRealMachine } from '../analysis/simulation.js';
import { workspaceIgnored } from './adjustments.js';
import { noToolchain } from '../analysis/ranking/no-toolchain.js';
import type { Raised, CheckContext } from '../analysis/check-context.js';

const CHECK = 'resolves';

/** Bazel must be able to analyse every build target, and there must be one. */
export function* resolves(context: CheckContext): Iterable<Raised> {
  const { observation, cell } = context;
  for (const target of observation.targets) {
    if (target.state !== 'failed' || target.failure.kind === 'environment') continue;
    const { label, failure } = target;
    const findings = failure.types
      ? failure.types.map((type) => noToolchain(context, label, failure, type))
      : [otherFailure(context, label, failure)];
    yield* findings.map((finding) => withCause(context, failure, finding));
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
  // Bazel's own line for a cycle or a missing label says all.
  const lead = kind === 'cycle' || kind === 'missing' ? summary : `${who} cannot be analysed`;
  return {
    check: CHECK,
    severity: 'error',
    label,
    summary,
    message: `${lead}: ${text}${from ? `\nIt comes from ${from}.` : ''}`,
    details: [{ name: 'Bazel', value: text }, ...(from ? [{ name: 'from', value: from }] : [])],
    remedy,
    ...(place && { place }),
  };
}

function words({ cell }: CheckContext, who: string, { kind, text, label }: Failure, brought: Candidate | undefined) {
  if (kind === 'cycle' && brought) {
    return {
      summary: `${who} needs a toolchain of ${brought.type} that is built with itself`,
      remedy:
        'Break the cycle with a second type: a prebuilt stage 0, under a bootstrap type, builds the toolchain of this one.',
    };
  }
  if (kind === 'cycle') return { summary: `${who} depends on itself`, remedy: 'Remove one dependency of the cycle.' };
  if (kind === 'missing') {
    const absent = /no such target '([^']+)'/.exec(text)?.[1] ?? label ?? who;
    if (absent === who)
      return { summary: `${who} does not exist`, remedy: 'Correct the label, in `build_targets` or `expect`.' };
    return {
      summary: `${who} needs a label that does not exist`,
      remedy: `Correct the label ${absent}, or declare or export that target.`,
    };
  }
  if (cell.offline && /not found in registries/.test(text)) {
    return {
      summary: `${who} needs a module that is not available offline`,
      remedy: 'Turn `offline` off: it serves only `platforms`.',
    };
  }
  if (kind === 'repository')
    return {
      summary: `${who} needs a repository that cannot be made`,
      remedy: 'Mend the repository rule or extension, or what it is given.',
    };
  if (/configurable attribute/.test(text)) {
    return {
      summary: `${who} has a select() with no branch for the platform`,
      remedy: 'Add a branch, or limit the target with target_compatible_with.',
    };
  }
  return {
    summary: `${who} cannot be analysed`,
    remedy: 'Mend what Bazel names. If the refusal is meant, expect it with `fails`.',
  };
}
