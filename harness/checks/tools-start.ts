import type { CheckContext, Raised } from '../analysis/check-context.js';
import { loadingFinding } from '../analysis/loading/finding.js';
import { joinLibraries, type Problem } from '../analysis/loading/problem.js';
import { judgeTool } from '../analysis/loading/tools.js';
import { programsOf } from '../analysis/programs/programs.js';
import { describeRoute, likeliest } from '../analysis/provenance/origin.js';
import { platformOf } from '../analysis/provenance/program-finding.js';
import { isInsideAModule, routesTo, startBelowOwn } from '../analysis/provenance/routes.js';
import { matchesGlob } from '../basics/glob.js';
import { groupsOf } from '../basics/group.js';
import { getOrMake } from '../basics/maps.js';
import { lastSegment } from '../basics/paths.js';
import { realFile, type Action, type BuildFile } from '../model/actions.js';
import type { Node } from '../model/graph.js';

/** The second half of `exec-fit`: a program of the right os and cpu must also load on its action's exec platform. */
export function* toolsStart(context: CheckContext): Iterable<Raised> {
  const judged = new Map<string, Problem[]>();
  const found: { node: Node; action: Action; file: BuildFile; platform: string; problem: Problem }[] = [];
  for (const [action, programs] of programsOf(context)) {
    const { name: platform, machine } = context.execPlatform(platformOf(context, action));
    // Of several that a script picks from as it runs, none is sure to start.
    for (const start of machine ? programs.starts.filter(({ files, branch }) => files.length === 1 && !branch) : []) {
      const file = start.files[0]!;
      // A target's actions of one kind have the same tools.
      const key = [platform, action.owner.label, action.mnemonic, file.path, start.wrapper?.path, action.argv[0]].join(
        '\0',
      );
      const problems = getOrMake(judged, key, () => judgeTool(context, action, programs, start, machine!))
        .filter((problem) => !isAccepted(context, problem, action, file))
        .map((problem) => ({ node: action.owner, action, file, platform, problem }));
      if (problems.length > 0) found.push(...joinLibraries(problems, () => file.path));
    }
  }
  const { names } = context.observation;
  for (const alike of groupsOf(found, ({ platform, file, problem }) =>
    [platform, names.path(file.path), problem.kind, problem.name].join('\0'),
  )) {
    for (const [{ label }, { node, action, file, platform, problem }] of context.nearestBelow(alike)) {
      const routes = routesTo(context, node, file, startBelowOwn(context, node));
      yield loadingFinding(context, problem, {
        check: 'exec-fit',
        label,
        verb: `runs, in ${node.label === label ? 'its' : `${node.label}'s`} ${action.mnemonic} action,`,
        file,
        path: names.path(realFile(file).path),
        platform,
        ...(routes.length > 0 &&
          describeRoute(
            context,
            likeliest(routes, (route) => route, 'exec'),
            node,
          )),
      });
    }
  }
}

/** The scenario already says that the builder has this interpreter, or a note of `host-leak` is all that helps. */
function isAccepted(context: CheckContext, problem: Problem, action: Action, script: BuildFile): boolean {
  const { cell } = context;
  if (problem.kind !== 'system' || problem.what !== 'interpreter') return false;
  if (isInsideAModule(context, action, script)) return true;
  const isRequired = cell.requires.some(({ program }) => program === lastSegment(problem.name));
  return isRequired || cell.allow.some(({ check }) => matchesGlob(check, 'host-leak'));
}
