import { formatLocation } from '../basics/source-location.js';
import { printable } from '../render/text.js';
import type { CellReport } from '../report/model.js';

const MAX_FINDINGS = 20;

/** Why a cell's test fails: its errors, or why there is no verdict. */
export function failureMessage({ status, reason, findings, reproduce, rerun }: CellReport): string {
  if (status === 'error') return printable(`No verdict, because of the environment: ${reason}`);
  const errors = findings.filter(({ severity }) => severity === 'error');
  const blocks = errors
    .slice(0, MAX_FINDINGS)
    .map(({ check, message, place, remedy }) =>
      [`${check}: ${message}`, ...(place ? [`  where: ${formatLocation(place)}`] : []), `  remedy: ${remedy}`].join(
        '\n',
      ),
    );
  if (errors.length > MAX_FINDINGS) blocks.push(`… and ${errors.length - MAX_FINDINGS} more.`);
  return printable(
    [...blocks, `To reproduce: ${rerun}\nOr on this machine, with plain Bazel: ${reproduce}`].join('\n\n'),
  );
}
