/** The value under `key`, which `make` gives the first time. */
export function getOrMake<Key, Value>(map: Map<Key, Value>, key: Key, make: () => Value): Value {
  const known = map.get(key);
  if (known !== undefined || map.has(key)) return known as Value;
  const made = make();
  map.set(key, made);
  return made;
}

/** Adds `item`, and says whether it was not there yet. */
export function isNew<Item>(seen: Set<Item>, item: Item): boolean {
  return seen.size !== seen.add(item).size;
}
