// Finds `user?.banned` and `a&&b`. Nunjucks takes `user?` and `a&&b` for names, which have no value.
import type { TagHelpersError } from '../../support/errors.js'
import { notNunjucks, type Operator } from '../../template/parse/javascript-operators.js'
import type { Node } from '../../template/parse/nodes.js'
import type { Source } from '../../template/parse/source.js'
import { stringOf, walk } from '../../template/parse/tree.js'

const OPERATORS: Operator[] = ['&&', '??', '?.']

/** The errors have their places. */
export function misreadOperators ({ tree, source }: { tree: Node, source: Source }): TagHelpersError[] {
  const errors: TagHelpersError[] = []

  walk(tree, node => {
    const written = nameWithNextCharacter(node, source)
    const operator = OPERATORS.find(each => written.includes(each))
    if (operator === undefined) return

    const at = { lineno: node.lineno, colno: node.colno + written.indexOf(operator) }
    errors.push(source.errorAt(at, notNunjucks(operator)))
  })
  return errors
}

/** Whether a variable or a member has one of those operators in its name, so that it needs no other finding. */
export function isMisread (name: string): boolean {
  return /&&|\?\?|\?$/.test(name)
}

/** Empty for a node that is no such name. A member's name is a literal too, but has no quotes. */
function nameWithNextCharacter (node: Node, source: Source): string {
  const name = node.typename === 'Symbol' ? node.value : stringOf(node)
  if (name === undefined || !isMisread(name)) return ''

  const start = source.offsetOf(node)
  return source.text.startsWith(name, start) ? source.text.slice(start, start + name.length + 1) : ''
}
