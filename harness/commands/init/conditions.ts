import { groupsOf } from '../../basics/group.js';
import type { Cell } from '../../matrix/cell.js';

/** A `when`, or an entry of `exclude`: `cross`, or the values of axes. Empty: every cell. */
export type Condition = Record<string, boolean | string[]>;

/** A few conditions that between them match `cells`, and no other of `all`. */
export function conditionsFor(cells: Cell[], all: Cell[]): Condition[] {
  if (cells.length === 0) return [];
  const wanted = new Set(cells);
  const isExactly = (test: (cell: Cell) => boolean): boolean => all.every((cell) => test(cell) === wanted.has(cell));
  if (isExactly(() => true)) return [{}];
  const further = [...new Set(cells.flatMap(({ axes }) => Object.keys(axes)))];
  for (const axis of ['exec', 'target', ...further]) {
    const values = valuesOn(axis, cells);
    if (isExactly((cell) => values.includes(valueOn(axis, cell)!))) return [{ [axis]: values }];
  }
  const execs = valuesOn('exec', cells);
  for (const cross of [true, false]) {
    const isSo = ({ exec, target }: Cell): boolean => (exec.name !== target.name) === cross;
    if (isExactly(isSo)) return [{ cross }];
    if (execs.length > 1 && isExactly((cell) => isSo(cell) && execs.includes(cell.exec.name)))
      return [{ cross, exec: execs }];
  }
  // One axis at a time: its values that need the same conditions on the others share them.
  const axis = [...further, 'exec'].find(
    (each) => valuesOn(each, all).length > 1 && cells.every((cell) => valueOn(each, cell) !== undefined),
  );
  if (axis === undefined) return [{ exec: valuesOn('exec', cells), target: valuesOn('target', cells) }];
  const values = valuesOn(axis, cells);
  const slices = values.flatMap((value) => {
    const within = (some: Cell[]): Cell[] => some.filter((cell) => valueOn(axis, cell) === value);
    return conditionsFor(within(cells), within(all)).map((rest) => ({ value, rest }));
  });
  return groupsOf(slices, ({ rest }) => JSON.stringify(rest)).map((group) => {
    const isEveryValue = all.every((cell) => group.some(({ value }) => value === valueOn(axis, cell)));
    return isEveryValue ? group[0].rest : { [axis]: group.map(({ value }) => value), ...group[0].rest };
  });
}

export function valuesOn(axis: string, cells: Cell[]): string[] {
  return [...new Set(cells.flatMap((cell) => valueOn(axis, cell) ?? []))];
}

function valueOn(axis: string, cell: Cell): string | undefined {
  return axis === 'exec' || axis === 'target' ? cell[axis].name : cell.axes[axis];
}
