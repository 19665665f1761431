import { isGenerated } from '../../model/actions.js';
import type { Candidate } from '../../model/candidates.js';
import type { Node } from '../../model/graph.js';
import type { Analysed } from '../../model/observation.js';
import { misfit, type Misfit } from '../../platforms/fit.js';
import type { CheckContext } from '../check-context.js';
import { constrainedBy } from '../ranking/ranking.js';
import { testPlatformOf } from './destination.js';
import { compilerOf } from './given-programs.js';
import type { Item, Judged } from './item.js';
import { candidateOf, chooserAmong, isPickedByHost } from './origin.js';
import {
  misfitWords,
  remedyForFinerMisfit,
  remedyForLegacyCpu,
  remedyForOrder,
  remedyForToolchain,
  type Cause,
} from './remedies.js';
import { isOwn, trailOf } from './routes.js';

/** Why a target ships a file that does not fit, and what its owner can change. */
export function shippedCause(context: CheckContext, item: Item, judged: Judged, why: Misfit): Cause {
  const { route, source } = judged;
  const type = route.toolchain?.use.type;
  const summary = `ships a file for ${misfitWords(why)}${type ? `, from ${type}` : ''}`;
  const misplaced = misplacement(context, item, judged, why);
  if (misplaced) return misplaced;
  const finer = remedyForFinerMisfit(context, route, why, 'target');
  if (finer) return { summary, remedy: finer };
  const chooser = chooserAmong(context, trailOf(route));
  const legacy = route.toolchain ? undefined : remedyForLegacyCpu(chooser);
  if (legacy) return { summary: 'ships a file that was chosen by --cpu', remedy: legacy };
  if (route.toolchain) {
    const candidate = candidateOf(context, route);
    // One that is chosen by exec gets here only with a file that does not fit the exec platform either.
    const isForExec = judged.because === 'builder script' || (candidate && constrainedBy(candidate) === 'exec');
    return { summary, remedy: remedyForToolchain(context, route, isForExec ? 'exec' : 'target') };
  }
  if (isGenerated(source)) {
    const compiler = compilerOf(context, source, route);
    const candidate = compiler && candidateOf(context, compiler);
    const unnamed = ['os', 'cpu'].filter(
      (name) => !candidate?.target.some(({ setting }) => setting.endsWith(`//${name}:${name}`)),
    );
    const advice =
      candidate && !candidate.followsTarget && unnamed.length > 0
        ? `Its toolchain, ${candidate.label}, is chosen for every target ${unnamed.join(' and ')}. Say in its target_compatible_with what it builds for, or pass the target to its compiler.`
        : 'Choose its toolchain, or its flags, by the target platform.';
    return {
      summary,
      remedy: `The ${source.producer?.mnemonic ?? 'build'} action made it for the wrong platform. ${advice}`,
    };
  }
  if (!misfit(item.found.binary, context.cell.exec) && isPickedByHost(context, route)) {
    const remedy =
      'A repository rule chose it for the machine that Bazel ran on. Fetch one for each platform, and pick by `select` or a toolchain.';
    return { summary: 'ships a file that was fetched for the host', remedy };
  }
  const [{ members }, machine] = [item.found, judged.platform.machine!];
  if (source === item.real && item.facts.binaries.some(({ binary }) => !misfit(binary, machine)))
    return {
      summary,
      remedy: `Other members fit. Build ${members.at(-1)} for the same platform as they are, and pack it again.`,
    };
  const remedy =
    chooser && isOwn(chooser.node)
      ? `The select() of ${chooser.node.label} gives this file for this platform. Correct that branch, or the file that it names.`
      : 'Pick it by the target platform, with `select` or a toolchain, or limit the target with target_compatible_with.';
  return { summary, remedy };
}

