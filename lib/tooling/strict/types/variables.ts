// A set of variables, such as the data of a render call, and whether it is all there is.
import { present, union, type Member, type Value } from './value.js'

export class Variables {
  readonly members = new Map<string, Member>()
  /** There may be others. */
  isOpen = false

  static from (values: Record<string, Value>): Variables {
    const variables = new Variables()
    for (const [name, value] of Object.entries(values)) variables.add(name, { value })
    return variables
  }

  static open (): Variables {
    return Object.assign(new Variables(), { isOpen: true })
  }

  /** A name that is there already may now have either value. */
  add (name: string, member: Member): void {
    const earlier = this.members.get(name)
    const value = earlier === undefined ? member.value : union([earlier.value, member.value])
    this.members.set(name, { ...member, ...earlier, value })
  }

  addAll (other: Variables): this {
    for (const [name, member] of other.members) this.add(name, member)
    this.isOpen ||= other.isOpen
    return this
  }

  /** Adds the properties of an object, as `...value` does. */
  spread (value: Value): this {
    for (const shape of present(value)) {
      if (shape.kind === 'unknown' || shape.kind === 'list' || shape.kind === 'function') this.isOpen = true
      if (shape.kind !== 'object') continue

      for (const name of shape.names()) this.add(name, shape.member(name)!)
      if (shape.rest?.() !== undefined || shape.item?.() !== undefined) this.isOpen = true
    }
    return this
  }
}
