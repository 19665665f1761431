import type { Binary } from '../../binaries/facts.js';
import { isGenerated, realFile, type Action, type BuildFile } from '../../model/actions.js';
import { repositoryAt } from '../../model/host-use.js';
import { isGeneratedRepository, repositoryOf } from '../../model/names.js';
import { misfit, type Misfit } from '../../platforms/fit.js';
import { constrainedBy } from '../ranking/ranking.js';
import type { Raised, CheckContext } from '../check-context.js';
import { isFromNewerSystem } from './newer-system.js';
import { candidateOf, chooserAmong, describeRoute, isPickedByHost, likeliest } from './origin.js';
import {
  checkDownload,
  misfitWords,
  remedyForFinerMisfit,
  remedyForLegacyCpu,
  remedyForOrder,
  remedyForToolchain,
  rosettaHint,
  type Cause,
} from './remedies.js';
import { isOwn, originOf, startBelowOwn, routesTo, trailOf, type Route } from './routes.js';

/** A program that cannot run where its action does. */
export interface Fault {
  file: BuildFile;
  why: Misfit;
  /** Absent for a tool that is not built yet. */
  binary?: Binary;
  /** The script that starts it. */
  wrapper?: BuildFile;
  /** The program that is given its path. */
  givenTo?: BuildFile;
}

export function programFinding(context: CheckContext, label: string, action: Action, fault: Fault): Raised {
  const { observation } = context;
  const { file, why, binary, wrapper } = fault;
  const real = realFile(file);
  const path = observation.names.path(real.path);
  const through = wrapper?.producer?.owner;
  // The way through the wrapper is the one that counts, though the action's owner may have the same file by another.
  const routes =
    (through && routesThrough(context, action, wrapper, file)) ||
    routesTo(context, action.owner, file, startBelowOwn(context, action.owner));
  const route = likeliest(routes, (each) => each, 'exec');
  const { from, place } = describeRoute(context, { ...route, execAttributeOf: undefined }, action.owner);
  const { name: platform, machine } = context.execPlatform(platformOf(context, action));
  const by = `the ${action.mnemonic} action of ${action.owner.label}`;
  const starter = wrapper ?? fault.givenTo;
  const runs = starter ? `${by}, through ${observation.names.path(starter.path)}` : by;
  const { summary, remedy } = cause(context, action, fault, route);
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
    remedy: remedy + (binary ? rosettaHint(binary, machine!) : ''),
    path,
    otherPaths: [observation.names.path(file.path)],
    ...(why.reason === 'glibc-version' && isFromNewerSystem(context, real) && { needsRealMachine: true }),
    ...(place && { place }),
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
  const script: BuildFile = { path: wrapper.path, producer: { ...wrapper.producer!, kind: 'other' } };
  return routesTo(context, action.owner, script, startBelowOwn(context, action.owner)).flatMap((route) =>
    routesTo(context, tool, file, route),
  );
}

function cause(context: CheckContext, action: Action, { file, why, binary, wrapper }: Fault, route: Route): Cause {
  const real = realFile(file);
  const landed = context.execPlatform(action.platform);
  if (
    action.platform !== platformOf(context, action) &&
    (!binary || (landed.machine && !misfit(binary, landed.machine)))
  ) {
    return {
      summary: "runs a remote worker's tool on the machine that runs Bazel",
      remedy: `The action is resolved for ${landed.name}, but \`no-remote\` or \`local\` keeps it here. Remove that from ${action.owner.label} or its rule, or give it an exec_compatible_with that only the local platform meets.`,
    };
  }
  const tool = (wrapper ?? file).producer?.owner ?? real.producer?.owner;
  const forTarget = !binary || !misfit(binary, context.cell.target);
  const ownedByTool =
    isGenerated(real) || (wrapper !== undefined && (!route.toolchain || route.toolchain.consumer === tool));
  const asTool = (label: string): Cause => ({
    summary: 'runs a tool that was built for the target platform',
    remedy:
      action.owner.kind === 'genrule'
        ? `Move ${label} from \`srcs\` to \`tools\`, so that it is built for where it runs.`
        : `Give the attribute that takes ${label} cfg = "exec", so that the tool is built for where it runs.`,
  });
  if (tool && !tool.configuration?.isTool && forTarget && ownedByTool && tool !== action.owner)
    return asTool(tool.label);
  const candidate = candidateOf(context, route);
  const type = route.toolchain?.use.type;
  if (candidate && constrainedBy(candidate) === 'target' && forTarget && !route.execAttributeOf) {
    return {
      summary: `runs the target platform's tool, from ${type}`,
      remedy:
        remedyForOrder(context, route, 'exec') ??
        (isOwn(candidate)
          ? 'Constrain the toolchains that actions run by exec_compatible_with. What is shipped needs a type of its own, constrained by target.'
          : `${candidate.label} is chosen by the target platform. Declare a toolchain() for each of its implementations with exec_compatible_with only, and register these first.`),
    };
  }
  const summary = `runs a program for ${misfitWords(why)}${type ? `, from ${type}` : ''}`;
  const finer = remedyForFinerMisfit(context, route, why, 'exec');
  if (finer) return { summary, remedy: finer };
  if (type) {
    const byTarget = candidate && constrainedBy(candidate) === 'target';
    return { summary, remedy: remedyForToolchain(context, route, byTarget ? 'target' : 'exec') };
  }
  if (binary && !misfit(binary, context.cell.exec) && isPickedByHost(context, route)) {
    const remedy =
      'A repository rule chose it for the machine that Bazel ran on. Take it from a toolchain that is constrained by exec.';
    return { summary, remedy };
  }
  const home = isGenerated(real) ? '' : repositoryAt(real.path);
  if (isGeneratedRepository(home) && repositoryOf(action.owner.canonical) === home) {
    const name = context.observation.names.repository(home);
    const remedy = `@${name} sets itself up with a program of its own, which is for another platform. ${checkDownload(name)}.`;
    return { summary, remedy };
  }
  const chooser = chooserAmong(context, trailOf(route));
  const legacy = remedyForLegacyCpu(chooser);
  if (legacy) return { summary: 'runs a tool that was chosen by --cpu', remedy: legacy };
  if (!chooser) {
    const remedy =
      'Take the tool from a toolchain that is constrained by exec_compatible_with, or from an alias with a `select`, through `tools` or a cfg = "exec" attribute.';
    return { summary, remedy };
  }
  const { node, flags } = chooser;
  if (node.configuration?.isTool && flags.length > 0) {
    return {
      summary: 'runs a tool that was chosen by a flag',
      remedy: `The select() of ${node.label} reads ${flags.join(' and ')}, and tools inherit the value that the target platform or the command line gives it. Select on @platforms constraints, or set the flag in the \`flags\` of the exec platform() too.`,
    };
  }
  if (node.configuration?.isTool || !forTarget)
    return {
      summary,
      remedy: `The select() of ${node.label} gives this file here. Correct that branch, or the file that it names.`,
    };
  if (node !== action.owner) return asTool(node.label);
  return {
    summary: 'runs a tool that was selected by the target platform',
    remedy: `A select() in ${node.label} is decided by the target platform, even in \`tools\`. Move it into an alias, and name that alias as the tool.`,
  };
}

/** The platform that an action really runs on. */
export function platformOf({ observation }: CheckContext, action: Action): string {
  return action.isLocal ? observation.execPlatform : action.platform;
}
