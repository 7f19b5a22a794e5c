// The variables that a piece of template sees.
import { keyOf, widened, type Member } from '../types/value.js'
import type { Variables } from '../types/variables.js'

/**
 * What a name that is not found means. Where the names are `all` known, it is a fault. Where `most` are, it is one
 * only as a near miss of another. Where `some` are, it may be anything.
 */
export type Known = 'all' | 'most' | 'some'

const DOUBT: Known[] = ['all', 'most', 'some']

/** A `loop` lets `set` reach the variables around it. A `shared` scope is the same for the whole check. */
type Kind = 'shared' | 'template' | 'body' | 'loop'

export class Scope {
  readonly own = new Map<string, Member>()
  #known: Known = 'all'

  constructor (readonly parent: Scope | undefined, readonly kind: Kind, variables?: Variables) {
    for (const [name, member] of variables?.members ?? []) this.own.set(name, member)
    if (variables?.isOpen) this.#known = 'some'
  }

  get known (): Known {
    return leastOf(this.#known, this.parent?.known ?? 'all')
  }

  /** The scope of the template's top level, which its blocks and macros share. */
  get top (): Scope {
    return this.kind === 'template' || this.parent === undefined ? this : this.parent.top
  }

  doubt (known: Known): this {
    this.#known = leastOf(this.#known, known)
    return this
  }

  get (name: string): Member | undefined {
    return this.holderOf(name)?.own.get(name)
  }

  holderOf (name: string): Scope | undefined {
    return this.own.has(name) ? this : this.parent?.holderOf(name)
  }

  /** The scope that `set` writes this name to. */
  targetOf (name: string): Scope {
    const holder = this.kind === 'loop' ? this.holderOf(name) : undefined
    return holder === undefined || holder.kind === 'shared' ? this : holder
  }

  all (): Map<string, Member> {
    return new Map([...this.parent?.all() ?? [], ...this.own])
  }

  /** What an included template starts with: a copy, and a key that is the same for each copy with these types. */
  copy (more?: Variables): { scope: Scope, key: string } {
    const layers = this.#layers()
    const scope = new Scope(layers[0]?.parent, 'template').doubt(more?.isOpen ? 'some' : this.known)

    for (const members of [...layers.map(({ own }) => own), more?.members ?? []]) {
      for (const [name, member] of members) scope.own.set(name, { ...member, value: widened(member.value) })
    }
    return { scope, key: scope.key }
  }

  /** Of its own variables. */
  get key (): string {
    const keys = Array.from(this.own, ([name, { value, isUncached }]) => `${name}:${isUncached}:${keyOf(value)}`)
    return `${this.known} ${this.parent?.parent === undefined} ${keys.join()}`
  }

  /** From the outermost that is not shared. */
  #layers (): Scope[] {
    return this.kind === 'shared' ? [] : [...this.parent === undefined ? [] : this.parent.#layers(), this]
  }
}

function leastOf (a: Known, b: Known): Known {
  return DOUBT.indexOf(a) > DOUBT.indexOf(b) ? a : b
}
