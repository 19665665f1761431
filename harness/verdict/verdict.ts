import { matchesGlob } from '../basics/glob.js';
import type { Finding } from '../model/finding.js';
import { matchesPath } from '../analysis/paths.js';
import type { Raised } from '../analysis/check-context.js';
import type { Allowance, FailsExpectation } from '../scenario/expectation.js';

export interface ExpectedFailure {
  /** A glob. Absent: any build target. */
  label?: string;
  fails: FailsExpectation;
}

export interface Rules {
  allow: Allowance[];
  fails: ExpectedFailure[];
  strict?: boolean;
}

/** Applies `--strict`, `allow`, the limits of simulation and `fails`, in that order. What they cover becomes a note. */
export function cover(raised: Raised[], rules: Rules): { findings: Finding[]; unmet: ExpectedFailure[] } {
  const unmet = new Set(rules.fails);
  const findings = raised.map(({ needsRealMachine, otherPaths = [], ...own }): Finding => {
    if (own.severity === 'note') return own;
    const finding = rules.strict ? { ...own, severity: 'error' as const } : own;
    const note = (coveredBy: Finding['coveredBy']): Finding => ({ ...finding, severity: 'note', coveredBy });
    const allowance = rules.allow.find((each) => allows(each, finding, otherPaths));
    if (allowance)
      return { ...note('allow'), details: [...(own.details ?? []), { name: 'allowed', value: allowance.reason }] };
    if (finding.severity !== 'error') return finding;
    if (needsRealMachine) {
      // On the real runner this may or may not be the expected failure.
      for (const entry of rules.fails) if (concerns(entry, finding)) unmet.delete(entry);
      return note('simulation');
    }
    const expected = rules.fails.filter((entry) => concerns(entry, finding) && matches(entry.fails, finding));
    for (const entry of expected) unmet.delete(entry);
    return expected.length > 0 ? note('fails') : finding;
  });
  return { findings, unmet: [...unmet] };
}

function allows({ check, label, path }: Allowance, finding: Finding, otherPaths: string[]): boolean {
  const paths = finding.path === undefined ? [] : [finding.path, ...otherPaths];
  return (
    matchesGlob(check, finding.check) &&
    (label === undefined || matchesGlob(label, finding.label ?? '')) &&
    (path === undefined || paths.some((each) => matchesPath(path, each)))
  );
}

export function concerns({ label }: ExpectedFailure, finding: Pick<Finding, 'label'>): boolean {
  return label === undefined || matchesGlob(label, finding.label ?? '');
}

function matches({ check, message }: FailsExpectation, finding: Finding): boolean {
  return matchesGlob(check, finding.check) && matchesGlob(message, finding.message);
}

/** The error for a `fails` that nothing met. `errors` are those that its label has instead. */
export function unmetFails({ label, fails }: ExpectedFailure, errors: Finding[] = []): Finding {
  const { check, message, place } = fails;
  const expected = `${check === '*' ? 'an error' : `a ${check} error`}${message === '*' ? '' : ` that matches ${JSON.stringify(message)}`}`;
  const who = label ?? 'The build';
  const other = errors.length > 0;
  return {
    check: 'fails',
    severity: 'error',
    label: label === undefined || label.includes('*') ? null : label,
    summary: `${who} ${other ? 'fails in another way than expected' : 'was expected to fail, and does not'}`,
    message: `${who} was expected to have ${expected}, and has ${other ? `only others: ${[...new Set(errors.map((each) => each.check))].join(', ')}` : 'none'}.`,
    remedy: other
      ? 'Fix the other error, or correct `fails`. Its `message` must match the whole text: put `*` around a part.'
      : 'If this cell must be refused, constrain its toolchains to refuse it. If it works now, remove `fails` or narrow its `when`.',
    place,
  };
}
