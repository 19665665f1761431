import { getOrMake } from '../basics/maps.js';
import type { Candidate, PlatformFacts } from '../model/candidates.js';
import type { Configuration, Node, ToolchainUse } from '../model/graph.js';
import type { Analysis } from '../model/observation.js';
import { Interpreter } from './read/candidates.js';
import type { Model } from './read/model.js';
import { ROOT } from './packages/packages.js';
import { REPOSITORIES, type Probes } from './probes/probes.js';
import { readConfigurations, type Options } from './read/configurations.js';
import { readDefinitions, type Definitions } from './read/definitions.js';
import { readGraph } from './read/graph.js';
import { readGroups } from './inferred/groups.js';
import { readRegistered } from './inferred/registered.js';
import { canonical } from './read/targets.js';
import type { RootModule } from './read/root-module.js';
import type { Selections } from './inferred/selections.js';
import type { BazelClient } from './server/session.js';
import { findConsumers, joinToolchains, typeAliases } from './inferred/toolchains.js';
import { Wording } from './read/wording.js';

/** A target that depends on every probe that Bazel analysed. Asking below it repeats no failure. */
export const SOUND = `//${ROOT}/sound:probes`;

export interface Described extends Pick<Analysis, 'platforms' | 'aliases' | 'choices'> {
  /** The canonical labels of all registered toolchains. */
  registered: string[];
  /** Bazel described all the platforms and toolchains, with what they name. */
  isWhole: boolean;
  optionsOf(node: Node): Options | undefined;
  /** A configuration of build targets for these platforms, in which Bazel looked for a toolchain. */
  configurationOf(execPlatform: string, targetPlatform: string): Configuration | undefined;
}

interface Request {
  client: BazelClient;
  model: Model;
  probes: Probes;
  selections: Selections;
  root: RootModule;
  /** The label of the real machine's platform. */
  here: string;
}

