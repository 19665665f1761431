import { isAlias, isMap, isScalar, isSeq, type ParsedNode, type YAMLMap } from 'yaml';
import { InputError } from '../../basics/errors.js';
import type { SourceLocation } from '../../basics/source-location.js';
import { formatCount, LIMITS } from '../limits.js';
import { Source, type SourceNode } from './source.js';
import { parseSyntax } from './syntax.js';

/** Reads YAML into values with positions, with aliases and merge keys expanded. */
export function readSource(text: string, file: string): Source {
  const { document, placeAt, mistakes } = parseSyntax(text, file);
  const anchors = new Map<string, SourceNode>();
  let size = 0;

  function count(place: SourceLocation, depth: number): void {
    if (++size <= LIMITS.values && depth <= LIMITS.nesting) return;
    const message =
      depth > LIMITS.nesting
        ? `Values are nested more than ${LIMITS.nesting} deep.`
        : `With its aliases expanded, the file holds more than ${formatCount(LIMITS.values)} values.`;
    throw new InputError([{ place, message, remedy: 'Nest fewer aliases and lists, or split the scenario.' }]);
  }

  function copy(node: SourceNode, place: SourceLocation, depth: number): SourceNode {
    count(place, depth);
    const { value } = node;
    if (Array.isArray(value)) return { ...node, value: value.map((item) => copy(item, place, depth + 1)) };
    if (!(value instanceof Map)) return { ...node };
    return { ...node, value: new Map([...value].map(([key, item]) => [key, copy(item, place, depth + 1)])) };
  }

  function read(node: ParsedNode | null, near: SourceLocation, depth: number): SourceNode {
    const place = node ? placeAt(node.range[0]) : near;
    count(place, depth);
    if (isAlias(node)) {
      const anchored = anchors.get(node.source);
      if (anchored) return { ...copy(anchored, place, depth), place };
      const message = `YAML reads *${node.source} as an alias, and no anchor &${node.source} is complete before it.`;
      mistakes.push({ place, message, remedy: `If it is a glob, quote it: "*${node.source}".` });
      return { value: `*${node.source}`, place, damaged: true };
    }
    const result: SourceNode = { value: null, place };
    if (isMap(node)) result.value = readMap(node, place, depth + 1);
    else if (isSeq(node)) result.value = node.items.map((item) => read(item as ParsedNode, place, depth + 1));
    else if (isScalar(node) && (node.source !== '' || node.type !== 'PLAIN')) result.value = node.source;
    if (typeof result.value === 'string' && result.value.includes('\uFFFD')) {
      mistakes.push({ place, message: 'This text is neither UTF-8 nor UTF-16.', remedy: 'Save the file as UTF-8.' });
    }
    if (isScalar(node) && node.type === 'PLAIN' && /^[“‘„].*[”’“]$/.test(node.source)) {
      mistakes.push({ place, message: 'To YAML, curly quotes are part of the text.', remedy: 'Use straight quotes.' });
      result.value = node.source.slice(1, -1);
    }
    if (node?.anchor) anchors.set(node.anchor, result);
    return result;
  }

  function readMap(map: YAMLMap.Parsed, near: SourceLocation, depth: number): Map<string, SourceNode> {
    const entries = new Map<string, SourceNode>();
    const merged: SourceNode[] = [];
    for (const pair of map.items) {
      const { value: key, place } = read(pair.key, near, depth);
      const node = { ...read(pair.value, place, depth), keyPlace: place };
      if (key === '<<') merged.push(...(Array.isArray(node.value) ? node.value : [node]));
      else if (typeof key !== 'string' || key === '__proto__') {
        mistakes.push({ place, message: 'This cannot be a key.', remedy: 'Use a name; quote it if it has brackets.' });
      } else if (entries.has(key)) {
        const message = `The key "${key}" is repeated; it is also on line ${entries.get(key)!.keyPlace!.line}.`;
        mistakes.push({ place, message, remedy: 'Merge the two, or remove one.' });
      } else entries.set(key, node);
    }
    for (const { value, place, damaged } of merged) {
      if (value instanceof Map) for (const [key, node] of value) entries.set(key, entries.get(key) ?? node);
      else if (!damaged)
        mistakes.push({ place, message: '<< merges only keys.', remedy: 'Give it an alias of a map.' });
    }
    return entries;
  }

  const root = read(document.contents, { file, line: 1, column: 1 }, 0);
  return new Source(root, size, mistakes);
}
