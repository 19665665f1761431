import { getOrMake, isNew } from '../../basics/maps.js';
import { formatLocation, type SourceLocation } from '../../basics/source-location.js';
import type { Binary } from '../../binaries/facts.js';
import { filesIn, isGenerated, linkedFile, type BuildFile } from '../../model/actions.js';
import type { Candidate } from '../../model/candidates.js';
import type { Node, ToolchainUse } from '../../model/graph.js';
import { isGeneratedRepository, repositoryOf } from '../../model/names.js';
import { misfit } from '../../platforms/fit.js';
import { rank } from '../ranking/ranking.js';
import type { CheckContext } from '../check-context.js';

/** One way by which a file can have come to a target. */
export interface Route {
  /** The platform that the workspace meant it for: the target's own, or that to which a dependency was moved. */
  platform: string;
  /** The first toolchain on the way. */
  toolchain?: { consumer: Node; use: ToolchainUse };
  /** The target whose own `cfg = "exec"` attribute came before any toolchain. */
  execAttributeOf?: Node;
  /** The way leads through an exec configuration. */
  isTool?: boolean;
  /** The way leads to, or through, a target of a generated repository. */
  generated?: boolean;
}

/** Whether to follow an edge. */
type Filter = (from: Node, to: Node) => boolean;

export function isToolchainOf({ toolchains }: Node, dependency: Node): boolean {
  return toolchains.some(({ implementation }) => implementation === dependency.label);
}

function startAt(context: CheckContext, node: Node): Route {
  return { platform: node.configuration?.platform ?? context.observation.targetPlatform };
}

/** The target that makes a file, or the source file's own node. */
export function originOf({ observation }: CheckContext, file: BuildFile): Node | undefined {
  return file.producer?.owner ?? observation.sources.get(file.path);
}

/** Every distinct route from `start` to a file, through the symlink actions that lead on to its source too. */
export function routesTo(
  context: CheckContext,
  start: Node,
  file: BuildFile,
  route = startAt(context, start),
  filter?: Filter,
): Route[] {
  const goal = originOf(context, file);
  // What an aspect brings is an edge of the target that applies it, which lies above the owner of the aspect's action.
  const leads = (node: Node): boolean => goal !== undefined && context.ancestors(goal).has(node);
  const from = leads(start) ? start : [...context.ancestors(start)].find(leads);
  const found = goal && from ? walk(context, from, goal, route, filter) : [];
  const routes = found.length > 0 ? found : [route];
  const linked = linkedFile(file);
  return linked && goal ? routes.flatMap((each) => routesTo(context, goal, linked, each)) : routes;
}

function walk(context: CheckContext, start: Node, goal: Node, first: Route, filter?: Filter): Route[] {
  const onTheWay = context.ancestors(goal);
  const keyOf = ({ platform, toolchain, execAttributeOf, isTool, generated }: Route): string =>
    [platform, toolchain?.use.type, toolchain?.use.implementation, !!execAttributeOf, isTool, generated].join(' ');
  const met = new Map<Node, Set<string>>();
  const routes: Route[] = [];
  const waiting: [Node, Route][] = [[start, first]];
  for (const [node, route] of waiting) {
    if (node === goal) routes.push(route);
    for (const next of node === goal ? [] : node.dependencies.filter((each) => onTheWay.has(each))) {
      const uses = node.toolchains.filter(({ implementation }) => implementation === next.label);
      const asToolchain = next.configuration?.isTool === node.configuration?.isTool ? uses : [];
      if (!route.toolchain && filter && !filter(node, next)) continue;
      for (const use of asToolchain.length > 0 ? asToolchain : [undefined]) {
        const further = step(route, node, next, use);
        if (
          isNew(
            getOrMake(met, next, () => new Set()),
            keyOf(further),
          )
        )
          waiting.push([next, further]);
      }
    }
  }
  return routes;
}

function step(route: Route, from: Node, to: Node, use: ToolchainUse | undefined): Route {
  let next = use && !route.toolchain ? { ...route, toolchain: { consumer: from, use } } : route;
  if (isGeneratedRepository(repositoryOf(to.canonical))) next = { ...next, generated: true };
  const [here, there] = [from.configuration, to.configuration];
  if (route.isTool || !there?.platform) return next;
  if (!there.isTool || here?.isTool)
    return there.platform === here?.platform ? next : { ...next, platform: there.platform };
  return { ...next, isTool: true, ...(!next.toolchain && { execAttributeOf: from }) };
}

