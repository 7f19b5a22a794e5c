// Finds the variables that a piece of template may read from outside itself.
import type { MacroNode, Node, SymbolNode } from '../parse/nodes.js'
import { childrenOf, importNames, isHelper, isIf, isLoop, loopNames, setNames, stringOf } from '../parse/tree.js'

/** The names that have certainly been given a value. */
type Known = Set<string>

/** Each name with the first place where it is read before it is certain to be set. */
export function freeNames (root: Node): Map<string, SymbolNode> {
  const free = new Map<string, SymbolNode>()

  function visit (node: Node | null | undefined, known: Known): void {
    if (node === null || node === undefined) return

    if (node.typename === 'Symbol') {
      if (!known.has(node.value) && !free.has(node.value)) free.set(node.value, node)
    } else if (isIf(node)) {
      visit(node.cond, known)
      const [first, second] = [within(node.body, known), within(node.else_, known)]
      for (const name of first) if (second.has(name)) known.add(name)
    } else if (isLoop(node)) {
      visit(node.arr, known)
      within(node.body, known, namesBoundBy(node))
      within(node.else_, known)
    } else if (node.typename === 'Macro' || node.typename === 'Caller') {
      known.add(node.name.value)
      within(node.body, known, namesBoundBy(node))
    } else if (isHelper(node)) {
      visit(node.attributes, known)
      within(node.body, known, namesBoundBy(node))
    } else if (node.typename === 'Case' || node.typename === 'Block') {
      for (const part of readParts(node)) within(part, known)
    } else {
      for (const part of readParts(node)) visit(part, known)
      for (const name of namesGivenBy(node)) known.add(name)
    }
  }

  /** Visits what may not run, or has a scope of its own. Gives what is known at its end. */
  function within (node: Node | null | undefined, outer: Known, own: string[] = []): Known {
    const known = new Set([...outer, ...own])
    visit(node, known)
    return known
  }

  visit(root, new Set())
  return free
}

/** The names that a `set`, a macro or an import gives a value. */
export function namesGivenBy (node: Node): string[] {
  switch (node.typename) {
    case 'Set': return setNames(node)
    case 'Macro': return [node.name.value]
    case 'Import': return [node.target.value]
    case 'FromImport': return importNames(node).map(([, alias]) => alias)
    default: return []
  }
}

/** The names that a loop, a macro or the fill of a slot gives to its own body. */
export function namesBoundBy (node: Node): string[] {
  if (isLoop(node)) return ['loop', ...loopNames(node)]
  if (node.typename === 'Macro' || node.typename === 'Caller') return ['caller', ...parametersOf(node)]
  return isHelper(node) ? letNames(node.attributes.children) : []
}

/** The nodes below one, but for the symbols that are no variables, such as the name of a filter. */
function readParts (node: Node): Array<Node | null | undefined> {
  switch (node.typename) {
    case 'Set': return [node.value, node.body]
    case 'Filter': return [node.args]
    case 'Pair': return [node.value]
    case 'Block': return [node.body]
    case 'Is': return [node.left, node.right.typename === 'FunCall' ? node.right.args : undefined]
    case 'Import':
    case 'FromImport': return [node.template]
    default: return childrenOf(node)
  }
}

function parametersOf ({ args }: MacroNode): string[] {
  const names = args.children.flatMap((arg): Node[] => {
    return arg.typename === 'KeywordArgs' ? arg.children.map(({ key }) => key) : [arg]
  })
  return names.flatMap(name => name.typename === 'Symbol' ? name.value : [])
}

/** The parameters of a slot's fill. */
function letNames (attributes: Node[]): string[] {
  const given = attributes.find(each => each.typename === 'Attribute' && each.name === 'let')
  return given?.typename === 'Attribute' ? stringOf(given.value)?.split(/[\s,]+/) ?? [] : []
}
