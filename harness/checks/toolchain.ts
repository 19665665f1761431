import { matchesGlob } from '../basics/glob.js';
import { isNew } from '../basics/maps.js';
import { closest } from '../basics/suggest.js';
import type { Node, ToolchainUse } from '../model/graph.js';
import type { Expectation, ToolchainExpectation } from '../scenario/expectation.js';
import { nodesFor, scopeOf } from '../analysis/expectation-scope.js';
import { cite, fits, objections, rank } from '../analysis/ranking/ranking.js';
import type { Raised, CheckContext, Unknown } from '../analysis/check-context.js';

/** Each type in `toolchains` must have resolved to the expected implementation, for every target that asks for it. */
export function* toolchain(context: CheckContext): Iterable<Raised | Unknown> {
  for (const entry of context.cell.expect.filter(({ toolchains }) => toolchains.length > 0)) {
    const scope = scopeOf(context, entry);
    const nodes = nodesFor(context, scope.targets, entry.for);
    for (const expected of entry.toolchains) {
      const type = context.actual(expected.type);
      const glob = expected.implementation === null ? null : context.observation.names.spell(expected.implementation);
      const told = new Set<string>();
      let asked = false;
      for (const node of nodes) {
        for (const use of node.toolchains.filter((each) => matchesGlob(type, each.type))) {
          asked = true;
          const got = use.implementation;
          if (use.ambiguous)
            yield {
              unchecked: {
                kind: 'unknown',
                check: 'toolchain',
                subject: `${use.type} of ${node.label}`,
                reason: 'Could not determine which toolchain was selected',
              },
            };
          if (use.ambiguous || (glob === null || got === null ? glob === got : matchesGlob(glob, got))) continue;
          for (const { label } of scope.above(node)) {
            if (isNew(told, `${label} ${got}`)) yield wrongChoice(context, label, node, use, glob, expected);
          }
        }
      }
      if (!asked && scope.complete) yield neverAsked(context, scope.label, entry, type, nodes, expected);
    }
  }
}

function wrongChoice(
  context: CheckContext,
  label: string,
  node: Node,
  use: ToolchainUse,
  glob: string | null,
  { place }: ToolchainExpectation,
): Raised {
  const ranking = rank(context.observation, node.configuration, use) ?? [];
  const winner = ranking.find(({ won }) => won)?.candidate;
  const meant = ranking.filter(({ candidate }) => glob !== null && matchesGlob(glob, candidate.implementation));
  const rival = meant.find(fits) ?? meant[0];
  const got = `${use.implementation ?? 'none'}${winner ? `, by ${cite(winner)}` : ''}`;
  const asker = node.label === label ? label : `${node.label}, a dependency of ${label},`;
  let remedy = `No registered toolchain of this type has that implementation. Register one, or correct the scenario.`;
  if (glob === null)
    remedy = `Constrain ${winner?.label ?? 'that toolchain'} so that it does not match here, or correct the scenario.`;
  else if (!node.configuration?.candidates)
    remedy = 'Check the constraints and the order of its toolchains, or correct the scenario.';
  else if (rival && objections(rival))
    remedy = `${cite(rival.candidate)} is ruled out: it needs ${objections(rival)}. Fix that, or correct the scenario.`;
  else if (rival) {
    remedy = `${cite(rival.candidate)} fits too, and lost by order. Register it first, or give ${winner?.label ?? 'the winner'} the constraints or target_settings that it lacks.`;
  }
  return {
    check: 'toolchain',
    severity: 'error',
    label,
    summary: `${label} got another toolchain of ${use.type} than expected`,
    message: `For ${use.type}, ${asker} got ${got}; the scenario expects ${glob ?? 'none'}.`,
    details: [
      { name: 'expected', value: glob ?? 'none' },
      { name: 'chosen', value: got },
      ...(node.label === label ? [] : [{ name: 'asked by', value: node.label }]),
    ],
    remedy,
    place,
    chosen: use.implementation,
  };
}

function neverAsked(
  context: CheckContext,
  label: string | null,
  entry: Expectation,
  type: string,
  nodes: Node[],
  { place }: ToolchainExpectation,
): Raised {
  const typesOf = (some: Iterable<Node>) =>
    new Set([...some].flatMap(({ toolchains }) => toolchains.map((use) => use.type)));
  const types = typesOf(nodes);
  const who =
    entry.for === 'tools'
      ? `No tool of ${label ?? 'the build'} asks`
      : label
        ? `Neither ${label} nor a dependency asks`
        : 'No build target asks';
  const likely = closest(type, types);
  const remedy = typesOf(context.nodes).has(type)
    ? "Other targets ask for it. Check this entry's `label` and `for`."
    : likely
      ? `Did you mean "${likely}"?`
      : types.size > 0
        ? `The types asked for are: ${[...types].slice(0, 8).join(', ')}.`
        : "Add the type to the rule's `toolchains`, or remove the expectation.";
  return {
    check: 'toolchain',
    severity: 'error',
    label,
    message: `${who} for the toolchain type ${type}.`,
    remedy,
    place,
  };
}
