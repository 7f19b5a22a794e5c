// Maps that fill as they are asked. Where users can choose the keys, use a bounded map of toad-cache.

interface MapLike<Key, Value> {
  get (key: Key): Value | undefined
  set (key: Key, value: Value): unknown
}

/** The value of a key. The first call for that key makes it and keeps it. */
export function getOrMake<Key, Value> (map: MapLike<Key, Value>, key: Key, make: () => NoInfer<Value>): Value {
  const known = map.get(key)
  if (known !== undefined) return known

  const made = make()
  map.set(key, made)
  return made
}
