// The attributes by which scoped sheets reach an element: its own file's, and those of the files that use it first.
import { Tokenizer } from '../../../html/tokenizer.js'
import { getOrMake } from '../../../support/maps.js'
import { ScopedSource, type ScopedOutput, type StyleScope } from '../../../template/compile/style-scope.js'
import type { NodeList } from '../../../template/parse/nodes.js'
import { Source, type TagLocation } from '../../../template/parse/source.js'
import type { Render } from '../../../template/render/render.js'
import { intoFirstElement, type Insertion } from '../first-element.js'
import { markElements } from './elements.js'
import { findFirstElements } from './first.js'
import { HelperOutput, withAttributes } from './printed.js'

/** A component is compiled once for each scope that it is used in, so there is one object for each set of names. */
const scopes = new Map<string, Scope>()
/** The attributes that the elements of a tree have already. */
const ownNames = new WeakMap<NodeList, readonly string[]>()

export function scopeTemplate (tree: NodeList, names: readonly string[]): void {
  const scope = scopeOf(names)
  ownNames.set(tree, names)
  markElements(tree, scope)
}

export function scopeOf (names: readonly string[]): StyleScope {
  const sorted = [...new Set(names)].sort()
  return getOrMake(scopes, sorted.join(), () => new Scope(sorted))
}

class Scope implements StyleScope {
  readonly attributes: string
  readonly origin: ScopedSource = new ScopedSource(new Source('', ''), this)
  readonly #insertion: Insertion = { insert: (text, at) => this.#addMissing(text, at), comesLast: false }

  constructor (readonly names: readonly string[]) {
    this.attributes = printed(names)
  }

  markFirstIn (tree: NodeList): boolean {
    const found = findFirstElements(tree)
    if (found === undefined) return false

    const missing = printed(this.names.filter(name => !ownNames.get(tree)?.includes(name)))
    for (const { node, at } of found.written) node.value = node.value.slice(0, at) + missing + node.value.slice(at)
    for (const use of found.components) use.styleScope = scopeOf([...this.names, ...use.styleScope?.names ?? []])
    return true
  }

  markFirst (render: Render, location: TagLocation, text: string): string {
    return intoFirstElement(render, location, text, this.#insertion) ?? text
  }

  forHelper (render: Render, location: TagLocation): ScopedOutput {
    return new HelperOutput(render, location, this)
  }

  /** The element may come from a slot that the caller has written. `at` is the end of its name. */
  #addMissing (text: string, at: number): string {
    const tokenizer = new Tokenizer()
    tokenizer.feed(text, at)
    tokenizer.state = { mode: 'tag', element: '' }
    tokenizer.skipAttributes()

    const present = text.slice(at, tokenizer.offset)
    const missing = printed(this.names.filter(name => !present.includes(name)))
    return withAttributes(text, [at], missing)
  }
}

function printed (names: readonly string[]): string {
  return names.map(name => ` ${name}`).join('')
}
