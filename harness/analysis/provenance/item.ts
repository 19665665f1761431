import type { Binary, FoundBinary } from '../../binaries/facts.js';
import { isGenerated, neededFor, realFile, type Action, type BuildFile } from '../../model/actions.js';
import { closure, type Node } from '../../model/graph.js';
import type { Analysed } from '../../model/observation.js';
import { canJudge, imageMachine, misfit, type Misfit } from '../../platforms/fit.js';
import { describeMachine } from '../../platforms/machine.js';
import type { NamedPlatform, CheckContext } from '../check-context.js';
import { isToolchainOf, likeliest, likelyRoutes, memberOf, originOf, routesTo, type Route } from './routes.js';
import type { Notable } from './shipped.js';

/** The inputs that are read in search of a generated file's source. */
const MAX_INGREDIENTS = 5000;

/** One native file of one target. */
export interface Item extends Notable {
  target: Analysed;
  found: FoundBinary;
  packed: boolean;
}

export interface Judged {
  outcome: 'fits' | 'unknown' | 'warning' | 'error';
  route: Route;
  /** The file that the route leads to. */
  source: BuildFile;
  platform: NamedPlatform;
  why?: Misfit;
}

/** Judges a file against the platform that the workspace meant it for. `holds` tells what the target ships. */
export function judgeItem(context: CheckContext, item: Item, holds: (path: string) => boolean): Judged {
  const { target, file, real, found, packed } = item;
  const inRunfiles = !packed && (target.executable !== undefined || !target.outputs.includes(file));
  const on =
    (source: BuildFile) =>
    (route: Route): Judged => {
      const image = found.image && imageMachine(found.image);
      const platform = image
        ? { label: '', name: `image for ${describeMachine(image)}`, machine: image }
        : context.platform(route.platform);
      const base = { route, source, platform };
      if (!platform.machine || !canJudge(platform.machine)) return { ...base, outcome: 'unknown' };
      const why = misfit(found.binary, platform.machine);
      if (!why) return { ...base, outcome: 'fits' };
      const onPurpose = route.execAttributeOf && inRunfiles && !misfit(found.binary, context.cell.exec);
      return { ...base, why, outcome: onPurpose ? 'warning' : 'error' };
    };

  let own = routesTo(context, target.node, file).map(on(real));
  if (!agree(own)) own = likelyRoutes(context, target.node, file, holds).map(on(real));
  if (!isGenerated(real)) {
    const judged = mildest(own);
    const taker = judged.outcome === 'error' && inRunfiles ? takenAsTool(context, item, judged.route) : undefined;
    return taker ? on(real)({ ...judged.route, execAttributeOf: taker }) : judged;
  }
  const maker = real.producer?.owner ?? target.node;
  const platforms = platformsFeeding(real);
  if (own.some(({ outcome }) => outcome === 'fits') && (found.image || platforms.size <= 1)) return mildest(own);

  // What an action packed or copied is meant for the platform that its input was meant for.
  const inputs = ingredients(context, real, found);
  const trace = (routes: (input: BuildFile, from: Route) => Route[]): Judged[] =>
    own.flatMap(({ route }) => inputs.flatMap((input) => routes(input, route).map(on(realFile(input)))));
  const traced = trace((input, from) => routesTo(context, maker, input, from));
  if (traced.length > 0 && agree(traced)) return mildest(traced);
  if (traced.length > 0) {
    const packs = memberOf(real.producer!.inputs);
    return mildest(trace((input, from) => likelyRoutes(context, maker, input, packs, from)));
  }
  // An action may have changed it on the way, as a linker does. Then any moved input may be its source.
  const fitting = [...platforms].map((platform) => on(real)({ platform })).filter(({ outcome }) => outcome === 'fits');
  return mildest([...own, ...fitting]);
}

/** Whether it matters which of these routes the file took. */
function agree([first, ...rest]: Judged[]): boolean {
  const gist = ({ outcome, route }: Judged): string =>
    outcome === 'fits' ? outcome : `${outcome} ${route.platform} ${!route.toolchain}`;
  return rest.every((each) => gist(each) === gist(first!));
}

const fed = new WeakMap<Action, ReturnType<typeof neededFor>>();

/** An archive may hold hundreds of native files, and each asks this. */
function feeding(action: Action): ReturnType<typeof neededFor> {
  if (!fed.has(action)) fed.set(action, neededFor([action.inputs]));
  return fed.get(action)!;
}

/** The target platforms of a generated file and of all that it is made from, tools aside. */
function platformsFeeding({ producer }: BuildFile): Set<string> {
  const actions = producer ? [producer, ...feeding(producer).actions] : [];
  return new Set(
    actions.flatMap(({ owner: { configuration } }) => (!configuration?.isTool && configuration?.platform) || []),
  );
}

/** A source file has no configuration, so the graph does not show a `cfg = "exec"` attribute that names it directly. */
function takenAsTool(context: CheckContext, { target, real, found }: Item, route: Route): Node | undefined {
  const source = originOf(context, real);
  if (!source || route.toolchain || route.isTool || misfit(found.binary, context.cell.exec)) return undefined;
  const below = closure([target.node], (node) => node.dependencies.filter((each) => !isToolchainOf(node, each)));
  const takers = source.dependents.filter((node) => below.has(node) && !node.configuration?.isTool);
  const plain = takers.map((node) => context.observation.evidence.plainDependencies.get(node));
  return takers.length > 0 && plain.every((labels) => labels && !labels.has(source.canonical)) ? takers[0] : undefined;
}

/** The inputs on the way to a generated file that hold the same native code. A program that only ran there is none. */
function ingredients(context: CheckContext, { producer }: BuildFile, { binary, members }: FoundBinary): BuildFile[] {
  if (!producer) return [];
  const { files, actions } = feeding(producer);
  const programs = new Set([producer, ...actions].map(({ argv }) => argv[0]));
  const same = (other: Binary) => JSON.stringify(other) === JSON.stringify(binary);
  const matching = [...files].slice(0, MAX_INGREDIENTS).filter((file) => {
    const real = realFile(file);
    if (!context.canRead(real) || real.producer?.kind === 'write' || real.producer?.kind === 'runfiles') return false;
    const facts = context.observation.evidence.contents.get(real.path);
    // An archive that was built on the way has ingredients of its own.
    return facts?.binaries.some((each) => same(each.binary)) && (facts.kind === 'binary' || !isGenerated(real));
  });
  const name = members.at(-1)?.split('/').at(-1);
  const narrow = (list: BuildFile[], keep: (file: BuildFile) => boolean) =>
    list.some(keep) ? list.filter(keep) : list;
  const named = narrow(matching, ({ path }) => name !== undefined && `/${path}`.endsWith(`/${name}`));
  return members.length > 0
    ? narrow(named, ({ path }) => !programs.has(path))
    : named.filter(({ path }) => !programs.has(path));
}

/** One route that makes the file right is enough. */
function mildest(all: Judged[]): Judged {
  const outcome = (['fits', 'unknown', 'warning', 'error'] as const).find((each) =>
    all.some((judged) => judged.outcome === each),
  );
  return likeliest(
    all.filter((judged) => judged.outcome === outcome),
    'target',
  );
}
