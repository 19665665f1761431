import type { Finding } from '../model/finding.js';

export type Words = Pick<Finding, 'summary' | 'message' | 'details' | 'remedy'>;

/** What every problem says of itself, beside its facts. */
export type Subject = Pick<Finding, 'check' | 'label' | 'path'> & {
  /** There is no scenario, so a remedy names flags, or says how to get one. */
  inAudit?: boolean;
};

/** For each code, the words of its facts. Facts are plain data, so that no wording can ask Bazel or run a check. */
export type Rows = Record<string, (facts: never, subject: Subject) => Words>;

/** A row for each name that has a value. */
export function detailsOf(values: Record<string, string | undefined>): NonNullable<Words['details']> {
  return Object.entries(values).flatMap(([name, value]) => (value ? [{ name, value }] : []));
}

/** Follows a key, in words that are also shown where there may be no scenario, as by `test`, `finish` and `doctor`. */
export const IN_A_SCENARIO = 'in a scenario (`toolchain-matrix init` writes one)';

/** Follows a key that only a scenario has. */
export function inScenario({ inAudit }: Pick<Subject, 'inAudit'>): string {
  return inAudit ? IN_A_SCENARIO : 'in the scenario';
}

/** How to accept a problem, as a clause. */
export function allowIt({ inAudit, check, path }: Subject): string {
  return inAudit ? `pass \`--allow '${check}${path ? `:${path}` : ''}'\`` : `\`allow\` it${path ? ' by its path' : ''}`;
}

/** How to do without a cell, as a clause. */
export function dropCell({ inAudit }: Subject): string {
  return inAudit ? 'leave the cell out with --skip and its id' : '`exclude` the cell or expect it with `fails`';
}

export function installIt(program: string, subject: Subject): string {
  return `Install ${program}. To skip the cell where it is absent, list it under \`requires\`; or give the exec platform an \`image\` that has it, ${inScenario(subject)}.`;
}
