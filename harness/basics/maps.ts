/** The value under `key`, which `make` gives the first time. */
export function getOrMake<Key, Value>(map: Map<Key, Value>, key: Key, make: () => Value): Value {
  if (!map.has(key)) map.set(key, make());
  return map.get(key)!;
}

/** Adds `item`, and says whether it was not there yet. */
export function isNew<Item>(seen: Set<Item>, item: Item): boolean {
  return seen.size !== seen.add(item).size;
}
