// Writes a value's type for people.
import { present, type Shape, type Signature, type Value } from './value.js'

/** A list may contain itself. */
const MAX_DEPTH = 3

export function describe (value: Value, depth = 0): string {
  const shapes = present(value)
  if (shapes.length === 0) return 'undefined'

  const isAnyString = shapes.some(shape => shape.kind === 'string' && shape.literal === undefined)
  const shown = shapes.filter(shape => !(isAnyString && shape.kind === 'string' && shape.literal !== undefined))
  return [...new Set(shown.map(shape => describeShape(shape, depth)))].join(' | ')
}

/** With the `undefined` that messages leave out, since it fits everywhere. */
export function describeFully (value: Value): string {
  const isOptional = present(value).length > 0 && present(value).length < value.length
  return isOptional ? `${describe(value)} | undefined` : describe(value)
}

export function describeSignature ({ parameters, result }: Signature): string {
  const list = parameters.map(({ name, value, isOptional }) => `${name}${isOptional ? '?' : ''}: ${describe(value)}`)
  return `(${list.join(', ')}) => ${describeFully(result())}`
}

function describeShape (shape: Shape, depth: number): string {
  switch (shape.kind) {
    case 'string': case 'number': return shape.literal === undefined ? shape.kind : JSON.stringify(shape.literal)
    case 'object': case 'function': return shape.label()
    case 'markup': return 'Markup'
    case 'list': {
      const item = depth < MAX_DEPTH ? describe(shape.item(), depth + 1) : '…'
      return / \| |=>/.test(item) && !item.endsWith('}') ? `(${item})[]` : `${item}[]`
    }
    default: return shape.kind
  }
}
