import { matchesGlob } from '../basics/glob.js';
import { closure, type Node } from '../observation/graph.js';
import type { Analysed } from '../observation/observation.js';
import { sameMachine } from '../platforms/machine.js';
import type { Expectation } from '../scenario/expectation.js';
import type { Subject } from './subject.js';

/** The build targets that an entry of `expect` is about. */
export interface Scope {
  targets: Analysed[];
  /** None of them failed, so what is not found among them does not exist. */
  complete: boolean;
  /** For a finding about all of them. */
  label: string | null;
  /** Those of them that are or depend on `node`. */
  above(node: Node): Analysed[];
}

export function scopeOf(subject: Subject, { label: written }: Pick<Expectation, 'label'>): Scope {
  const { seen } = subject;
  const glob = written === undefined ? '*' : seen.names.spell(written);
  const all = seen.targets.filter(({ label }) => label === null || matchesGlob(glob, label));
  const targets = all.filter((target) => target.state === 'analysed');
  const complete = all.every(({ state }) => state !== 'failed') && (targets.length > 0 || all.length === 0);
  const label = !glob.includes('*') ? glob : all.length === 1 ? all[0]!.label : null;
  const members = new Set(targets);
  return { targets, complete, label, above: (node) => subject.targetsAbove(node).filter((each) => members.has(each)) };
}

/**
 * The targets below `targets` that an entry holds for. For `target`: they themselves, and each dependency that is no
 * tool and is built for the target's os and cpu. For `tools`: each dependency in an exec configuration.
 */
export function nodesFor(subject: Subject, targets: Analysed[], side: Expectation['for']): Node[] {
  const roots = new Set(targets.map(({ node }) => node));
  const { os, cpu } = subject.cell.target;
  return [...closure(roots)].filter((node) => {
    const { isTool, platform } = node.configuration ?? {};
    if (side === 'tools' || isTool) return side === 'tools' && isTool;
    const machine = platform === undefined ? undefined : subject.platform(platform).machine;
    return roots.has(node) || (machine !== undefined && sameMachine(machine, { os, cpu }));
  });
}
