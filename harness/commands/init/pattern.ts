import type { Cell } from '../../matrix/cell.js';
import type { Platform } from '../../platforms/platform.js';
import { substitute, variablesOf, type Variables } from '../../scenario/expand/variables.js';
import { commonEnds } from './common-ends.js';
import { variableNames, whatIsSpelt, wordsOf } from './variable-names.js';

type Side = 'exec' | 'target';

/** A text for each platform, by its name. */
type Table = Map<string, string>;

/** Text as it stands, or a part that depends on one side's platform. */
type Piece = string | { side: Side; table: Table };

/** One value of `vars`. */
export interface PlatformVariable {
  platform: string;
  name: string;
  text: string;
}

/** Finds `${{ }}` patterns, and collects the `vars` that they need. */
export class Patterns {
  /** Those that the scenario does not have yet. */
  readonly added: PlatformVariable[] = [];
  readonly #tables = new Map<string, Table>();
  /** The ruleset that each new variable is named after. Another ruleset does not use it. */
  readonly #rulesets = new Map<string, string | undefined>();

  /** The `vars` of `platforms` are used where they fit. */
  constructor(platforms: Platform[] = []) {
    for (const { name: platform, vars } of platforms) {
      for (const [name, text] of Object.entries(vars)) this.#set({ platform, name, text });
    }
  }

  /** One pattern that gives each cell its value of `type`, if there is one. `first` is the side to try first. */
  find(type: string, values: Map<Cell, string>, first: Side): string | undefined {
    const texts = new Set(values.values());
    if (texts.size === 1) return [...texts][0];
    // Filled in, it would still mean "unresolved", but nobody would read it so.
    if (texts.has('none')) return undefined;
    const second = first === 'exec' ? 'target' : 'exec';
    const pieces =
      this.#byVariables(type, values, [first]) ??
      this.#byVariables(type, values, [second]) ??
      byOneSide(values, first) ??
      byOneSide(values, second) ??
      this.#byVariables(type, values, [first, second]) ??
      byBothSides(values);
    return pieces
      ?.map((piece) =>
        typeof piece === 'string' ? piece : `\${{ ${piece.side}.${this.#nameFor(type, piece.table)} }}`,
      )
      .join('');
  }

  /** What a pattern gives in a cell. A variable with no value there stays as it is. */
  fill(pattern: string, cell: Cell): string {
    return substitute(pattern, this.#variablesOf(cell));
  }

  /** With only the variables that there are: axes, fields such as `.os`, and `vars`. */
  #byVariables(type: string, values: Map<Cell, string>, sides: Side[]): Piece[] | undefined {
    for (const [sample, value] of values) {
      const usable = [...this.#variablesOf(sample)]
        .filter(([name, text]) => text && (name in sample.axes || sides.some((side) => name.startsWith(`${side}.`))))
        .filter(([name]) => this.#serves(name.replace(/^\w+\./, ''), type))
        .sort(([, a], [, b]) => b.length - a.length);
      // The parts at odd places are variables, which a later one must not cut up.
      let parts = [value];
      for (const [name, text] of usable) {
        const cut = (part: string) =>
          part.split(text).flatMap((piece, at) => (at > 0 ? [`\${{ ${name} }}`, piece] : piece));
        parts = parts.flatMap((part, at) => (at % 2 === 0 ? cut(part) : part));
      }
      const pattern = parts.join('');
      if ([...values].every(([cell, text]) => this.fill(pattern, cell) === text)) return [pattern];
    }
    return undefined;
  }

  #variablesOf({ exec, target, axes }: Cell): Variables {
    const withVars = (platform: Platform): Platform => {
      const pairs = [...this.#tables].flatMap(([name, table]) =>
        table.has(platform.name) ? [[name, table.get(platform.name)!]] : [],
      );
      return { ...platform, vars: Object.fromEntries(pairs) };
    };
    return variablesOf(new Map(Object.entries(axes)), { exec: withVars(exec), target: withVars(target) });
  }

  /** A ruleset's types share a variable wherever they spell the platforms alike. */
  #nameFor(type: string, table: Table): string {
    const fits = (known: Table): boolean =>
      [...table].some(([name]) => known.has(name)) &&
      [...table].every(([name, text]) => (known.get(name) ?? text) === text);
    const names = variableNames(type, [...table.values()]);
    let name = [...this.#tables].find(([each, known]) => this.#serves(each, type) && fits(known))?.[0];
    while (name === undefined) name = [names.next().value as string].find((each) => !this.#tables.has(each));
    if (!this.#tables.has(name)) this.#rulesets.set(name, wordsOf(type)[0]);
    for (const [platform, text] of table) {
      if (!this.#tables.get(name)?.has(platform)) this.added.push({ platform, name, text });
      this.#set({ platform, name, text });
    }
    return name;
  }

  #serves(name: string, type: string): boolean {
    return !this.#rulesets.has(name) || this.#rulesets.get(name) === wordsOf(type)[0];
  }

  #set({ platform, name, text }: PlatformVariable): void {
    this.#tables.set(name, (this.#tables.get(name) ?? new Map<string, string>()).set(platform, text));
  }
}

function byOneSide(values: Map<Cell, string>, side: Side): Piece[] | undefined {
  const whole: Table = new Map([...values].map(([cell, text]) => [cell[side].name, text]));
  if ([...values].some(([cell, text]) => whole.get(cell[side].name) !== text)) return undefined;
  const { before, middles, after } = commonEnds([...whole.values()]);
  if (middles.every((text) => text === '')) return [before];
  if (whatIsSpelt(middles) === undefined) return undefined;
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
  const [start, middle, end] = [byOneSide(starts, 'exec'), byOneSide(middles, 'target'), byOneSide(ends, 'exec')];
  return start && middle && end && [...start, ...middle, ...end];
}
