import type { Place } from '../basics/place.js';
import type { Binary, FoundBinary } from '../binaries/facts.js';
import { isGenerated, neededFor, realFile, type BuildFile } from '../observation/actions.js';
import { closure, type Node } from '../observation/graph.js';
import { isGeneratedRepository, repositoryOf } from '../observation/names.js';
import type { Analysed } from '../observation/observation.js';
import { canJudge, imageMachine, misfit, type Misfit } from '../platforms/fit.js';
import { describeMachine } from '../platforms/machine.js';
import { programsOf } from './programs/programs.js';
import { constrainedBy } from './ranking.js';
import { misfitWords, remedyForFinerMisfit } from './remedies.js';
import {
  candidateOf,
  describeRoute,
  likeliest,
  likelyRoutes,
  memberOf,
  originOf,
  routesTo,
  type Route,
} from './routes.js';
import { Shipped, type Notable } from './shipped.js';
import type { Deferred, NamedPlatform, Raised, Subject } from './subject.js';
import { memberPath, unreadableWarning } from './unreadable.js';

const CHECK = 'target-fit';
/** The inputs that are read in search of a generated file's source. */
const MAX_INGREDIENTS = 5000;

/** One native file of one target. */
interface Item extends Notable {
  target: Analysed;
  found: FoundBinary;
  packed: boolean;
}

interface Judged {
  outcome: 'fits' | 'unknown' | 'warning' | 'error';
  route: Route;
  /** The file that the route leads to. */
  source: BuildFile;
  platform: NamedPlatform;
  why?: Misfit;
}

/** Every native file that a target ships must run on the platform that it is meant for. */
export function* targetFit(subject: Subject): Iterable<Raised | Deferred> {
  const { seen, cell } = subject;
  const shipped = new Shipped(subject);
  const moved = [...subject.nodes].some(
    ({ configuration: own }) => own?.platform && !own.isTool && own.platform !== seen.targetPlatform,
  );
  for (const target of subject.targets) {
    const { notable, waits } = shipped.cargoOf(target);
    if (waits) yield { deferred: CHECK, label: target.label };
    const plainlyFits = ({ binary, image }: FoundBinary) =>
      !moved && !image && canJudge(cell.target) && !misfit(binary, cell.target);
    const doubtful = notable.filter(({ facts }) => facts.unreadable.length > 0 || !facts.binaries.every(plainlyFits));
    if (doubtful.length === 0 || shipped.shipsNothing(target)) continue;
    const told = new Set<string>();
    const holds = memberOf(target.ships);
    for (const each of doubtful) {
      const { real, facts } = each;
      const pathOf = (members: string[]) => memberPath(seen.names.path(real.path), facts.kind, members);
      const findings = facts.unreadable.map((fault) =>
        unreadableWarning(CHECK, target.label, pathOf(fault.members), fault),
      );
      for (const found of facts.binaries.filter((binary) => !plainlyFits(binary))) {
        const item = { ...each, target, found, packed: found.members.length > (facts.kind === 'folder' ? 1 : 0) };
        const judged = judge(subject, item, holds);
        if (judged.outcome !== 'fits') findings.push(findingFor(subject, item, judged, pathOf(found.members)));
      }
      // A program is in the runfiles both as itself and under its link's name.
      yield* findings.filter(({ path }) => told.size !== told.add(path!).size);
    }
  }
}

function judge(subject: Subject, item: Item, holds: (path: string) => boolean): Judged {
  const { target, file, real, found, packed } = item;
  const on =
    (source: BuildFile) =>
    (route: Route): Judged => {
      const image = found.image && imageMachine(found.image);
      const platform = image
        ? { label: '', name: `image for ${describeMachine(image)}`, machine: image }
        : subject.platform(route.platform);
      const base = { route, source, platform };
      if (!platform.machine || !canJudge(platform.machine)) return { ...base, outcome: 'unknown' };
      const why = misfit(found.binary, platform.machine);
      if (!why) return { ...base, outcome: 'fits' };
      const onPurpose = route.execAttributeOf && !packed && !misfit(found.binary, subject.cell.exec);
      return { ...base, why, outcome: onPurpose ? 'warning' : 'error' };
    };

  let own = routesTo(subject, target.node, file).map(on(real));
  if (!agree(own)) own = likelyRoutes(subject, target.node, file, holds).map(on(real));
  if (!isGenerated(real)) return mildest(own);
  const maker = real.producer?.owner ?? target.node;
  const platforms = platformsBelow(maker);
  if (own.some(({ outcome }) => outcome === 'fits') && (found.image || platforms.size <= 1)) return mildest(own);

  // What an action packed or copied is meant for the platform that its input was meant for.
  const inputs = ingredients(subject, real, found);
  const trace = (routes: (input: BuildFile, from: Route) => Route[]): Judged[] =>
    own.flatMap(({ route }) => inputs.flatMap((input) => routes(input, route).map(on(realFile(input)))));
  const traced = trace((input, from) => routesTo(subject, maker, input, from));
  if (traced.length > 0 && agree(traced)) return mildest(traced);
  if (traced.length > 0) {
    const packs = memberOf(real.producer!.inputs);
    return mildest(trace((input, from) => likelyRoutes(subject, maker, input, packs, from)));
  }
  // An action may have changed it on the way, as a linker does. Then any dependency that was moved may be its source.
  const fitting = [...platforms].map((platform) => on(real)({ platform })).filter(({ outcome }) => outcome === 'fits');
  return mildest([...own, ...fitting]);
}

