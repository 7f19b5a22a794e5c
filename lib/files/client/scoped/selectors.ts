// Adds `:where([attribute])` to each part of a selector, but for what `:global()` and `:deep()` let out.
import parser, { type Node, type Pseudo, type Selector } from 'postcss-selector-parser'

/**
 * What the rule around a selector, its `&`, stands for: an element of the file, any element, or one that `:deep()`
 * has reached. The same says how far a selector has got as it is read from the left.
 */
export type Nesting = 'none' | 'own' | 'global' | 'deep'

/** The nodes that describe one element, such as `a.more:hover`, with the combinator before them. */
interface Compound {
  combinator: string
  readonly nodes: Node[]
}

export interface Scoped {
  readonly text: string
  readonly reach: Nesting
}

const PSEUDO_ELEMENT = /^(?:::|:(?:before|after|first-line|first-letter)$)/i

/** The `reach` of the result is the nesting of the rules inside this one. */
export function scopeSelectors (list: string, attribute: string, nesting: Nesting): Scoped {
  return new Scoper(`:where([${attribute}])`, nesting).list(parser().astSync(list).nodes, true)
}

class Scoper {
  constructor (private readonly mark: string, private readonly nesting: Nesting) {}

  /** `isWhole` is false for the list in an `:is()`. */
  list (selectors: Selector[], isWhole: boolean): Scoped {
    const all = selectors.flatMap(expand).map(selector => this.#selector(selector, isWhole))
    const reaches = new Set(all.map(({ reach }) => reach))

    // Where they differ, the rules inside reach the least.
    const reach = reaches.size === 1 ? all[0]!.reach : 'global'
    return { text: all.map(({ text }) => text).join(','), reach }
  }

  #selector (selector: Selector, isWhole: boolean): Scoped {
    // A nested selector with no `&` starts at the outer rule's element.
    const startsNested = isWhole && !contains(selector, node => node.type === 'nesting')
    let reach: Nesting = this.nesting === 'deep' || startsNested ? this.nesting : 'none'
    let text = ''

    for (const compound of compoundsOf(selector)) {
      const scoped: Scoped = reach === 'deep'
        ? { text: compound.combinator + plain(compound.nodes), reach }
        : this.#compound(compound, reach)

      text += scoped.text
      reach = reach === 'own' && scoped.reach === 'global' ? 'own' : scoped.reach
    }
    return { text, reach }
  }

  #compound ({ combinator, nodes }: Compound, reach: Nesting): Scoped {
    const deep = nodes.find(node => isPseudo(node, ':deep'))
    if (deep === undefined) {
      const own = this.#element(nodes)
      return { text: combinator + own.text, reach: own.reach }
    }

    const index = nodes.indexOf(deep)
    const inner = plain(deep.nodes[0]!.nodes).trim()
    const reached = inner + plain(nodes.slice(index + 1))

    if (index > 0) {
      const before = this.#element(nodes.slice(0, index))
      const anchor = reach === 'own' || before.reach !== 'global' ? '' : ` ${this.mark}`
      return { text: `${combinator}${before.text}${anchor} ${reached}`, reach: 'deep' }
    }

    // What it reaches must lie inside an element of the file.
    if (reach !== 'own') return { text: `${combinator}${this.mark} ${reached}`, reach: 'deep' }
    return { text: (/^[>+~]/.test(inner) ? ' ' : combinator) + reached, reach: 'deep' }
  }

  /** A compound with no `:deep()` of its own. */
  #element (nodes: Node[]): Scoped {
    if (nodes.some(({ type }) => type === 'nesting') && this.nesting !== 'none') {
      return { text: plain(nodes), reach: this.nesting }
    }

    const [first, ...others] = nodes
    if (first !== undefined && others.every(({ type }) => type === 'pseudo')) {
      if (isPseudo(first, ':global')) {
        return { text: plain(first.nodes[0]!.nodes).trim() + plain(others), reach: 'global' }
      }

      if (leadsOut(first, this.nesting)) {
        const { text, reach } = this.list(first.nodes, false)
        return { text: `${first.value}(${text})${plain(others)}`, reach }
      }
    }

    const end = nodes.findIndex(node => node.type === 'pseudo' && PSEUDO_ELEMENT.test(node.value))
    const cut = end === -1 ? nodes.length : end
    return { text: plain(nodes.slice(0, cut)) + this.mark + plain(nodes.slice(cut)), reach: 'own' }
  }
}

function compoundsOf ({ nodes }: Selector): Compound[] {
  const compounds: Compound[] = [{ combinator: '', nodes: [] }]

  for (const node of nodes) {
    if (node.type === 'combinator') compounds.push({ combinator: node.value, nodes: [] })
    else if (node.type !== 'comment') compounds.at(-1)!.nodes.push(node)
  }

  // A nested selector may start with a combinator, but none ends with one.
  if (compounds.at(-1)!.nodes.length === 0) throw new Error('A selector is empty, or ends with a combinator')
  return compounds.filter(compound => compound.nodes.length > 0)
}

/** One selector for each in the list of a `:global(a, b)` or `:deep(a, b)`. */
function expand (selector: Selector): Selector[] {
  const index = selector.nodes.findIndex(node => isEscape(node) && argumentsOf(node).length > 1)
  const list = selector.nodes[index]
  if (list === undefined || !isEscape(list)) return [selector]

  return list.nodes.flatMap((_, chosen) => {
    const copy = selector.clone()
    const pseudo = copy.nodes[index] as Pseudo
    pseudo.nodes = [pseudo.nodes[chosen]!]
    return expand(copy)
  })
}

/** The text of nodes that get no mark. A `:global()` or `:deep()` among them is what it holds. */
function plain (nodes: readonly Node[]): string {
  return nodes.map((node, index) => {
    if (node.type === 'combinator') return node.value
    if (node.type === 'comment') return ''
    if (node.type !== 'pseudo' || !contains(node, isEscape)) return String(node).trim()

    const list = argumentsOf(node).map(selector => plain(selector.nodes)).join(',')
    if (!isEscape(node)) return `${node.value}(${list})`

    const goesOn = index > 0 && nodes[index - 1]!.type !== 'combinator'
    return isPseudo(node, ':deep') && goesOn ? ` :is(${list})` : `:is(${list})`
  }).join('')
}

function argumentsOf (pseudo: Pseudo): Selector[] {
  if (pseudo.nodes.length > 0 && pseudo.nodes.every(({ nodes }) => nodes.length > 0)) return pseudo.nodes
  throw new Error(`\`${pseudo.value}\` needs a selector in brackets, as in \`${pseudo.value}(.name)\``)
}

/** An `:is()` or `:where()` whose selectors must each be scoped, since they say themselves how far they reach. */
function leadsOut (node: Node, nesting: Nesting): node is Pseudo {
  const isList = isPseudo(node, ':is') || isPseudo(node, ':where')
  return isList && contains(node, inner => isEscape(inner) || (inner.type === 'nesting' && nesting === 'global'))
}

function contains (node: Node, test: (node: Node) => boolean): boolean {
  return test(node) || ('nodes' in node && node.nodes.some(inner => contains(inner, test)))
}

function isEscape (node: Node): node is Named<':global' | ':deep'> {
  return isPseudo(node, ':global') || isPseudo(node, ':deep')
}

type Named<Name extends string> = Pseudo & { value: Name }

function isPseudo<Name extends string> (node: Node, name: Name): node is Named<Name> {
  return node.type === 'pseudo' && node.value.toLowerCase() === name
}
