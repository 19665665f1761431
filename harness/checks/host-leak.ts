import { groupsOf } from '../basics/group.js';
import { lastSegment } from '../basics/paths.js';
import { neededFor, type Action, type BuildFile } from '../model/actions.js';
import { onlyToolchainOf, type Node } from '../model/graph.js';
import { moduleRepositoryOf, repositoryOf } from '../model/names.js';
import { programsOf } from '../analysis/programs/programs.js';
import { isInsideAModule, isOwn, routesTo, startBelowOwn, trailOf } from '../analysis/provenance/routes.js';
import type { Raised, CheckContext } from '../analysis/check-context.js';

interface Leak {
  program: string;
  wrapper?: BuildFile;
  action: Action;
  node: Node;
  /** The toolchain's implementation or the kind of rule that it is due to. */
  source: string;
  /** Why its user need not act on it. */
  excuse?: string;
}

/** An action that runs a program from outside the build works only where that happens to be installed. */
export function* hostLeak(context: CheckContext): Iterable<Raised> {
  const found = [...programsOf(context)].flatMap(([action, { outside }]) =>
    outside.map((leak) => ({ ...leak, action })),
  );
  if (found.length === 0) return;
  const needed = neededFor(context.targets.map(({ ships }) => ships)).actions;
  const leaks = found.map((leak): Leak => {
    const { action, wrapper, program } = leak;
    const finder = finderOf(context, action.owner, program);
    const excuse = !needed.has(action)
      ? 'The build does not need this action.'
      : isInsideAModule(context, action, wrapper)
        ? "It lies inside another module's own tools."
        : finder &&
          `${finder.label} was detected on the builder, and uses its programs. For the same result on every builder, register a hermetic toolchain.`;
    return { ...leak, node: action.owner, source: sourceOf(context, action, wrapper), excuse };
  });
  for (const alike of groupsOf(leaks, ({ program, source, excuse }) => [program, source, excuse].join('\0')))
    for (const [{ label }, leak] of context.nearestBelow(alike)) yield finding(context, label, leak);
}

/** The toolchain whose repository looked for this program on the builder, as another module's detection of a compiler does. */
function finderOf(
  { observation }: CheckContext,
  { toolchains, dependencies }: Node,
  program: string,
): Node | undefined {
  const name = lastSegment(program).replace(/\.exe$/i, '');
  return dependencies.find(({ label, canonical }) => {
    const repository = repositoryOf(canonical);
    return (
      toolchains.some(({ implementation }) => implementation === label) &&
      moduleRepositoryOf(repository) !== undefined &&
      observation.hostUses[repository]?.programs?.includes(name)
    );
  });
}

function sourceOf(context: CheckContext, { owner }: Action, wrapper?: BuildFile): string {
  const [route] = wrapper ? routesTo(context, owner, wrapper) : [];
  const implementation = route?.execAttributeOf ? undefined : route?.toolchain?.use.implementation;
  return implementation ?? owner.kind ?? owner.label;
}

function finding(
  context: CheckContext,
  label: string,
  { program, wrapper, action, node, source, excuse }: Leak,
): Raised {
  const { names, evidence } = context.observation;
  const isShebang =
    wrapper !== undefined &&
    programsOf(context)
      .get(action)!
      .wrappers.some(({ file, text }) => file === wrapper && text?.startsWith('#!'));
  const how = program.includes('/') ? 'by its absolute path' : 'from PATH';
  const through = wrapper ? `, through ${isShebang ? 'the #! line of ' : ''}${names.path(wrapper.path)}` : '';
  const place = evidence.rules.get(trailOf(startBelowOwn(context, node)).find(isOwn) ?? node)?.place;
  const use = onlyToolchainOf(node);
  const remedy = isShebang
    ? "Start the script with a toolchain's interpreter, such as from a shell launcher (rules_python: --@rules_python//python/config_settings:bootstrap_impl=script)."
    : use && program.includes('/')
      ? `Use a toolchain of ${use.type} that holds the program among its own files; ${use.implementation} does not.`
      : "Take it from a toolchain, and list it in the action's tools.";
  return {
    check: 'host-leak',
    severity: excuse ? 'note' : 'warning',
    label,
    summary: `${label} runs ${program} from outside the build`,
    message: `The ${action.mnemonic} action of ${node.label} runs ${program} ${how}${through}, so it gets whichever the builder has.`,
    details: [{ name: 'run by', value: `the ${action.mnemonic} action of ${node.label}${through}, ${how}` }],
    remedy: excuse ?? `${remedy} If the builder's image pins it, \`allow\` it to say so.`,
    path: program,
    ...(place && { place }),
    once: source,
  };
}