/** After the analysis, asks the warm server for the edges, configurations, candidates and toolchains of the model. */
export async function describeGraph(request: Request): Promise<Described> {
  const { client, model, probes, selections, root } = request;
  const { session } = client;
  await session.packages.writePackage('sound', [['filegroup', { name: 'probes', srcs: probes.sound }]]);
  let [configurations, lists] = [[] as Options[], new Map<string, string[]>()];
  const readLists = async (): Promise<void> => {
    configurations = await readConfigurations(client);
    if (selections.types.size > 0) lists = await readRegistered(client);
  };
  await (probes.sound.length > 0 ? readGraph(client, model, SOUND, readLists) : readLists());
  const options = new Map(configurations.map((each) => [model.configuration(each.hash), each]));
  const registered = [...new Set([...lists.values()].flat())];

  // One label that does not exist would cost the whole answer, so only platforms that Bazel has analysed are asked for.
  const platformLabels = new Set([canonical(request.here)]);
  const used = new Set(model.nodes.map(({ configuration }) => configuration));
  for (const [configuration, { hash, platform, execPlatform }] of options) {
    if (platform && execPlatform && (used.has(configuration) || lists.has(hash)))
      platformLabels.add(platform).add(execPlatform);
  }
  for (const { execPlatform } of [...selections.made.values()].flat()) platformLabels.add(execPlatform);
  for (const { actions } of model.nodes) for (const { platform } of actions) if (platform) platformLabels.add(platform);
  const definitions = await readDefinitions(client, [REPOSITORIES, request.here], [...platformLabels, ...registered]);
  const aliasedTypes = typeAliases(model.nodes, selections);
  const uses = await readToolchains(request, options, definitions, aliasedTypes);

  const { names } = model;
  const interpreter = new Interpreter(definitions, names, new Wording(session, names).place, root.registered);
  const show = (label: string): string => names.show(definitions.actual(label));
  const shown = new Map<string, string>();
  const respell = ({ type, implementation, execPlatform, ...rest }: ToolchainUse): ToolchainUse => ({
    type: names.show(type),
    implementation: implementation && names.show(implementation),
    execPlatform: show(execPlatform),
    ...rest,
  });
  model.nameNodes();
  for (const [nodes, own] of uses) {
    // Targets that asked alike share one list.
    const toolchains = own.map(respell);
    for (const node of nodes) node.toolchains = toolchains;
  }
  for (const { actions } of model.nodes) {
    for (const action of actions) {
      action.platform = getOrMake(shown, action.platform, () => show(action.platform));
      // A detected toolchain may name one of our stand-ins. The real machine has that program in /usr/bin.
      if (session.standIns && action.argv[0]?.startsWith(session.standIns))
        action.argv[0] = action.argv[0].replace(session.standIns, '/usr/bin');
    }
  }
  for (const pair of selections.unmatched) {
    const [type = '', platform = ''] = pair.split(' ');
    getOrMake(model.unmatchedTypes, show(platform), () => []).push(names.show(type));
  }
  for (const [configuration, own] of options) {
    const candidates = lists.get(own.hash)?.map((label) => interpreter.candidate(label, own));
    Object.assign(configuration, {
      isTool: own.isTool,
      legacyCpu: own.values.get('cpu'),
      macosMinimum: /^\d.*/.exec(own.values.get('macos_minimum_os') ?? '')?.[0],
      platform: own.platform && show(own.platform),
      execPlatform: own.execPlatform && show(own.execPlatform),
      // An incomplete list could name the wrong rival.
      ...(candidates?.every((each): each is Candidate => each !== undefined) && { candidates }),
    });
  }

  const platforms = new Map<string, PlatformFacts>();
  const aliases = new Map(aliasedTypes.map(([alias, type]) => [alias.label, type.label]));
  for (const label of platformLabels) {
    const facts = interpreter.platform(label);
    if (facts) platforms.set(show(label), facts);
    if (names.show(label) !== show(label)) aliases.set(names.show(label), show(label));
  }
  const choices = new Map(
    [...selections.made].map(([platform, made]) => [
      show(platform),
      made.flatMap(({ execPlatform, toolchains }) => {
        return [...toolchains].map(([type, implementation]) => respell({ type, implementation, execPlatform }));
      }),
    ]),
  );
  return {
    platforms,
    aliases,
    choices,
    registered,
    isWhole: definitions.isWhole,
    optionsOf: ({ configuration }) => configuration && options.get(configuration),
    configurationOf: (exec, target) =>
      [...options.keys()].find(
        (each) => each.candidates && !each.isTool && each.platform === target && each.execPlatform === exec,
      ),
  };
}

/** Each set of targets that asked alike, with what they got. Labels are canonical. */
async function readToolchains(
  { client, model, selections }: Request,
  options: Map<Configuration, Options>,
  definitions: Definitions,
  aliasedTypes: [alias: Node, type: Node][],
): Promise<[Node[], ToolchainUse[]][]> {
  // The definitions lack an alias that only rules name, and no `toolchain()` does.
  const known = new Map(aliasedTypes.map(([alias, type]) => [alias.canonical, type.canonical]));
  const actual = (label: string): string => getOrMake(known, label, () => definitions.actual(label));
  const platformsOf = ({ configuration }: Node) => {
    const { platform, execPlatform } = (configuration && options.get(configuration)) ?? {};
    return { target: platform && actual(platform), exec: execPlatform && actual(execPlatform) };
  };
  const alike = findConsumers(model.nodes, selections, platformsOf, actual);
  const first = alike.map((consumers) => consumers.reduce((a, b) => (a.node.canonical <= b.node.canonical ? a : b)));
  const groups = await readGroups(
    client,
    model,
    SOUND,
    first.map(({ node }) => node),
  );
  return alike.map((consumers, index) => [
    consumers.map(({ node }) => node),
    joinToolchains(first[index]!, groups.get(first[index]!.node), selections),
  ]);
}
