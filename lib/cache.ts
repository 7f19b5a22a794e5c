// A map that cannot grow without end, for keys that users can choose.

export class BoundedMap<K, V> extends Map<K, V> {
  constructor (private readonly limit: number) {
    super()
  }

  /** When it is full, the oldest key goes. */
  override set (key: K, value: V): this {
    if (this.size >= this.limit && !this.has(key)) this.delete(this.keys().next().value as K)
    return super.set(key, value)
  }
}
