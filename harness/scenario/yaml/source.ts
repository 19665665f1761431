import { InputError, type Diagnostic } from '../../basics/errors.js';
import type { SourceLocation } from '../../basics/source-location.js';

/** Keys and indexes from the top of the file. */
export type Path = readonly PropertyKey[];

/** A YAML value with its position. Every scalar is the text that was typed; `null` is a key with nothing after it. */
export interface SourceNode {
  value: string | null | SourceNode[] | Map<string, SourceNode>;
  place: SourceLocation;
  keyPlace?: SourceLocation;
  /** Something inside was wrong and has been set aside, so what seems to be missing here may not be. */
  damaged?: boolean;
  lostKeys?: string[];
}

/** One file's values and the mistakes found in it so far. */
export class Source {
  readonly #mistakes = new Map<string, Diagnostic>();

  constructor(
    readonly root: SourceNode,
    /** How many values it holds. */
    readonly size: number,
    mistakes: Diagnostic[],
  ) {
    for (const mistake of mistakes) this.add(mistake);
  }

  /** The nodes from the root down to `path`, or as far as it exists. */
  trail(path: Path): SourceNode[] {
    const nodes = [this.root];
    for (const step of path) {
      const { value } = nodes.at(-1)!;
      // One value may stand for a list of it.
      if (step === 0 && !Array.isArray(value)) continue;
      const child = Array.isArray(value) ? value[Number(step)] : value instanceof Map && value.get(String(step));
      if (!child) break;
      nodes.push(child);
    }
    return nodes;
  }

  node(path: Path): SourceNode {
    return this.trail(path).at(-1)!;
  }

  /** Where the entry at `path` starts: at its key, if it has one. */
  place(path: Path): SourceLocation {
    const { keyPlace, place } = this.node(path);
    return keyPlace ?? place;
  }

  /** Whether the value at `path`, or something in it, was wrong and has been set aside. */
  isDamaged(path: Path): boolean {
    const { value, lostKeys } = this.node(path.slice(0, -1));
    const key = path.at(-1);
    if (typeof key === 'string' && value instanceof Map && !value.has(key)) return lostKeys?.includes(key) === true;
    return this.node(path).damaged === true;
  }

  /** Notes a mistake in the value at `path`. */
  report(path: Path, message: string, remedy: string): void {
    const { value, place } = this.node(path);
    this.add({ place: typeof value === 'string' ? place : this.place(path), message, remedy });
  }

  reportKey(path: Path, message: string, remedy: string): void {
    this.add({ place: this.place(path), message, remedy });
  }

  /** A mistake that is met again, in another cell or through an alias, is kept once. */
  add(mistake: Diagnostic): void {
    const key = `${mistake.place.line}:${mistake.place.column}:${mistake.message}`;
    if (!this.#mistakes.has(key)) this.#mistakes.set(key, mistake);
  }

  get mistakeCount(): number {
    return this.#mistakes.size;
  }

  toError(): InputError {
    const byPosition = ({ place: a }: Diagnostic, { place: b }: Diagnostic): number =>
      (a.line ?? 0) - (b.line ?? 0) || (a.column ?? 0) - (b.column ?? 0);
    return new InputError([...this.#mistakes.values()].sort(byPosition));
  }
}

export function plainData({ value }: SourceNode): unknown {
  if (Array.isArray(value)) return value.map(plainData);
  if (value instanceof Map) return Object.fromEntries([...value].map(([key, node]) => [key, plainData(node)]));
  return value;
}