/**
 * As `routesTo`, but only through dependencies that have the file among their outputs or runfiles, if any does. That
 * takes a question to Bazel, so ask only when the routes disagree. `holds` tells what the target ships or packs.
 */
export function likelyRoutes(
  context: CheckContext,
  start: Node,
  file: BuildFile,
  holds: (path: string) => boolean,
  route?: Route,
): Route[] {
  const { providedFiles } = context.observation.evidence;
  const hands = (node: Node): boolean => {
    const given = node.configuration && providedFiles.get(node);
    if (!given) return true;
    // A tool that was only run has its runtime in its runfiles too, but then its other runfiles are not passed on.
    return given.files.includes(file.path) || (given.runfiles.has(file.path) && [...given.runfiles].every(holds));
  };
  const goal = originOf(context, file);
  // Asked all at once, since each round of questions is a call of Bazel.
  const onTheWay = goal ? context.ancestors(goal) : new Set<Node>();
  const below = new Set([start]);
  for (const node of below) for (const next of node.dependencies) if (onTheWay.has(next)) below.add(next);
  const handing = new Set([...below].filter(hands));
  const filter: Filter = (from, to) => {
    const attributes = from.dependencies.filter((each) => handing.has(each) && !isToolchainOf(from, each));
    if (attributes.length > 0) return attributes.includes(to);
    // A file may also travel in a provider of the ruleset's own, and then no dependency seems to have it.
    const own = from.dependencies.filter((each) => below.has(each) && isToolchainOf(from, each));
    return (
      own.length === 0 ||
      own.includes(to) ||
      (!to.configuration?.isTool && to.configuration?.platform !== from.configuration?.platform)
    );
  };
  return routesTo(context, start, file, route, filter);
}

/** Whether `path` is in a set of files, worked out once. */
export function memberOf(...sets: Parameters<typeof filesIn>[0][]): (path: string) => boolean {
  let paths: Set<string> | undefined;
  return (path) => (paths ??= new Set(filesIn({ files: [], sets }).map((file) => file.path))).has(path);
}

/** The `toolchain()` behind a route, if the candidates are known. */
export function candidateOf({ observation }: CheckContext, { toolchain }: Route): Candidate | undefined {
  return (
    toolchain && rank(observation, toolchain.consumer.configuration, toolchain.use)?.find(({ won }) => won)?.candidate
  );
}

/** Where a file came from, in words, and the line to look at. `fallback` is the target to name when no toolchain brought it. */
export function describeRoute(
  context: CheckContext,
  route: Route,
  fallback: Node,
): { from: string; place?: SourceLocation } {
  const { toolchain, execAttributeOf } = route;
  const byToolchain = toolchain && !execAttributeOf;
  const node = byToolchain ? toolchain.consumer : (execAttributeOf ?? fallback);
  const declared = byToolchain ? candidateOf(context, route)?.place : undefined;
  const place = declared ?? context.observation.evidence.rules.get(node)?.place;
  const at = place ? ` (${formatLocation(place)})` : '';
  if (byToolchain)
    return { from: `${toolchain.use.type} → ${toolchain.use.implementation}${declared ? at : ''}`, place };
  return { from: `${execAttributeOf ? 'a cfg = "exec" attribute' : 'a dependency'} of ${node.label}${at}`, place };
}

/**
 * Of routes through several types that got one implementation, that through the type which is meant for `side`.
 * Nothing tells which of them a rule took the file from, so this goes by their constraints, then by their names.
 */
export function likeliest<T extends { route: Route }>(all: T[], side: 'exec' | 'target'): T {
  const score = ({ route: { toolchain } }: T): number => {
    if (!toolchain) return 0;
    const { consumer, use } = toolchain;
    const constrained = consumer.configuration?.candidates?.some(
      (each) => each.type === use.type && each[side].length > 0,
    );
    return 1 + (constrained ? 2 : 0) + Number(/runtime/i.test(use.type) === (side === 'target'));
  };
  return all.reduce((best, each) => (score(each) > score(best) ? each : best));
}

/** Whether a file fits the real machine and comes from a generated repository by a plain dependency, as a "host" alias does. */
export function isHostBound(context: CheckContext, file: BuildFile, route: Route, binary: Binary): boolean {
  const origin = isGenerated(file) ? undefined : originOf(context, file);
  const generated = origin !== undefined && (route.generated || isGeneratedRepository(repositoryOf(origin.canonical)));
  return generated && !route.toolchain && !misfit(binary, context.observation.machine);
}
