import type { SourceLocation } from '../../basics/source-location.js';
import { isGenerated, type BuildFile } from '../../model/actions.js';
import { misfit, type Misfit } from '../../platforms/fit.js';
import { programsOf } from '../programs/programs.js';
import { constrainedBy } from '../ranking/ranking.js';
import type { Raised, CheckContext } from '../check-context.js';
import { misfitWords, remedyForFinerMisfit } from './remedies.js';
import { candidateOf, describeRoute, isHostBound, likeliest, routesTo } from './routes.js';
import { memberPath, unreadableWarning } from './unreadable.js';

import type { Item, Judged } from './item.js';

/** For what an action made itself: the toolchain whose program that action ran. */
function makerOf(context: CheckContext, { producer }: BuildFile): { from: string; place?: SourceLocation } | undefined {
  if (!producer) return undefined;
  const { owner, mnemonic } = producer;
  const programs =
    programsOf(context)
      .get(producer)
      ?.starts.flatMap(({ files }) => files) ?? [];
  const routes = programs.flatMap((file) => routesTo(context, owner, file)).filter(({ toolchain }) => toolchain);
  const route =
    routes.length > 0
      ? likeliest(
          routes.map((each) => ({ route: each })),
          'exec',
        ).route
      : undefined;
  const action = `the ${mnemonic} action of ${owner.label}`;
  if (!route) return { from: action, place: context.observation.evidence.rules.get(owner)?.place };
  const { from, place } = describeRoute(context, { ...route, execAttributeOf: undefined }, owner);
  return { from: `${action}, with ${from}`, place };
}

export function shippedFinding(context: CheckContext, item: Item, judged: Judged, path: string): Raised {
  const { target, file, facts, found } = item;
  const { route, source, platform, why } = judged;
  const { label } = target;
  if (!why)
    return unreadableWarning('target-fit', label, path, { reason: `it is not known what runs on ${platform.name}` });
  const { observation } = context;
  const made = route.toolchain || route.execAttributeOf ? undefined : makerOf(context, source);
  const { from, place } = made ?? describeRoute(context, route, item.real.producer?.owner ?? target.node);
  const hostBound = isHostBound(context, source, route, found.binary);
  const needer = found.image
    ? `the ${platform.name}`
    : route.platform === observation.targetPlatform
      ? 'the target'
      : platform.name;
  const { summary, remedy } = cause(context, item, judged, why, hostBound);
  return {
    check: 'target-fit',
    severity: judged.outcome === 'warning' ? 'warning' : 'error',
    label,
    summary: `${label} ${summary}`,
    message: `${label} ships ${path}, which is ${why.is}; ${found.image ? needer : platform.name} needs ${why.needs}. It comes from ${from}.`,
    details: [
      { name: 'file', value: `${path} is ${why.is}; ${needer} needs ${why.needs}` },
      { name: 'from', value: from },
    ],
    remedy,
    path,
    otherPaths: [
      memberPath(observation.names.path(file.path), facts.kind, found.members),
      observation.names.path(source.path),
    ],
    ...(place && { place }),
    hostBound,
  };
}

function cause(
  context: CheckContext,
  { found, real }: Item,
  { outcome, route, source }: Judged,
  why: Misfit,
  hostBound: boolean,
) {
  const { toolchain, execAttributeOf } = route;
  const forExec = !misfit(found.binary, context.cell.exec);
  if (execAttributeOf && forExec) {
    return {
      summary: `${outcome === 'warning' ? 'has in its runfiles' : 'ships'} a file that was built for the exec platform`,
      remedy:
        outcome === 'warning'
          ? 'That is right for a script that runs on the builder, such as a push; `allow` it to say so. Otherwise give the attribute cfg = "target".'
          : 'Take what is shipped through an attribute with cfg = "target", and keep cfg = "exec" for what actions run.',
    };
  }
  const candidate = candidateOf(context, route);
  const by = candidate && constrainedBy(candidate);
  const type = toolchain?.use.type;
  if (toolchain && forExec && (by === 'exec' || route.isTool)) {
    return {
      summary: `ships the exec platform's tool, from ${type}`,
      remedy:
        by === 'exec' || by === undefined
          ? 'This type both builds and ships. Add a runtime type that is constrained by target_compatible_with only, and ship its files.'
          : 'The toolchain takes this file with cfg = "exec". What it ships needs an attribute with cfg = "target".',
    };
  }
  const summary = `ships a file for ${misfitWords(why)}${type ? `, from ${type}` : ''}`;
  const finer = remedyForFinerMisfit(why);
  if (finer) return { summary, remedy: finer };
  if (hostBound) {
    const remedy =
      'A repository rule chose it for the machine that Bazel ran on. Fetch one for each platform, and pick by `select` or a toolchain.';
    return { summary: 'ships a file that was fetched for the host', remedy };
  }
  if (isGenerated(real) && isGenerated(source)) {
    return {
      summary,
      remedy: `The ${source.producer?.mnemonic ?? 'build'} action made it for the wrong platform. Choose its toolchain, or its flags, by the target platform.`,
    };
  }
  if (!toolchain)
    return {
      summary,
      remedy:
        'Pick it by the target platform, with `select` or a toolchain, or limit the target with target_compatible_with.',
    };
  return {
    summary,
    remedy:
      by === 'nothing'
        ? `${candidate!.label} matches every platform. Give it a target_compatible_with, or register it after the exact ones.`
        : `Make the target_compatible_with of ${candidate?.label ?? 'that toolchain'} say what its files are for, or point it at the right ones.`,
  };
}
