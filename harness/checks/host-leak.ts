import { isNew } from '../basics/maps.js';
import { programsOf } from './programs/programs.js';
import type { Raised, Subject } from './subject.js';

/** An action that runs a program from outside the build works only where that happens to be installed. */
export function* hostLeak(subject: Subject): Iterable<Raised> {
  const told = new Set<string>();
  for (const [{ owner, mnemonic }, { outside }] of programsOf(subject)) {
    for (const { program, wrapper } of outside) {
      for (const { label } of subject.targetsAbove(owner)) {
        if (!isNew(told, `${label} ${program}`)) continue;
        const how = program.includes('/') ? 'by its absolute path' : 'from PATH';
        const through = wrapper ? `, through ${subject.seen.names.path(wrapper.path)}` : '';
        const place = subject.seen.evidence.rules.get(owner)?.place;
        yield {
          check: 'host-leak',
          severity: 'warning',
          label,
          summary: `${label} runs ${program} from outside the build`,
          message: `The ${mnemonic} action of ${owner.label} runs ${program} ${how}${through}, so it gets whichever the builder has.`,
          details: [{ name: 'run by', value: `the ${mnemonic} action of ${owner.label}${through}, ${how}` }],
          remedy:
            "Take it from a toolchain, and list it in the action's tools. If the builder's image pins it, `allow` it to say so.",
          path: program,
          ...(place && { place }),
        };
      }
    }
  }
}
