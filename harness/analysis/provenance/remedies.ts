import type { Binary } from '../../binaries/facts.js';
import { repositoryOf } from '../../model/names.js';
import { canonicalCpu } from '../../platforms/catalogue.js';
import type { Misfit } from '../../platforms/fit.js';
import type { Machine } from '../../platforms/platform.js';
import type { CheckContext } from '../check-context.js';
import { cite, constrainedBy, fits, objections } from '../ranking/ranking.js';
import { rankingOf, type Chooser } from './origin.js';
import { isOwn, trailOf, type Route } from './routes.js';

type Side = 'exec' | 'target';

/** `summary` goes after a target's label, and names no platform. */
export interface Cause {
  summary: string;
  remedy: string;
}

export const FINER: Partial<Record<Misfit['reason'], string>> = {
  libc: 'Constraints on os and cpu do not distinguish one libc from another. Give each libc its own build, chosen by a libc constraint that the platform has too (`constraints` in the scenario), or use a static build.',
  'glibc-version':
    'Use a build for an older glibc, or a static one. If the platform really has a newer glibc, set its `glibc` in the scenario.',
  'arm-level':
    'Use a build for the lower ARM level. Constrain ARMv7 builds by @platforms//cpu:armv7, since `arm` and `aarch32` cover ARMv6 boards too.',
  'float-abi':
    'Use the build of the other float ABI (`gnueabihf` is hard-float), or tell the two apart with a constraint.',
};

/** For a file of the right os and cpu that still cannot run: the constraints are too coarse. */
export function remedyForFinerMisfit(
  context: CheckContext,
  route: Route,
  { reason }: Misfit,
  side: Side,
): string | undefined {
  if (reason !== 'libc') return FINER[reason];
  const ranking = rankingOf(context, route) ?? [];
  const winner = ranking.find(({ won }) => won)?.candidate;
  const platform = side === 'exec' ? (route.toolchain?.use.execPlatform ?? '') : route.platform;
  const named = context.observation.platforms.get(platform)?.values;
  const assumed = winner?.[side].find(({ isDefault, setting }) => isDefault && !named?.has(setting));
  if (assumed) {
    return `${context.platform(platform).name} names no value of ${assumed.setting}, so it gets the default, ${assumed.label}. Add its real libc to the constraint_values of its platform(), or to its \`constraints\` in the scenario.`;
  }
  const isCoarse = ({ setting }: { setting: string }): boolean => /\/\/(os:os|cpu:cpu)$/.test(setting);
  const rival = ranking.find(
    (each) =>
      /musl|alpine/.test(each.candidate.label) !== /musl|alpine/.test(winner?.label ?? '') &&
      ![...(each.exec ?? []), ...(each.target ?? [])].some(isCoarse) &&
      !fits(each),
  );
  if (!rival) return FINER.libc;
  return `${rival.candidate.label} is for the other libc, but needs ${objections(rival)}. Give the platform those \`constraints\` or \`flags\` in the scenario.`;
}

/** For a `select()` on the flag that `--platforms` replaced. */
export function remedyForLegacyCpu(chooser: Chooser | undefined): string | undefined {
  const flag = chooser?.flags.find((each) => /^(host_)?cpu$/.test(each));
  if (!flag) return undefined;
  const mapping = 'a platform_mappings file that sets --cpu for each platform';
  const remedy = isOwn(chooser!.node)
    ? `Select on @platforms//cpu and @platforms//os, or add ${mapping}`
    : `Add ${mapping}`;
  return `The select() of ${chooser!.node.label} reads --${flag}, which --platforms leaves at the builder's value. ${remedy}.`;
}

/** For a toolchain that was chosen by the other side's platform, when one that is chosen by `side` would fit too. */
export function remedyForOrder(context: CheckContext, route: Route, side: Side): string | undefined {
  const ranking = rankingOf(context, route) ?? [];
  const winner = ranking.find(({ won }) => won)?.candidate;
  const rivals = ranking.filter(({ candidate }) => constrainedBy(candidate) === side);
  const right = rivals.find(fits)?.candidate;
  if (!winner || !right) return undefined;
  const other = side === 'exec' ? 'target' : 'exec';
  if (!isOwn(winner)) {
    return `${winner.label} is chosen by the ${other} platform, and comes before ${right.label}, which is chosen by the ${side} platform. Put that one, and those like it for your other platforms, first in register_toolchains() in your MODULE.bazel.`;
  }
  return isOwn(right)
    ? undefined
    : `Constrain ${cite(winner)} by ${side}_compatible_with instead of ${other}_compatible_with, or stop registering it, so that ${right.label} is chosen.`;
}

/** For a toolchain whose constraints and files disagree. */
export function remedyForToolchain(context: CheckContext, route: Route, side: Side): string {
  const candidate = rankingOf(context, route)?.find(({ won }) => won)?.candidate;
  const attribute = `${side}_compatible_with`;
  if (!candidate)
    return `Make the ${attribute} of that toolchain say what its files are for, or point it at the right ones.`;
  if (constrainedBy(candidate) === 'nothing') {
    return isOwn(candidate)
      ? `${candidate.label} matches every platform. Give it ${side === 'exec' ? 'an' : 'a'} ${attribute}, or register it after the exact ones.`
      : `${candidate.label} matches every platform. Register a toolchain for this platform before it, in your MODULE.bazel.`;
  }
  const holder = trailOf(route).at(-1);
  const repository = holder && !isOwn(holder) && context.observation.names.repository(repositoryOf(holder.canonical));
  const download = checkDownload(repository || '');
  const namesCpu = candidate[side].some(({ setting }) => setting.endsWith('//cpu:cpu'));
  if (!isOwn(candidate)) {
    return namesCpu && repository
      ? `${candidate.label} is the right toolchain, and holds another platform's file. ${download}. If you set none, report it to the ruleset.`
      : `${candidate.label} matches more platforms than its files fit. Register a toolchain for this platform before it, in your MODULE.bazel.`;
  }
  return namesCpu
    ? `Point ${candidate.implementation} at the files for the platform that the ${attribute} of ${candidate.label} names, or correct that.${repository ? ` ${download}.` : ''}`
    : `Make the ${attribute} of ${candidate.label} say which os and cpu its files are for, and register a toolchain for each other one.`;
}

export function checkDownload(repository: string): string {
  return `Check the URL and checksum from which your MODULE.bazel has @${repository} downloaded`;
}

/** To add to any remedy. */
export function rosettaHint({ format, cpus }: Binary, { os, cpu }: Machine): string {
  const needsIt = format === 'macho' && cpus.includes('x86_64') && os === 'macos' && canonicalCpu(cpu) === 'aarch64';
  return needsIt
    ? ' An Intel program starts on Apple Silicon only with Rosetta; if every such Mac has that, `allow` it.'
    : '';
}

/** What is wrong with such a file, naming no platform. */
export function misfitWords({ reason }: Misfit): string {
  const words = {
    format: 'another os or cpu',
    cpu: 'another os or cpu',
    'arm-level': 'a higher ARM level',
    'float-abi': 'another float ABI',
    libc: 'another libc',
    'glibc-version': 'a newer glibc',
  };
  return words[reason];
}
