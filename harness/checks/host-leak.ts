import { groupsOf } from '../basics/group.js';
import { programsOf } from '../analysis/programs/programs.js';
import type { Raised, CheckContext } from '../analysis/check-context.js';

/** An action that runs a program from outside the build works only where that happens to be installed. */
export function* hostLeak(context: CheckContext): Iterable<Raised> {
  const leaks = [...programsOf(context)].flatMap(([{ owner, mnemonic }, { outside }]) => {
    return outside.map((leak) => ({ ...leak, node: owner, mnemonic }));
  });
  for (const alike of groupsOf(leaks, ({ program }) => program)) {
    for (const [{ label }, { program, wrapper, node, mnemonic }] of context.nearestBelow(alike)) {
      const how = program.includes('/') ? 'by its absolute path' : 'from PATH';
      const through = wrapper ? `, through ${context.observation.names.path(wrapper.path)}` : '';
      const place = context.observation.evidence.rules.get(node)?.place;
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
