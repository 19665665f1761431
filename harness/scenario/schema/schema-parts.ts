import * as z from 'zod/mini';
import type { Form } from './forms.js';

/** What a schema takes beyond its zod type. The JSON Schema and the messages are made from these. */
export interface Hint {
  form?: Form;
  /** The form is checked once `${{ }}` is filled in. */
  templated?: boolean;
  /** Names that an editor offers. */
  offers?: 'platforms' | 'checks';
  /** One value may stand for a list of it. */
  list?: boolean;
  /** Text may stand for a map with only this key. */
  shorthand?: string;
  /** The key may be left with nothing after it. */
  blank?: boolean;
}

/** Descriptions, and the ids of the JSON Schema's definitions. */
export const metadata = z.registry<{ id?: string; description?: string }>();
export const hints = new WeakMap<object, Hint>();

export function hinted<T extends object>(schema: T, hint: Hint): T {
  hints.set(schema, { ...hints.get(schema), ...hint });
  return schema;
}

export function text(hint: Hint = {}): z.ZodMiniString<string> {
  const { form, templated } = hint;
  const fits = (value: string): boolean => !form || form.pattern.test(value) || (!!templated && value.includes('${{'));
  return hinted(z.string().check(z.refine(fits, { params: { form } })), hint);
}

/** A schema that takes more forms than it gives. */
type Loose<Output> = z.ZodMiniType<Output>;

export function loosely<T extends z.ZodMiniType>(
  widen: (value: unknown) => unknown,
  schema: T,
  hint: Hint,
): Loose<z.output<T>> {
  return hinted(z.pipe(z.transform(widen), schema as z.ZodMiniType<z.output<T>, unknown>), hint);
}

export function list<T extends z.ZodMiniType>(item: T, { atLeastOne = false } = {}): Loose<z.output<T>[]> {
  const items = atLeastOne ? z.array(item).check(z.minLength(1)) : z.array(item);
  const widen = (value: unknown): unknown => (value === null ? [] : Array.isArray(value) ? value : [value]);
  return loosely(widen, items, { list: true, blank: !atLeastOne });
}

export function orBlank<T extends z.ZodMiniType>(schema: T): Loose<z.output<T>> {
  return loosely((value) => value ?? {}, schema, { blank: true });
}

export function map<T extends z.ZodMiniType>(value: T): Loose<Record<string, z.output<T>>> {
  return orBlank(z.record(z.string(), value));
}

/** Like `z.strictObject`, but its issues carry the keys that it knows, for a suggestion. */
export function keys<T extends z.core.$ZodLooseShape>(shape: T): z.ZodMiniObject<T, z.core.$strict> {
  return z.strictObject(shape, { error: () => Object.keys(shape).join(' ') });
}

export function required<T extends z.ZodMiniType>(description: string, schema: T): T {
  metadata.add(schema as z.ZodMiniType, { description });
  return schema;
}

export function optional<T extends z.ZodMiniType>(description: string, schema: T): z.ZodMiniOptional<T> {
  return required(description, z.optional(schema));
}
