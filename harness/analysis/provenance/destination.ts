import { getOrMake } from '../../basics/maps.js';
import { realFile, type BuildFile } from '../../model/actions.js';
import type { Analysed } from '../../model/observation.js';
import { sameMachine } from '../../platforms/machine.js';
import type { CheckContext, NamedPlatform } from '../check-context.js';
import { programsOfScript, textOf } from '../programs/programs.js';
import { plainName } from '../programs/system.js';
import { constrainedBy } from '../ranking/ranking.js';
import { candidateOf } from './origin.js';
import { isOwn, type Route } from './routes.js';

const BUILDER_WORD = /(^|[^a-z])(load|(push|deploy|publish|upload)(er)?)([^a-z]|$)/i;
const BUILDER_PROGRAM = /\b(docker|podman|nerdctl|skopeo|crane|kubectl|helm|terraform|scp|rsync)\b/;

/** Where a file must be able to run, and what makes that another platform than its route's. */
export interface Destination {
  platform: NamedPlatform;
  because?: 'test' | 'builder script';
}

/** A script that runs on the builder, to load, push or deploy, or to edit the workspace. */
interface BuilderScript {
  /** Its rule says so. A target's name or a script's text only suggests it. */
  byRule: boolean;
  starts: Set<BuildFile>;
}

const scripts = new WeakMap<CheckContext, Map<Analysed, BuilderScript | undefined>>();

/** The label of the platform that Bazel runs a test on. `undefined` for any other target. */
export function testPlatformOf({ node }: Analysed): string | undefined {
  return node.actions.find(({ mnemonic }) => mnemonic === 'TestRunner')?.platform;
}

/** A test that lands on the cell's exec platform is run on the target by us, or by `--run_under`. */
export function workerOf({ observation }: CheckContext, target: Analysed): string | undefined {
  const platform = testPlatformOf(target);
  return platform && platform !== observation.execPlatform ? platform : undefined;
}

export function builderScriptOf(context: CheckContext, target: Analysed): BuilderScript | undefined {
  if (!scripts.has(context)) scripts.set(context, new Map());
  return getOrMake(scripts.get(context)!, target, () => {
    const { executable, node, label, ships } = target;
    if (testPlatformOf(target) !== undefined) return undefined;
    const text = (executable && textOf(context, realFile(executable))) ?? '';
    const byRule = BUILDER_WORD.test(node.kind ?? context.observation.evidence.rules.get(node)?.kind ?? '');
    const mayTell = text !== '' && (byRule || BUILDER_PROGRAM.test(text));
    const programs = mayTell ? programsOfScript(context, node, executable!, ships) : undefined;
    const suggested =
      (text !== '' && BUILDER_WORD.test(label.slice(label.lastIndexOf(':')))) ||
      text.includes('BUILD_WORKSPACE_DIRECTORY') ||
      programs?.outside.some(({ program }) => BUILDER_PROGRAM.test(plainName(program)));
    // Of several that the script picks from as it runs, none has to fit.
    const starts = programs?.starts.flatMap(({ files, branch }) => (files.length === 1 && !branch ? files : []));
    return byRule || suggested ? { byRule, starts: new Set(starts) } : undefined;
  });
}

/** For one of a target's runfiles, as opposed to a member of an archive. */
export function destinationOf(context: CheckContext, target: Analysed, file: BuildFile, route: Route): Destination {
  const stayed = route.platform === context.observation.targetPlatform;
  const worker = workerOf(context, target);
  if (worker && stayed) {
    const platform = context.execPlatform(worker);
    // Its constraints name no libc, which the scenario may know.
    const isLikeTarget =
      platform.machine && !platform.machine.libc && sameMachine(platform.machine, context.cell.target);
    return { platform: isLikeTarget ? { ...platform, machine: context.cell.target } : platform, because: 'test' };
  }
  const script = stayed ? builderScriptOf(context, target) : undefined;
  const builder = script && builderFor(context, script, file, route);
  return builder
    ? { platform: context.execPlatform(builder), because: 'builder script' }
    : { platform: context.platform(route.platform) };
}

/** The exec platform that a builder script's tool is for. `undefined` for what the script only carries. */
function builderFor(context: CheckContext, script: BuilderScript, file: BuildFile, route: Route): string | undefined {
  const { toolPlatform, toolchain, execAttributeOf, fellBackAt } = route;
  const { execPlatform } = context.observation;
  if (toolPlatform) return toolPlatform;
  if (toolchain) {
    const candidate = candidateOf(context, route);
    if (!candidate || constrainedBy(candidate) !== 'target') return toolchain.use.execPlatform;
    // A ruleset that takes the target's tool on purpose expects `bazel run` to be given no other platform.
    if (!isOwn(candidate)) return undefined;
  }
  return execAttributeOf || fellBackAt || (script.byRule && script.starts.has(file)) ? execPlatform : undefined;
}
