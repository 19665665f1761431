import type { Cell } from '../../matrix/cell.js';
import { commonEnds } from './common-ends.js';

type Side = 'exec' | 'target';

/** A text for each platform, by its name. */
type Table = Map<string, string>;

/** Text as it stands, or a part that depends on one side's platform. */
type Piece = string | { side: Side; table: Table };

/** Finds `${{ }}` patterns, and collects the `vars` that they need. */
export class Patterns {
  /** By the variable's name. */
  readonly vars = new Map<string, Table>();

  /** One pattern that gives each cell its value, if there is one. `first` is the side to try first. */
  find(values: Map<Cell, string>, first: Side): string | undefined {
    const texts = new Set(values.values());
    if (texts.size === 1) return [...texts][0];
    // Filled in, it would still mean "unresolved", but nobody would read it so.
    if (texts.has('none')) return undefined;
    const second = first === 'exec' ? 'target' : 'exec';
    const pieces =
      byFields(values, [first]) ??
      byFields(values, [second]) ??
      byOneSide(values, first) ??
      byOneSide(values, second) ??
      byFields(values, [first, second]) ??
      byBothSides(values);
    return pieces
      ?.map((piece) => (typeof piece === 'string' ? piece : `\${{ ${piece.side}.${this.#nameFor(piece.table)} }}`))
      .join('');
  }

  /** Types share a variable wherever they spell the platforms alike. */
  #nameFor(table: Table): string {
    const fits = (known: Table): boolean =>
      [...table].some(([name]) => known.has(name)) &&
      [...table].every(([name, text]) => (known.get(name) ?? text) === text);
    const name =
      [...this.vars].find(([, known]) => fits(known))?.[0] ?? `dist${this.vars.size ? this.vars.size + 1 : ''}`;
    this.vars.set(name, new Map([...(this.vars.get(name) ?? []), ...table]));
    return name;
  }
}

/** With only what every platform has: `.name`, `.os` and `.cpu`. */
function byFields(values: Map<Cell, string>, sides: Side[]): Piece[] | undefined {
  const fields = sides.flatMap((side) => (['name', 'os', 'cpu'] as const).map((field) => ({ side, field })));
  const fill = (pattern: string, cell: Cell): string =>
    fields.reduce((text, { side, field }) => text.replaceAll(`\${{ ${side}.${field} }}`, cell[side][field]), pattern);
  for (const [sample, value] of values) {
    const pattern = fields.reduce(
      (text, { side, field }) => text.replaceAll(sample[side][field], `\${{ ${side}.${field} }}`),
      value,
    );
    if ([...values].every(([cell, text]) => fill(pattern, cell) === text)) return [pattern];
  }
  return undefined;
}

function byOneSide(values: Map<Cell, string>, side: Side): Piece[] | undefined {
  const whole: Table = new Map([...values].map(([cell, text]) => [cell[side].name, text]));
  if ([...values].some(([cell, text]) => whole.get(cell[side].name) !== text)) return undefined;
  const { before, middles, after } = commonEnds([...whole.values()]);
  if (middles.every((text) => text === '')) return [before];
  const table = new Map([...whole.keys()].map((name, index) => [name, middles[index]!]));
  return [before, { side, table }, after];
}

/** A cross compiler's name, such as `cc_linux_to_arm`: the target's part, between two parts of the exec platform's. */
function byBothSides(values: Map<Cell, string>): Piece[] | undefined {
  const [starts, middles, ends] = [new Map<Cell, string>(), new Map<Cell, string>(), new Map<Cell, string>()];
  for (const exec of new Set([...values.keys()].map((cell) => cell.exec.name))) {
    const row = [...values].filter(([cell]) => cell.exec.name === exec);
    const split = commonEnds(row.map(([, text]) => text));
    for (const [index, [cell]] of row.entries()) {
      starts.set(cell, split.before);
      middles.set(cell, split.middles[index]!);
      ends.set(cell, split.after);
    }
  }
  const middle = byOneSide(middles, 'target');
  return middle && [...byOneSide(starts, 'exec')!, ...middle, ...byOneSide(ends, 'exec')!];
}
