import type { Cell } from '../../matrix/cell.js';

/** A `when`, or an entry of `exclude`. Empty: every cell. */
export interface Condition {
  cross?: boolean;
  exec?: string[];
  target?: string[];
}

/** A few conditions that between them match `cells`, and no other of `all`. */
export function conditionsFor(cells: Cell[], all: Cell[]): Condition[] {
  const wanted = new Set(cells);
  const isExactly = (test: (cell: Cell) => boolean): boolean => all.every((cell) => test(cell) === wanted.has(cell));
  if (isExactly(() => true)) return [{}];
  for (const side of ['exec', 'target'] as const) {
    const names = namesOn(side, cells);
    if (isExactly((cell) => names.includes(cell[side].name))) return [{ [side]: names }];
  }
  for (const cross of [true, false]) {
    if (isExactly(({ exec, target }) => (exec.name !== target.name) === cross)) return [{ cross }];
  }

  const byTargets = new Map<string, { exec: string[]; target: string[] }>();
  for (const exec of namesOn('exec', cells)) {
    const row = cells.filter((cell) => cell.exec.name === exec);
    const target = namesOn('target', row);
    byTargets.set(target.join(), { exec: [...(byTargets.get(target.join())?.exec ?? []), exec], target });
  }
  return [...byTargets.values()];
}

export function namesOn(side: 'exec' | 'target', cells: Cell[]): string[] {
  return [...new Set(cells.map((cell) => cell[side].name))];
}
