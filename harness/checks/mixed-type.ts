import { isOwn } from '../analysis/provenance/routes.js';
import { choicesOf } from '../analysis/ranking/choices.js';
import { cite, constrainedBy, fits } from '../analysis/ranking/ranking.js';
import type { Raised, CheckContext } from '../analysis/check-context.js';

/** A type with candidates by exec and others by target leaves it to their order which tool a cross cell gets. */
export function* mixedType(context: CheckContext): Iterable<Raised> {
  const told = new Set<string>();
  for (const { use, ranking = [] } of choicesOf(context)) {
    const first = (side: string) =>
      ranking.filter(fits).find(({ candidate }) => constrainedBy(candidate) === side)?.candidate;
    const [byExec, byTarget] = [first('exec'), first('target')];
    if (!byExec || !byTarget || byExec.implementation === byTarget.implementation || told.has(use.type)) continue;
    told.add(use.type);
    const [exec, target] = [byExec, byTarget].map((each) => `${cite(each)} → ${each.implementation}`);
    const place = [byExec, byTarget].find(isOwn)?.place ?? ranking.find(({ won }) => won)?.candidate.place;
    yield {
      check: 'mixed-type',
      // What a ruleset registers is not its user's to split. A wrong choice is an error of another check.
      severity: [byExec, byTarget].some(({ registeredBy }) => registeredBy === 'dependency') ? 'note' : 'warning',
      label: null,
      summary: `${use.type} has toolchains by exec and others by target`,
      message: `${use.type} has two different matches, and their order decides: ${exec} by exec, and ${target} by target.`,
      details: [
        { name: 'by exec', value: exec! },
        { name: 'by target', value: target! },
      ],
      remedy: use.type.startsWith('//')
        ? 'Split it in two: one type for what actions run, constrained by exec only, and one for what is shipped, constrained by target only.'
        : 'If its files are shipped, the toolchains by target must be registered first; if actions run them, those by exec.',
      ...(place && { place }),
    };
  }
}
