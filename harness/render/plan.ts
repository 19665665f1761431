import type { Cell } from '../matrix/cell.js';

/** One id a line and nothing else, so that the list can be piped and counted. */
export function renderPlanText(cells: Cell[]): string {
  return cells.map(({ id }) => `${id}\n`).join('');
}

export function renderPlanJson(cells: Cell[]): string {
  const rows = cells.map(({ id, scenario, exec, target, axes }) => ({
    id,
    scenario,
    exec: exec.name,
    target: target.name,
    axes,
  }));
  return `${JSON.stringify({ cells: rows }, null, 2)}\n`;
}
