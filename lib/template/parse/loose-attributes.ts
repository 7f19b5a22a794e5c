// Finds the expressions in attributes that are written apart from their tag, as in a macro that is printed in one.
import type { Node } from './nodes.js'
import { childrenOf, isIf, textOf } from './tree.js'

/** Each output that stands between `name="` and `"`. */
export function outputsInQuotes (root: Node): Set<Node> {
  const found = new Set<Node>()
  let isOpen = false

  function read (text: string): void {
    if (text.includes('"')) isOpen = endsInValue(text, isOpen)
  }

  /** For what does not print here, or may not. */
  function aside (node: Node, startsOpen: boolean): void {
    const wasOpen = isOpen
    isOpen = startsOpen
    for (const child of childrenOf(node)) visit(child)
    isOpen = wasOpen
  }

  function visit (node: Node): void {
    const text = textOf(node)
    if (text !== undefined) return read(text.value)
    if (node.typename === 'Macro' || node.typename === 'Set') return aside(node, false)

    if (isIf(node)) {
      if (node.else_) aside(node.else_, isOpen)
      return visit(node.body)
    }

    if (isOpen && node.typename === 'Output') found.add(node)
    for (const child of childrenOf(node)) visit(child)
  }

  visit(root)
  return found
}

/** Whether the last double quote of a text opens a value. */
function endsInValue (text: string, startsInValue: boolean): boolean {
  const pieces = text.split('"')
  let isOpen = startsInValue

  for (const piece of pieces.slice(0, -1)) isOpen = !isOpen && endsWithName(piece)
  return isOpen
}

/** As `a data-b=` does. */
function endsWithName (text: string): boolean {
  return text.endsWith('=') && /^[^\s"'<=>]=$/.test(text.slice(-2))
}
