import type { Binary } from '../../binaries/facts.js';
import { isGenerated, realFile, type Action, type BuildFile } from '../../model/actions.js';
import { misfit, type Misfit } from '../../platforms/fit.js';
import { constrainedBy } from '../ranking/ranking.js';
import type { Raised, CheckContext } from '../check-context.js';
import { misfitWords, remedyForFinerMisfit } from './remedies.js';
import { candidateOf, describeRoute, isHostBound, likeliest, originOf, routesTo, type Route } from './routes.js';

/** A program that cannot run where its action does. */
export interface Fault {
  file: BuildFile;
  why: Misfit;
  /** Absent for a tool that is not built yet. */
  binary?: Binary;
  wrapper?: BuildFile;
}

export function programFinding(context: CheckContext, label: string, action: Action, fault: Fault): Raised {
  const { observation } = context;
  const { file, why, binary, wrapper } = fault;
  const real = realFile(file);
  const path = observation.names.path(real.path);
  const through = wrapper?.producer?.owner;
  // The way through the wrapper is the one that counts, though the action's owner may have the same file by another.
  const routes = (through && routesThrough(context, action, wrapper, file)) || routesTo(context, action.owner, file);
  const { route } = likeliest(
    routes.map((each) => ({ route: each })),
    'exec',
  );
  const { from, place } = describeRoute(context, { ...route, execAttributeOf: undefined }, action.owner);
  const hostBound = binary !== undefined && isHostBound(context, real, route, binary);
  const platform = context.execPlatform(action.platform).name;
  const by = `the ${action.mnemonic} action of ${action.owner.label}`;
  const runs = wrapper ? `${by}, through ${observation.names.path(wrapper.path)}` : by;
  const { summary, remedy } = cause(context, action, fault, route, hostBound);
  return {
    check: 'exec-fit',
    severity: 'error',
    label,
    summary: `${label} ${summary}`,
    message: `${label} needs ${runs}, which runs ${path}. That is ${why.is}; the exec platform ${platform} needs ${why.needs}. It comes from ${from}.`,
    details: [
      { name: 'program', value: `${path} is ${why.is}; the exec platform needs ${why.needs}` },
      { name: 'from', value: from },
      { name: 'run by', value: runs },
    ],
    remedy,
    path,
    otherPaths: [observation.names.path(file.path)],
    ...(place && { place }),
    hostBound,
  };
}

function routesThrough(
  context: CheckContext,
  action: Action,
  wrapper: BuildFile,
  file: BuildFile,
): Route[] | undefined {
  const [tool, goal] = [wrapper.producer!.owner, originOf(context, file)];
  if (!goal || !context.ancestors(goal).has(tool)) return undefined;
  return routesTo(context, action.owner, {
    path: wrapper.path,
    producer: { ...wrapper.producer!, kind: 'other' },
  }).flatMap((route) => routesTo(context, tool, file, route));
}

function cause(
  context: CheckContext,
  action: Action,
  { file, why, binary, wrapper }: Fault,
  route: Route,
  hostBound: boolean,
) {
  const real = realFile(file);
  const tool = (wrapper ?? file).producer?.owner ?? real.producer?.owner;
  const forTarget = !binary || !misfit(binary, context.cell.target);
  const ownedByTool =
    isGenerated(real) || (wrapper !== undefined && (!route.toolchain || route.toolchain.consumer === tool));
  if (tool && !tool.configuration?.isTool && forTarget && ownedByTool && tool !== action.owner) {
    return {
      summary: 'runs a tool that was built for the target platform',
      remedy: `Give the attribute that takes ${tool.label} cfg = "exec", so that the tool is built for where it runs.`,
    };
  }
  const candidate = candidateOf(context, route);
  const by = candidate && constrainedBy(candidate);
  const type = route.toolchain?.use.type;
  if (by === 'target' && forTarget) {
    return {
      summary: `runs the target platform's tool, from ${type}`,
      remedy:
        'Constrain the toolchains that actions run by exec_compatible_with. What is shipped needs a type of its own, constrained by target.',
    };
  }
  const summary = `runs a program for ${misfitWords(why)}${type ? `, from ${type}` : ''}`;
  const finer = remedyForFinerMisfit(why);
  if (finer) return { summary, remedy: finer };
  if (hostBound)
    return {
      summary,
      remedy:
        'A repository rule chose it for the machine that Bazel ran on. Take it from a toolchain that is constrained by exec.',
    };
  if (!type)
    return {
      summary,
      remedy:
        'Take the tool from a toolchain that is constrained by exec_compatible_with, or by `select` through a cfg = "exec" attribute.',
    };
  return {
    summary,
    remedy:
      by === 'nothing'
        ? `${candidate!.label} matches every platform. Give it an exec_compatible_with, or register it after the exact ones.`
        : `Make the exec_compatible_with of ${candidate?.label ?? 'that toolchain'} say what its program is for, or point it at the right one.`,
  };
}
