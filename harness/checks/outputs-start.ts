import type { CheckContext, Raised } from '../analysis/check-context.js';
import { loadingOf } from '../analysis/loading/cell.js';
import { loadingFinding } from '../analysis/loading/finding.js';
import { joinLibraries } from '../analysis/loading/problem.js';
import { doubtfulInputs, type DoubtfulInput } from '../analysis/loading/unbuilt.js';
import { describeRoute } from '../analysis/provenance/origin.js';
import { memberPath } from '../analysis/provenance/unreadable.js';
import { isNew } from '../basics/maps.js';
import { realFile } from '../model/actions.js';
import type { Analysed } from '../model/observation.js';

/** The second half of `target-fit`: a file of the right os and cpu must also start on its platform. */
export function* outputsStart(context: CheckContext): Iterable<Raised> {
  const { names, evidence, builds } = context.observation;
  for (const [target, problems] of loadingOf(context).problems) {
    // A program is in the runfiles both as itself and under its link's name.
    const told = new Set<string>();
    const joined = joinLibraries(problems, ({ file, platform }) => `${platform.name} ${realFile(file).path}`);
    for (const { file, kind, problem, platform, route } of joined) {
      const shown = problem.kind === 'label' || problem.kind === 'script' ? file : realFile(file);
      const path = memberPath(names.path(shown.path), kind, problem.members);
      if (!isNew(told, `${path} ${problem.name}`)) continue;
      yield loadingFinding(context, problem, {
        check: 'target-fit',
        label: target.label,
        verb: 'ships',
        file,
        path,
        platform: platform.name,
        ...(route?.toolchain
          ? describeRoute(context, route, target.node)
          : { place: evidence.rules.get(target.node)?.place }),
      });
    }
    if (context.setting.willBuild || builds.has(target)) continue;
    for (const doubt of doubtfulInputs(context, target)) yield packingWarning(context, target, doubt);
  }
}

function packingWarning({ observation }: CheckContext, { label, node }: Analysed, doubt: DoubtfulInput): Raised {
  const [path, output] = [doubt.input, doubt.output].map((file) => observation.names.path(file.path));
  const what = doubt.isImage ? 'image' : 'archive';
  const fact = `${path} is ${doubt.is}; the ${what} needs ${doubt.needs}`;
  const place = observation.evidence.rules.get(node)?.place;
  return {
    check: 'target-fit',
    severity: 'warning',
    label,
    summary: `${label} seems to pack a file for another platform into an ${what}`,
    message: `${label} makes the ${what} ${output} from a file that does not fit it: ${fact}. The ${what} was not built here, so this is not proven.`,
    details: [{ name: 'file', value: fact }],
    remedy: doubt.isImage
      ? 'Build what goes into the image under a transition to its Linux platform, or limit the image with target_compatible_with.'
      : 'Pick the file by the target platform, with `select` or a toolchain. If the action does not pack it, `allow` it by its path.',
    path,
    once: `packed ${path}`,
    ...(place && { place }),
  };
}
