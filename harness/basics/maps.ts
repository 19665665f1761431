/** A `Map` or a `WeakMap`. */
interface Table<Key, Value> {
  get(key: Key): Value | undefined;
  has(key: Key): boolean;
  set(key: Key, value: Value): unknown;
}

/** The value under `key`, which `make` gives the first time. */
export function getOrMake<Key, Value>(map: Table<Key, Value>, key: Key, make: () => Value): Value {
  const known = map.get(key);
  if (known !== undefined || map.has(key)) return known as Value;
  const made = make();
  map.set(key, made);
  return made;
}

/** `make`, called once for each key. The answers live as long as the function that this gives. */
export function remembering<Key, Value>(make: (key: Key) => Value): (key: Key) => Value {
  const known = new Map<Key, Value>();
  return (key) => getOrMake(known, key, () => make(key));
}

/** Adds `item`, and says whether it was not there yet. */
export function isNew<Item>(seen: Set<Item>, item: Item): boolean {
  return seen.size !== seen.add(item).size;
}
