/** Such as `fail exec-fit ?shadowed`. */
export function verdictOf({ status, findings }) {
  const checks = (wanted) =>
    [...new Set(findings.filter(({ severity }) => severity === wanted).map(({ check }) => check))].sort();
  return [status, ...checks('error'), ...checks('warning').map((check) => `?${check}`)].join(' ');
}

export const wordsOf = (cells) =>
  cells.flatMap(({ findings }) => findings.map(({ message, remedy }) => `${message} ${remedy}`)).join('\n');
