import { closest } from '../../basics/suggest.js';
import type { Platform } from '../../platforms/platform.js';
import { checkCondition } from './conditions.js';
import { formatCount, LIMITS } from '../limits.js';
import type { KnownPlatforms } from './platforms.js';
import type { RawScenario } from '../schema/schema.js';
import type { Path, Source } from '../yaml/source.js';
import { matches, variablesOf, type Variables } from './variables.js';

export interface Combination {
  exec: Platform;
  target: Platform;
  /** Every further axis, sorted by name. */
  axes: Record<string, string>;
  variables: Variables;
  /** The `include` entry that made it, or else the matrix. */
  path: Path;
}

type Matrix = NonNullable<RawScenario['matrix']>;
type Row = { values: Map<string, string>; path: Path };

const SIDES = ['exec', 'target'];

/** The matrix's combinations, with `exclude` and then `include` applied as GitHub Actions applies them. */
export function combine(source: Source, matrix: Matrix, platforms: KnownPlatforms): Combination[] {
  const { exclude = [], include = [], ...written } = matrix;
  const found = new Map<string | undefined, Platform>();
  const spell = (axis: string, value: string, path: Path): string => {
    if (!SIDES.includes(axis)) return value;
    const platform = platforms.find(value, path);
    found.set(platform.name, platform);
    return platform.name;
  };
  const sidesOf = ({ values }: Row) => ({
    exec: found.get(values.get('exec')),
    target: found.get(values.get('target')),
  });

  const axes = new Map<string, string[]>();
  for (const [axis, typed] of Object.entries(written as Record<string, string[]>)) {
    const values = new Set<string>();
    for (const [index, text] of typed.entries()) {
      const path = ['matrix', axis, index];
      const before = source.mistakeCount;
      const value = spell(axis, text, path);
      if (values.has(value) && source.mistakeCount === before) {
        source.report(path, `"${axis}" has "${value}" twice.`, 'Remove one.');
      }
      values.add(value);
    }
    axes.set(axis, [...values]);
  }
  checkSize(
    source,
    (axes.size > 0 ? [...axes.values()].reduce((size, { length }) => size * length, 1) : 0) + include.length,
  );

  const product = multiply(axes).map((row) => ({ ...row, variables: variablesOf(row.values, sidesOf(row)) }));
  const sure = !source.isDamaged(['matrix']) && !platforms.unsure;
  const exclusions = exclude.filter((entry, index) => {
    const path = ['matrix', 'exclude', index];
    if (sure)
      checkCondition(
        source,
        path,
        entry,
        product.map(({ variables }) => variables),
        platforms.all,
      );
    return !source.isDamaged(path);
  });
  const originals: Row[] = product.filter(({ variables }) => !exclusions.some((entry) => matches(entry, variables)));

  const rows = [...originals];
  for (const [index, entry] of include.entries()) {
    const path = ['matrix', 'include', index];
    const values = Object.entries(entry as Record<string, string>).map(
      ([axis, value]) => [axis, spell(axis, value, [...path, axis])] as const,
    );
    const joined = originals.filter((row) =>
      values.every(([axis, value]) => !axes.has(axis) || row.values.get(axis) === value),
    );
    for (const row of joined) for (const [axis, value] of values) row.values.set(axis, value);
    if (joined.length === 0) rows.push({ values: new Map(values), path });
  }

  if (rows.length === 0 && sure) {
    if (axes.size > 0) source.report(['matrix', 'exclude'], '"exclude" leaves no cell.', 'Exclude less.');
    else source.report(['matrix'], 'The matrix has no cell.', 'Give it "exec" and "target", each a list of platforms.');
  }
  return rows.flatMap((row) => {
    const { exec, target } = sidesOf(row);
    if (!exec || !target) return reportMissingSides(source, row) ?? [];
    const further = [...row.values].filter(([axis]) => !SIDES.includes(axis)).sort(([a], [b]) => (a < b ? -1 : 1));
    return {
      exec,
      target,
      axes: Object.fromEntries(further),
      variables: variablesOf(row.values, { exec, target }),
      path: row.path,
    };
  });
}

function multiply(axes: Map<string, string[]>): Row[] {
  let rows: [string, string][][] = axes.size > 0 ? [[]] : [];
  for (const [axis, values] of axes) {
    rows = rows.flatMap((row) => values.map((value): [string, string][] => [...row, [axis, value]]));
  }
  return rows.map((row) => ({ values: new Map(row), path: ['matrix'] }));
}

function checkSize(source: Source, cells: number): void {
  if (cells <= LIMITS.cells && cells * source.size <= LIMITS.work) return;
  const message =
    cells > LIMITS.cells
      ? `The matrix has ${formatCount(cells)} combinations; the limit is ${formatCount(LIMITS.cells)}.`
      : `${formatCount(cells)} cells times the file's ${formatCount(source.size)} values is over the limit of ${formatCount(LIMITS.work)}.`;
  source.report(['matrix'], message, 'Split it into several scenarios, or list the cells that matter under "include".');
  throw source.toError();
}

function reportMissingSides(source: Source, { values, path }: Row): undefined {
  if (source.isDamaged(['matrix'])) return;
  for (const side of SIDES.filter((axis) => !values.has(axis))) {
    const misspelt = closest(side, values.keys());
    if (misspelt !== undefined)
      source.reportKey([...path, misspelt], `Unknown key "${misspelt}".`, `Did you mean "${side}"?`);
    else if (path.length === 1)
      source.report(path, `The matrix has no "${side}".`, `Add it, such as: ${side}: [ubuntu-x86_64, macos-arm64]`);
    else
      source.report(
        path,
        `This entry joins no combination, so it makes a cell, but it has no "${side}".`,
        `Add "${side}", or use values that the matrix has.`,
      );
  }
}
