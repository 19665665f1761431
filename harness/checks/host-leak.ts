import { groupsOf } from '../basics/group.js';
import { programsOf } from './programs/programs.js';
import type { Raised, Subject } from './subject.js';

/** An action that runs a program from outside the build works only where that happens to be installed. */
export function* hostLeak(subject: Subject): Iterable<Raised> {
  const leaks = [...programsOf(subject)].flatMap(([{ owner, mnemonic }, { outside }]) => {
    return outside.map((leak) => ({ ...leak, node: owner, mnemonic }));
  });
  for (const alike of groupsOf(leaks, ({ program }) => program)) {
    for (const [{ label }, { program, wrapper, node, mnemonic }] of subject.nearestBelow(alike)) {
      const how = program.includes('/') ? 'by its absolute path' : 'from PATH';
      const through = wrapper ? `, through ${subject.seen.names.path(wrapper.path)}` : '';
      const place = subject.seen.evidence.rules.get(node)?.place;
      yield {
        check: 'host-leak',
        severity: 'warning',
        label,
        summary: `${label} runs ${program} from outside the build`,
        message: `The ${mnemonic} action of ${node.label} runs ${program} ${how}${through}, so it gets whichever the builder has.`,
        details: [{ name: 'run by', value: `the ${mnemonic} action of ${node.label}${through}, ${how}` }],
        remedy:
          "Take it from a toolchain, and list it in the action's tools. If the builder's image pins it, `allow` it to say so.",
        path: program,
        ...(place && { place }),
      };
    }
  }
}