/** Whether it matters which of these routes the file took. */
function agree([first, ...rest]: Judged[]): boolean {
  const gist = ({ outcome, route }: Judged): string =>
    outcome === 'fits' ? outcome : `${outcome} ${route.platform} ${!route.toolchain}`;
  return rest.every((each) => gist(each) === gist(first!));
}

/** The target platforms of `node` and of those of its dependencies that are no tools. */
function platformsBelow(node: Node): Set<string> {
  const below = closure([node], ({ dependencies }) =>
    dependencies.filter(({ configuration }) => !configuration?.isTool),
  );
  return new Set([...below].flatMap(({ configuration }) => (!configuration?.isTool && configuration?.platform) || []));
}

/** The inputs on the way to a generated file that hold the same native code. A program that only ran there is none. */
function ingredients(subject: Subject, { producer }: BuildFile, { binary, members }: FoundBinary): BuildFile[] {
  if (!producer) return [];
  const { files, actions } = neededFor([producer.inputs]);
  const programs = new Set([producer, ...actions].map(({ argv }) => argv[0]));
  const same = (other: Binary) => JSON.stringify(other) === JSON.stringify(binary);
  const matching = [...files].slice(0, MAX_INGREDIENTS).filter((file) => {
    const real = realFile(file);
    if (!subject.canRead(real) || real.producer?.kind === 'write' || real.producer?.kind === 'runfiles') return false;
    const facts = subject.seen.evidence.contents.get(real.path);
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

/** For what an action made itself: the toolchain whose program that action ran. */
function makerOf(subject: Subject, { producer }: BuildFile): { from: string; place?: Place } | undefined {
  if (!producer) return undefined;
  const { owner, mnemonic } = producer;
  const programs =
    programsOf(subject)
      .get(producer)
      ?.starts.flatMap(({ files }) => files) ?? [];
  const routes = programs.flatMap((file) => routesTo(subject, owner, file)).filter(({ toolchain }) => toolchain);
  const route =
    routes.length > 0
      ? likeliest(
          routes.map((each) => ({ route: each })),
          'exec',
        ).route
      : undefined;
  const action = `the ${mnemonic} action of ${owner.label}`;
  if (!route) return { from: action, place: subject.seen.evidence.rules.get(owner)?.place };
  const { from, place } = describeRoute(subject, { ...route, execAttributeOf: undefined }, owner);
  return { from: `${action}, with ${from}`, place };
}

function findingFor(subject: Subject, item: Item, judged: Judged, path: string): Raised {
  const { target, file, facts, found } = item;
  const { route, source, platform, why } = judged;
  const { label } = target;
  if (!why) return unreadableWarning(CHECK, label, path, { reason: `it is not known what runs on ${platform.name}` });
  const { seen } = subject;
  const made = route.toolchain || route.execAttributeOf ? undefined : makerOf(subject, source);
  const { from, place } = made ?? describeRoute(subject, route, item.real.producer?.owner ?? target.node);
  const origin = originOf(subject, source);
  const generated =
    origin !== undefined && isGeneratedRepository(repositoryOf(origin.canonical)) && !isGenerated(source);
  const hostBound = generated && !route.toolchain && !misfit(found.binary, seen.machine);
  const needer = found.image
    ? `the ${platform.name}`
    : route.platform === seen.targetPlatform
      ? 'the target'
      : platform.name;
  const { summary, remedy } = cause(subject, item, judged, why, hostBound);
  return {
    check: CHECK,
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
    otherPaths: [memberPath(seen.names.path(file.path), facts.kind, found.members), seen.names.path(source.path)],
    ...(place && { place }),
    hostBound,
  };
}

function cause(
  subject: Subject,
  { found, real }: Item,
  { outcome, route, source }: Judged,
  why: Misfit,
  hostBound: boolean,
) {
  const { toolchain, execAttributeOf } = route;
  const forExec = !misfit(found.binary, subject.cell.exec);
  if (execAttributeOf && forExec) {
    return {
      summary: `${outcome === 'warning' ? 'has in its runfiles' : 'packs'} a file that was built for the exec platform`,
      remedy:
        outcome === 'warning'
          ? 'That is right for a script that runs on the builder, such as a push; `allow` it to say so. Otherwise give the attribute cfg = "target".'
          : 'Take what is shipped through an attribute with cfg = "target", and keep cfg = "exec" for what actions run.',
    };
  }
  const candidate = candidateOf(subject, route);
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
