import type { CheckContext } from '../analysis/check-context.js';
import { programsOf, textOf, type Programs } from '../analysis/programs/programs.js';
import { testPlatformOf } from '../analysis/provenance/destination.js';
import { platformOf } from '../analysis/provenance/program-problem.js';
import { isInsideAModule, isOwn, startBelowOwn, trailOf } from '../analysis/provenance/routes.js';
import { groupsOf } from '../basics/group.js';
import { lastSegment } from '../basics/paths.js';
import { gnuOption } from '../guesses/gnu-option.js';
import { neededFor, realFile, type Action } from '../model/actions.js';
import type { Node } from '../model/graph.js';
import type { Coded, Problem } from '../problems/problem.js';

type Fault = Coded & Pick<Problem, 'check' | 'severity' | 'path' | 'basis' | 'once'>;
type Rule = (context: CheckContext, action: Action, programs: Programs) => Fault[];

/** What an action's command line shows, with nothing built. */
export function* commandLines(context: CheckContext): Iterable<Problem> {
  const found = [...programsOf(context)].flatMap(([action, programs]) =>
    [inertTools, gnuOptions, nativeCpu].flatMap((rule) =>
      rule(context, action, programs).map((fault) => ({ fault, action, node: action.owner })),
    ),
  );
  if (found.length === 0) return;
  // A test runs where it was built, and is not shipped.
  const products = context.targets.filter((target) => testPlatformOf(target) === undefined);
  const shipped = neededFor(products.map(({ ships }) => ships)).actions;
  const isOfShipped = ({ code }: Fault): boolean => code === 'tuned-for-the-builder';
  const faults = found.filter(({ fault, action }) => !isOfShipped(fault) || shipped.has(action));
  for (const alike of groupsOf(faults, ({ fault }) => `${fault.code} ${fault.path} ${fault.once}`)) {
    for (const [target, { fault, node }] of context.nearestBelow(alike)) {
      if (isOfShipped(fault) && testPlatformOf(target) !== undefined) continue;
      const place = placeOf(context, node);
      yield { ...fault, label: target.label, ...(place && { place }) };
    }
  }
}

function placeOf(context: CheckContext, node: Node): Problem['place'] {
  return context.observation.evidence.rules.get(trailOf(startBelowOwn(context, node)).find(isOwn) ?? node)?.place;
}

const about = ({ mnemonic, owner }: Action) => ({ mnemonic, owner: owner.label });

const inertTools: Rule = (context, action, { starts, words }) =>
  starts.flatMap(({ files, branch, wrapper }): Fault[] => {
    const real = realFile(files[0]!);
    if (files.length > 1 || branch || real.producer?.kind === 'write' || !context.canRead(real)) return [];
    const inert = context.observation.evidence.headers.get(real.path)?.inert;
    if (!inert) return [];
    // A script may start what it made from an input, under a name like the input's.
    const { path } = files[0]!;
    const isNamed = wrapper
      ? textOf(context, realFile(wrapper))?.includes(path.split('/').slice(-2).join('/'))
      : [action.argv[0]!, ...words].some((word) => word.replaceAll('\\', '/').replace(/^\.\//, '') === path);
    const isCopied = words.some((word) => word !== path && lastSegment(word) === lastSegment(path));
    if (!isNamed || isCopied) return [];
    const shown = context.observation.names.path(real.path);
    return [
      {
        check: 'exec-fit',
        code: 'tool-is-not-a-program',
        facts: { ...about(action), inert },
        severity: 'error',
        path: shown,
      },
    ];
  });

const gnuOptions: Rule = (context, action, { utilities }) => {
  const { name: platform, machine } = context.execPlatform(platformOf(context, action));
  if (machine?.os !== 'macos' || /gnubin|\/nix\//.test(action.env.PATH ?? '')) return [];
  return utilities.flatMap(({ name, args, wrapper }): Fault[] => {
    const guess = gnuOption(name, args);
    if (!guess || isInsideAModule(context, action, wrapper)) return [];
    const facts = { ...about(action), usage: guess.usage, instead: guess.instead, platform };
    const once = `${action.owner.kind === 'genrule' ? action.owner.label : action.owner.kind} ${guess.usage}`;
    return [
      { check: 'exec-fit', code: 'gnu-option-on-a-mac', facts, severity: 'warning', basis: { accusedBy: guess }, once },
    ];
  });
};

/** The options of GCC, Clang and rustc that choose the instructions. Of each, the last one counts. */
const CPU_OPTION = /^(-march|-mcpu|(?:-C|--codegen=)?target-cpu)=(.*)/;

const nativeCpu: Rule = (_context, action, { handovers }) => {
  if (action.owner.configuration?.isTool) return [];
  const variables = Object.entries(action.env).flatMap(([name, value]) =>
    /FLAGS$/.test(name) ? value.split(/\s+/) : [],
  );
  const params = Object.values(action.paramFiles ?? {}).flat();
  const lists = [action.argv, ...handovers.map(({ words }) => words)];
  if (![variables, params, ...lists].some((words) => words.some((word) => word.includes('=native')))) return [];
  const flag = lists
    .map((words) => [...variables, ...words, ...params].filter((word) => CPU_OPTION.test(word)))
    .flatMap((flags) => groupsOf(flags, (each) => CPU_OPTION.exec(each)![1]!.replace(/^(-C|--codegen=)/, '')))
    .map((flags) => flags.at(-1)!)
    .find((last) => /=native(\+|$)/.test(last));
  if (flag === undefined) return [];
  return [
    {
      check: 'target-fit',
      code: 'tuned-for-the-builder',
      facts: { ...about(action), flag },
      severity: 'warning',
      once: flag,
    },
  ];
};
