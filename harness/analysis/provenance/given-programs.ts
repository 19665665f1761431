import { getOrMake } from '../../basics/maps.js';
import type { Binary } from '../../binaries/facts.js';
import { sourceName } from '../../guesses/source-name.js';
import { isGenerated, realFile, type Action, type BuildFile } from '../../model/actions.js';
import { onlyToolchainOf } from '../../model/graph.js';
import type { Answer } from '../../model/unchecked.js';
import { misfit } from '../../platforms/fit.js';
import type { CheckContext } from '../check-context.js';
import { byPath, inputsOf } from '../programs/locate.js';
import { programsOf, type Programs } from '../programs/programs.js';
import { constrainedBy } from '../ranking/ranking.js';
import { candidateOf, chooserAmong, likeliest } from './origin.js';
import { routesTo, trailOf, type Route } from './routes.js';
import { takerAsTool } from './shipping-routes.js';

/** What stands before a path from the execution root: `${pwd}/`, a variable, `./` or `@`. */
const ROOT = /^(?:\$\{?\w+\}?\/|\0\/|\/proc\/self\/cwd\/|\.\/)+/;

/** A param file may name a whole runtime, and says the same each time that the checks run. */
const namedByAction = new WeakMap<Action, BuildFile[]>();

/**
 * The files that an action names to a program whose commands cannot be read, in its arguments, its environment or its
 * text. Any of them may be the compiler behind a wrapper.
 */
export function namedPrograms(
  { observation }: CheckContext,
  action: Action,
  { handovers, wrappers, starts }: Programs,
): { file: BuildFile; program: string; to?: BuildFile }[] {
  if (handovers.length === 0) return [];
  const named = new Map<BuildFile, { program: string; to?: BuildFile }>();
  const note = (files: BuildFile[], { program, to }: { program: string; to?: BuildFile }): void => {
    for (const file of files) if (!named.has(file)) named.set(file, { program, to });
  };
  const toolsIn = (texts: string[]): BuildFile[] => mayBeTools(texts, action, observation.files);
  for (const handover of handovers) note(toolsIn(handover.words), handover);
  const own = () => toolsIn([...Object.values(action.env), ...Object.values(action.paramFiles ?? {}).flat()]);
  note(getOrMake(namedByAction, action, own), handovers[0]!);
  for (const { file, text } of wrappers)
    if (text !== undefined && file.producer?.owner === action.owner)
      note(toolsIn([text]), { program: file.path, to: file });
  for (const { files } of starts) for (const file of files) named.delete(file);
  return [...named].map(([file, receiver]) => ({ file, ...receiver }));
}

function mayBeTools(texts: string[], action: Action, files: Map<string, BuildFile>): BuildFile[] {
  const found: BuildFile[] = [];
  for (const text of texts) {
    for (const word of text.split(/[\s=,;:"'()]+/)) {
      const file = byPath(word.replaceAll('\\', '/').replace(ROOT, ''), files);
      if (!file || file.producer === action) continue;
      // What is built for the target is the action's material, whatever it is.
      const real = realFile(file);
      const mayBeTool = isGenerated(real)
        ? real.producer?.owner.configuration?.isTool !== action.owner.configuration?.isTool
        : !sourceName(word);
      if (mayBeTool) found.push(file);
    }
  }
  return found;
}

/** For what an action made itself: the route on to the toolchain whose program that action ran. */
export function compilerOf(
  context: CheckContext,
  { producer }: BuildFile,
  { platform, trail }: Route,
): Route | undefined {
  const programs = producer && programsOf(context).get(producer);
  if (!programs) return undefined;
  const files = [
    ...programs.starts.flatMap((start) => start.files),
    ...namedPrograms(context, producer, programs).map(({ file }) => file),
  ];
  for (const file of files) {
    const routes = routesTo(context, producer.owner, file, { platform, trail });
    const own = routes.filter(({ toolchain, execAttributeOf }) => toolchain && !execAttributeOf);
    if (own.length > 0) return likeliest(own, (each) => each, 'exec');
  }
  // A toolchain may name a compiler of the builder's, by its path.
  const use = files.length === 0 && programs.outside.length > 0 ? onlyToolchainOf(producer.owner) : undefined;
  return use && { platform, trail, toolchain: { consumer: producer.owner, use } };
}

/** Whether a toolchain or an exec attribute gives an action a program to run, and not to pack or to emulate. */
export function isGivenToRun(context: CheckContext, action: Action, file: BuildFile, binary: Binary): Answer<boolean> {
  if (!inputsOf(action).includes(file.folder ?? file)) return { value: false };
  const answers = routesTo(context, action.owner, file).map((route) => isToolBy(context, route, file, binary));
  // One plain route is enough to make it material.
  return answers.find(({ value }) => value === false) ?? answers.find(({ value }) => !value) ?? { value: true };
}

function isToolBy(context: CheckContext, route: Route, file: BuildFile, binary: Binary): Answer<boolean> {
  if (route.toolPlatform) return { value: true };
  const trail = trailOf(route);
  const { toolchain } = route;
  if (toolchain) {
    const candidate = candidateOf(context, route);
    if (!candidate) return { unknown: `Bazel did not list the toolchains of ${toolchain.use.type}` };
    const by = constrainedBy(candidate);
    const { machine } = context.platform(route.platform);
    const forTarget = machine !== undefined && !misfit(binary, machine);
    // A cross compiler may hold a stub for each target, which it picks by `select`.
    const inside = trail.slice(trail.indexOf(toolchain.consumer) + 1);
    if (by === 'exec' ? !forTarget || !chooserAmong(context, inside) : by === 'both' && !forTarget)
      return { value: true };
  }
  const holder = trail.at(-2);
  if (!holder || isGenerated(realFile(file))) return { value: false };
  const { value, unknown } = takerAsTool(context, holder, realFile(file));
  return unknown === undefined ? { value: value !== null } : { unknown };
}
