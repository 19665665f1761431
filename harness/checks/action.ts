import { matchesGlob } from '../basics/glob.js';
import { suggest } from '../basics/suggest.js';
import type { Action } from '../model/actions.js';
import type { Node } from '../model/graph.js';
import { withoutBatchSuffix } from '../model/names.js';
import type { Analysed } from '../model/observation.js';
import type { ActionExpectation, Expectation } from '../scenario/expectation.js';
import { nodesFor, scopeOf } from '../analysis/expectation-scope.js';
import { programsOf } from '../analysis/programs/programs.js';
import type { Raised, CheckContext } from '../analysis/check-context.js';

const SHOWN_LENGTH = 1500;

/** A file that the rule wrote itself is a param file if what comes before its path says so, or its name does. */
const PARAM_FLAG = /^(.*@|--?[\w-]*(file|params)=?)$/i;
const PARAM_NAME = /[._-](params?|args|flags|opts|options|rsp)(\.txt)?$/i;

/** Each action of a mnemonic must have the expected arguments and environment, and there must be one. */
export function* action(context: CheckContext): Iterable<Raised> {
  for (const entry of context.cell.expect) {
    const scope = entry.actions.length > 0 ? scopeOf(context, entry) : undefined;
    for (const expected of entry.actions) {
      let found = false;
      for (const target of scope!.targets) {
        const actions = actionsOf(context, target, entry.for, expected.mnemonic);
        found ||= actions.length > 0;
        const wrong = actions.flatMap((each) => findingFor(context, target.label, each, expected) ?? []);
        yield* wrong.slice(0, 1);
      }
      if (found || !scope!.complete) continue;
      const { label, targets } = scope!;
      const mnemonics = nodesFor(context, targets, entry.for).flatMap(({ actions }) =>
        actions.map(({ mnemonic }) => mnemonic),
      );
      const whose = `${entry.for === 'tools' ? 'the tools of ' : ''}${label ?? 'the build targets'}`;
      const message = `No action of ${whose} has the mnemonic ${expected.mnemonic}.`;
      yield {
        check: 'action',
        severity: 'error',
        label,
        message,
        remedy: suggest(expected.mnemonic, mnemonics),
        place: expected.place,
      };
    }
  }
}

/** The target's own. Where it has none, as the wrapper that a macro ends in, those of its dependencies. */
function actionsOf(context: CheckContext, target: Analysed, side: Expectation['for'], mnemonic: string): Action[] {
  const matching = (nodes: Node[]) =>
    nodes.flatMap(({ actions }) => actions.filter((each) => matchesGlob(mnemonic, each.mnemonic)));
  const own = side === 'target' ? matching([target.node]) : [];
  return own.length > 0 ? own : matching(nodesFor(context, [target], side));
}

/** The command line, with each param file's arguments after the one that names it. */
function withParamFiles({ observation }: CheckContext, { paramFiles = {} }: Action, words: string[]): string[] {
  const unread = new Map(Object.entries(paramFiles));
  const expanded = words.flatMap((word, index) => {
    const [, lead = '', path = ''] = /^(.*[@=])?([^@=]+)$/s.exec(word) ?? [];
    const isParamFile = PARAM_FLAG.test(lead || (words[index - 1] ?? '')) || PARAM_NAME.test(path);
    const written = isParamFile ? observation.files.get(path)?.producer?.text : undefined;
    const inside = unread.get(path) ?? written?.split(/\r?\n/).filter(Boolean) ?? [];
    unread.delete(path);
    return [word, ...inside];
  });
  return [...expanded, ...[...unread.values()].flat()].map(withoutBatchSuffix);
}

function findingFor(
  context: CheckContext,
  label: string,
  actual: Action,
  expected: ActionExpectation,
): Raised | undefined {
  // A shell action's whole command is one argument, so the words in it count too. The shell's own `-c` does not.
  const words = programsOf(context).get(actual)?.words ?? [];
  const argv = actual.argv.filter((word, index) => !(words.length > 0 && index === 1 && word === '-c'));
  const args = withParamFiles(context, actual, argv);
  const readings = words.length > 0 ? [withParamFiles(context, actual, words), args] : [args];
  const disorder = readings.map((each) => orderFault(each, expected.args));
  const faults = disorder.some((each) => each.length === 0) ? [] : disorder[0]!;
  for (const glob of expected.notArgs) {
    const match = readings.flat().find((argument) => matchesGlob(glob, argument));
    if (match !== undefined) faults.push(`has the forbidden argument ${JSON.stringify(match)}`);
  }
  for (const [name, glob] of Object.entries(expected.env)) {
    const value = Object.hasOwn(actual.env, name) ? withoutBatchSuffix(actual.env[name]!) : undefined;
    if (value === undefined) faults.push(`does not set ${name}`);
    else if (!matchesGlob(glob, value)) faults.push(`sets ${name}=${value}, and not to ${JSON.stringify(glob)}`);
  }
  if (faults.length === 0) return undefined;
  const line = args.join(' ');
  return {
    check: 'action',
    severity: 'error',
    label,
    summary: `The ${actual.mnemonic} action of ${label} ${faults[0]}`,
    message: `The ${actual.mnemonic} action of ${actual.owner.label} ${faults.join(', and ')}.`,
    details: [
      ...faults.slice(1).map((value) => ({ name: 'and it', value })),
      { name: 'command', value: line.length > SHOWN_LENGTH ? `${line.slice(0, SHOWN_LENGTH)} …` : line },
    ],
    remedy: "Fix how the rule combines the toolchain's and the target's options, or correct the scenario.",
    place: expected.place,
  };
}

function orderFault(args: string[], globs: string[]): string[] {
  let position = 0;
  for (const [index, glob] of globs.entries()) {
    const matches = (argument: string): boolean => matchesGlob(glob, argument);
    const found = args.findIndex((argument, at) => at >= position && matches(argument));
    if (found < 0) {
      const wanted = JSON.stringify(glob);
      return [
        args.some(matches)
          ? `has no ${wanted} after ${JSON.stringify(globs[index - 1])}`
          : `lacks the argument ${wanted}`,
      ];
    }
    position = found + 1;
  }
  return [];
}
