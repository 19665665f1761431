import { Answers } from './evidence.js';
import { Names } from './names.js';

/** An object, as its kind and its parts. Where an object is a part of another, `[index]` stands for it. */
type Row = [kind: string, ...parts: unknown[]];

const CLASSES: Record<string, { prototype: object }> = { Object, Answers, Names };
const KINDS = new Map(Object.entries(CLASSES).map(([kind, { prototype }]) => [prototype, kind]));

/** Observations with their evidence, as JSON. They share most of their parts, and their graph has cycles. */
export function serialise(root: object, mapText = (text: string): string => text): string {
  const indexes = new Map<object, number>([[root, 0]]);
  const part = (value: unknown): unknown => {
    if (typeof value === 'string') return mapText(value);
    if (value === undefined) return [];
    if (value === null || typeof value === 'boolean' || Number.isFinite(value)) return value;
    if (typeof value !== 'object') throw new TypeError(`An observation cannot hold ${String(value)}.`);
    if (!indexes.has(value)) indexes.set(value, indexes.size);
    return [indexes.get(value)];
  };
  const rows: Row[] = [];
  for (const object of indexes.keys()) {
    const [kind, parts] = partsOf(object);
    rows.push([kind, ...parts.map(part)]);
  }
  return JSON.stringify(rows);
}

function partsOf(object: object): [kind: string, parts: unknown[]] {
  if (Array.isArray(object)) return ['Array', object];
  if (object instanceof Set) return ['Set', [...object]];
  if (object instanceof Map) return ['Map', [...object].flat()];
  const kind = KINDS.get(Object.getPrototypeOf(object) as object);
  if (!kind) throw new TypeError(`An observation cannot hold a ${object.constructor.name}.`);
  return [kind, Object.entries(object).flat()];
}

export function deserialise(text: string): unknown {
  const rows = JSON.parse(text) as Row[];
  const objects = rows.map(([kind]): object => {
    if (kind === 'Array') return [];
    if (kind === 'Set' || kind === 'Map') return kind === 'Set' ? new Set() : new Map();
    return Object.create(CLASSES[kind]!.prototype) as object;
  });
  rows.forEach(([, ...written], index) => {
    const object = objects[index]!;
    const parts = written.map((part): unknown => (Array.isArray(part) ? objects[part[0] as number] : part));
    if (Array.isArray(object)) for (const part of parts) object.push(part);
    else if (object instanceof Set) for (const part of parts) object.add(part);
    else {
      for (let at = 0; at < parts.length; at += 2) {
        if (object instanceof Map) object.set(parts[at], parts[at + 1]);
        else (object as Record<string, unknown>)[parts[at] as string] = parts[at + 1];
      }
    }
  });
  return objects[0];
}
