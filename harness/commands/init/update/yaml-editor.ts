import { isCollection, isMap, isPair, isScalar, isSeq, parseDocument, type Node, type Pair } from 'yaml';
import { asItem, flow, indented, type FlowValue } from '../yaml-text.js';

export type YamlPath = (string | number)[];

type Item = Node | Pair<Node, Node | null>;

/** The place is not written out in the file: it comes from an alias, or one value stands for a list. */
export class NotEditableError extends Error {}

/** Changes YAML by splicing its text. The library's own writer would lay out the whole file anew. */
export class YamlEditor {
  constructor(public text: string) {}

  nodeAt(path: YamlPath): unknown {
    const document = parseDocument(this.text, { schema: 'failsafe' });
    return path.length === 0 ? document.contents : document.getIn(path, true);
  }

  /** Gives a scalar or an alias another value, in the quotes that it had. */
  replace(path: YamlPath, value: string | boolean): void {
    const node = this.nodeAt(path) as Node;
    const isSingle = isScalar(node) && node.type === 'QUOTE_SINGLE';
    const text = isSingle ? `'${String(value).replaceAll("'", "''")}'` : flow(value);
    this.#splice(node.range![0], endOf(node, this.text), text);
  }

  /** Removes a pair or an item. Comments in it stay, on lines of their own. */
  remove(path: YamlPath): void {
    const { items, flow: isFlow } = this.#collectionAt(path.slice(0, -1));
    const key = path.at(-1);
    const index = typeof key === 'number' ? key : items.findIndex((item) => isPair(item) && String(item.key) === key);
    const [previous, item, next] = [items[index - 1], items[index]!, items[index + 1]];
    const [start, end] = [startOf(item), endOf(item, this.text)];
    if (isFlow) {
      if (next) return this.#splice(start, startOf(next), '');
      return this.#splice(previous ? endOf(previous, this.text) : start, end, '');
    }
    const from = this.#lineStart(typeof key === 'number' ? this.#dashOf(item) : start);
    const lead = this.text.slice(from, start);
    // The first key of a list's item leaves its dash to the next.
    const passesDash = typeof key === 'string' && lead.trim() !== '' && next !== undefined;
    const to = passesDash ? startOf(next) : this.#lineEnd(end);
    const comments =
      this.text
        .slice(from, to)
        .replace(/"(\\.|[^"\\])*"|'[^']*'/g, '')
        .match(/(?<=^|\s)#.*/g) ?? [];
    const kept = comments.map((comment) => `${/^ */.exec(lead)![0]}${comment}\n`).join('');
    this.#splice(from, to, kept + (passesDash ? lead : ''));
  }

  /** Adds an item to a list, which is made if need be. `lines` is its block style. */
  push(path: YamlPath, value: FlowValue, lines = [flow(value)]): void {
    if (this.#isAbsent(path)) return this.set(path, [value], asItem(lines));
    if (!isSeq(this.nodeAt(path))) throw new NotEditableError(path.join('.'));
    this.#append(path, flow(value), asItem(lines));
  }

  /** Adds a key to a map, which is made if need be. `lines` is the value's block style, if it should have one. */
  set(path: YamlPath, value: FlowValue, lines?: string[]): void {
    const [parent, key] = [path.slice(0, -1), String(path.at(-1))];
    const inline = `${flow(key)}: ${flow(value)}`;
    const block = lines ? [`${flow(key)}:`, ...indented(lines)] : [inline];
    if (parent.length > 0 && this.#isAbsent(parent)) {
      return this.set(parent, { [key]: value }, parent.length === 1 ? block : undefined);
    }
    const map = this.nodeAt(parent);
    if (!isMap(map)) throw new NotEditableError(parent.join('.'));
    const blank = map.items.find((pair) => String(pair.key) === key) as Pair<Node, null> | undefined;
    if (!blank) return this.#append(parent, inline, parent.length === 0 ? ['', ...block] : block);
    const colon = this.text.indexOf(':', blank.key.range![1]) + 1;
    if (map.flow || !lines) return this.#splice(colon, colon, ` ${flow(value)}`);
    this.#insertLines(colon, startOf(blank), indented(lines));
  }

  /** Missing, or a key with nothing after it. */
  #isAbsent(path: YamlPath): boolean {
    const node = this.nodeAt(path);
    return !node || (isScalar(node) && node.source === '');
  }

  #append(path: YamlPath, inline: string, block: string[]): void {
    const { items, flow: isFlow, range } = this.#collectionAt(path);
    const last = items.at(-1);
    const end = last ? endOf(last, this.text) : range![0] + 1;
    if (isFlow) this.#splice(end, end, last ? `, ${inline}` : inline);
    else this.#insertLines(end, isPair(last) ? startOf(last) : this.#dashOf(last!), block);
  }

  /** Below the line of `after`, indented to the column of `like`. */
  #insertLines(after: number, like: number, lines: string[]): void {
    if (!this.text.endsWith('\n')) this.text += '\n';
    const margin = ' '.repeat(like - this.#lineStart(like));
    const at = this.#lineEnd(after);
    this.#splice(at, at, lines.map((line) => `${line && margin}${line}\n`).join(''));
  }

  #collectionAt(path: YamlPath): { items: Item[]; flow?: boolean; range?: Node['range'] } {
    const node = this.nodeAt(path);
    if (!isCollection(node)) throw new NotEditableError(path.join('.'));
    return node as { items: Item[] };
  }

  #dashOf(item: Item): number {
    return [...this.text.slice(0, startOf(item)).matchAll(/(?<=^ *)-(?=\s|$)/gm)].at(-1)!.index;
  }

  #lineStart(offset: number): number {
    return offset === 0 ? 0 : this.text.lastIndexOf('\n', offset - 1) + 1;
  }

  #lineEnd(offset: number): number {
    return this.text.indexOf('\n', offset) + 1 || this.text.length;
  }

  #splice(from: number, to: number, text: string): void {
    this.text = this.text.slice(0, from) + text + this.text.slice(to);
  }
}

function startOf(item: Item): number {
  return (isPair(item) ? item.key : item).range![0];
}

/** Where its last value ends. The library's range of a block also takes the line breaks and comments after it. */
function endOf(item: Item, text: string): number {
  if (isPair(item)) return endOf(item.value ?? item.key, text);
  if (isCollection(item) && !item.flow) return endOf(item.items.at(-1) as Item, text);
  return text.slice(0, item.range![1]).trimEnd().length;
}
