import type { Unchecked } from '../model/unchecked.js';

/** An entry of a cell's `unchecked`. */
export function describeUnchecked(item: Unchecked): string {
  switch (item.kind) {
    case 'build':
    case 'run':
      return `${item.kind} ${item.label}`;
    case 'expected-failure':
      return `build ${item.label ?? 'the targets'}, to see the expected ${item.check === '*' ? '' : `${item.check} `}failure`;
    case 'unknown':
      return `${item.check} ${item.subject}: ${item.reason}`;
    case 'host-files':
      return `build with ${item.repository}, which took its files from the machine that ran the simulation`;
  }
}
