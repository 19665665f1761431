import { isNew } from '../basics/maps.js';
import type { FoundBinary } from '../binaries/facts.js';
import { canJudge, misfit } from '../platforms/fit.js';
import { judgeItem } from '../analysis/provenance/item.js';
import { memberOf } from '../analysis/provenance/routes.js';
import { shippedFinding } from '../analysis/provenance/shipped-finding.js';
import { Shipped } from '../analysis/provenance/shipped.js';
import { memberPath, unreadableWarning } from '../analysis/provenance/unreadable.js';
import type { Deferred, Raised, CheckContext } from '../analysis/check-context.js';

const CHECK = 'target-fit';
/** Every native file that a target ships must run on the platform that it is meant for. */
export function* targetFit(context: CheckContext): Iterable<Raised | Deferred> {
  const { observation, cell } = context;
  const shipped = new Shipped(context);
  const moved = [...context.nodes].some(
    ({ configuration: own }) => own?.platform && !own.isTool && own.platform !== observation.targetPlatform,
  );
  for (const target of context.targets) {
    const { notable, waits } = shipped.filesOf(target);
    if (waits) yield { deferred: CHECK, label: target.label };
    const plainlyFits = ({ binary, image }: FoundBinary) =>
      !moved && !image && canJudge(cell.target) && !misfit(binary, cell.target);
    const doubtful = notable.filter(({ facts }) => facts.unreadable.length > 0 || !facts.binaries.every(plainlyFits));
    if (doubtful.length === 0 || shipped.shipsNothing(target)) continue;
    const told = new Set<string>();
    const holds = memberOf(target.ships);
    for (const each of doubtful) {
      const { real, facts } = each;
      const pathOf = (members: string[]) => memberPath(observation.names.path(real.path), facts.kind, members);
      const findings = facts.unreadable.map((fault) =>
        unreadableWarning(CHECK, target.label, pathOf(fault.members), fault),
      );
      for (const found of facts.binaries.filter((binary) => !plainlyFits(binary))) {
        const item = { ...each, target, found, packed: found.members.length > (facts.kind === 'folder' ? 1 : 0) };
        const judged = judgeItem(context, item, holds);
        if (judged.outcome !== 'fits') findings.push(shippedFinding(context, item, judged, pathOf(found.members)));
      }
      // A program is in the runfiles both as itself and under its link's name.
      yield* findings.filter(({ path }) => isNew(told, path!));
    }
  }
}