/** A sound file that was chosen by another platform than the one that it ends up on. */
function misplacement(context: CheckContext, { found, target }: Item, judged: Judged, why: Misfit): Cause | undefined {
  const { outcome, route, because, platform } = judged;
  const { toolchain, execAttributeOf, fellBackAt } = route;
  const { cell, observation } = context;
  const forExec = !misfit(found.binary, cell.exec);
  const isCoarse = why.reason === 'format' || why.reason === 'cpu';
  const meant = context.platform(route.platform).machine;
  if (found.image && isCoarse && !route.toolPlatform && meant && !misfit(found.binary, meant)) {
    return route.platform === observation.targetPlatform
      ? {
          summary: "puts the target platform's program in an image for another",
          remedy: `The image does not follow --platforms, so add a platform transition: give the image or its layers a platform() for ${platform.machine!.os} ${platform.machine!.cpu}, as platform_transition_filegroup does.`,
        }
      : {
          summary: 'puts a program in an image for another platform than its transition names',
          remedy: `Its transition names ${route.platform}. Make that agree with the image's base, \`os\` and \`architecture\`.`,
        };
  }
  const candidate = candidateOf(context, route);
  const by = candidate && constrainedBy(candidate);
  if (because === 'builder script') {
    if (route.toolPlatform || execAttributeOf || misfit(found.binary, cell.target) || (toolchain && by !== 'target'))
      return undefined;
    const way = toolchain
      ? 'from a toolchain that is constrained by exec_compatible_with'
      : 'through an attribute with cfg = "exec"';
    return {
      summary: "starts the target platform's tool on the builder",
      remedy: `This script runs on the builder. Take its tool ${way}.`,
    };
  }
  if (!forExec) return undefined;
  if (fellBackAt && !route.toolPlatform) {
    return {
      summary: "ships the builder's file, because a transition drops the target platform",
      remedy: `A transition of ${fellBackAt.label} sets --cpu or empties --platforms, so Bazel falls back to the host platform. Make it set //command_line_option:platforms, or add a platform_mappings file that maps each --cpu to a platform.`,
    };
  }
  if (execAttributeOf) {
    return {
      summary: `${outcome === 'warning' ? 'has in its runfiles' : 'ships'} a file that was built for the exec platform`,
      remedy: remedyForExecAttribute(execAttributeOf, target, outcome),
    };
  }
  if (!toolchain || (by !== 'exec' && !route.toolPlatform)) return undefined;
  const remedy =
    candidate && by === 'exec'
      ? (remedyForOrder(context, route, 'target') ?? remedyForExecToolchain(candidate))
      : 'The toolchain takes this file with cfg = "exec". What it ships needs an attribute with cfg = "target".';
  return { summary: `ships the exec platform's tool, from ${toolchain.use.type}`, remedy };
}

function remedyForExecAttribute(taker: Node, target: Analysed, outcome: Judged['outcome']): string {
  if (taker === target.node && testPlatformOf(target) !== undefined)
    return 'Take what a test starts through `data`, or through an attribute with cfg = config.exec("test").';
  if (taker.kind === 'genrule')
    return `Move it from \`tools\` to \`srcs\` of ${taker.label}: \`tools\` are for the exec platform.`;
  return outcome === 'warning'
    ? 'That is right for a script that runs on the builder; `allow` it to say so. Otherwise give the attribute cfg = "target".'
    : 'Take what is shipped through an attribute with cfg = "target", and keep cfg = "exec" for what actions run.';
}

function remedyForExecToolchain(candidate: Candidate): string {
  if (!isOwn(candidate))
    return 'This type both builds and ships. Declare a toolchain() for each of its implementations with target_compatible_with only, and register these first; or use a release of the ruleset that has a runtime type.';
  return /runtime[^:]*$/i.test(candidate.type)
    ? `What ${candidate.label} holds is shipped. Constrain it by target_compatible_with instead of exec_compatible_with.`
    : 'This type both builds and ships. Add a runtime type that is constrained by target_compatible_with only, and ship its files.';
}
