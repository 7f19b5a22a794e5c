// Whether a value can be of a type. Templates do not narrow unions, so one member that fits is enough.
import { describe } from './describe.js'
import { memberOf } from './members.js'
import { isUnknown, present, type ObjectShape, type Shape, type Value } from './value.js'

/** Below this many levels anything fits, which also ends a type that contains itself. */
const MAX_DEPTH = 4

/** Why a value does not fit. */
export interface Mismatch {
  /** The way to the part that is wrong, such as `.address.zip`. Empty for the value itself. */
  readonly path: string
  /** Undefined for a property that is missing. */
  readonly given: Value | undefined
  readonly wanted: Value
}

export function mismatch (given: Value, wanted: Value, path = '', depth = 0): Mismatch | undefined {
  const shapes = present(given)
  const targets = present(wanted)
  if (shapes.length === 0 || targets.length === 0 || isUnknown(given) || isUnknown(wanted)) return undefined
  if (depth > MAX_DEPTH || shapes.some(shape => targets.some(({ key }) => key === shape.key))) return undefined

  let inner: Mismatch | undefined
  for (const shape of shapes) {
    for (const target of targets.filter(each => isOfKind(shape, each))) {
      const found = innerMismatch(shape, target, path, depth + 1)
      if (found === undefined) return undefined
      inner ??= found
    }
  }
  return inner ?? { path, given, wanted }
}

/** A sentence about `subject`, such as "The prop `product` of <x-price>". */
export function explain (subject: string, { path, given, wanted }: Mismatch): string {
  const part = path.replace(/^\./, '')
  if (given === undefined && part.startsWith('[].')) return `${subject} has items that lack \`${part.slice(3)}\`.`
  if (given === undefined) return `${subject} lacks \`${part}\`.`

  const types = `\`${describe(given)}\`, not \`${describe(wanted)}\``
  if (part === '') return `${subject} is ${types}.`
  return `${subject} has ${part === '[]' ? 'an item' : `a \`${part}\``} that is ${types}.`
}

function isOfKind (shape: Shape, target: Shape): boolean {
  if (target.kind === 'object') return shape.kind === 'object' || canStandFor(shape, target)
  if (shape.kind === 'markup') return target.kind === 'markup' || target.kind === 'string'
  // A template cannot tell a safe string from another.
  if (target.kind === 'markup') return shape.kind === 'string'
  if (shape.kind !== target.kind) return false

  return !('literal' in shape && 'literal' in target) || shape.literal === target.literal
}

/** As a list does for `Iterable<T>`, or a string for `{ length: number }`. */
function canStandFor (shape: Shape, target: ObjectShape): boolean {
  const required = requiredNames(target)
  if (required.length === 0) return target.item?.() !== undefined && (shape.kind === 'list' || shape.kind === 'string')
  return required.every(name => memberOf(shape, name) !== undefined)
}

function requiredNames (target: ObjectShape): string[] {
  return target.names().filter(name => target.member(name)?.isOptional !== true)
}

function innerMismatch (shape: Shape, target: Shape, path: string, depth: number): Mismatch | undefined {
  if (shape.kind === 'list' && target.kind === 'list') return mismatch(shape.item(), target.item(), `${path}[]`, depth)
  if (shape.kind !== 'object' || target.kind !== 'object') return undefined

  for (const name of target.names()) {
    const { value: wanted, isOptional } = target.member(name)!
    const given = memberOf(shape, name)?.value
    if (given === undefined && !isOptional) return { path: `${path}.${name}`, given, wanted }

    const found = given && mismatch(given, wanted, `${path}.${name}`, depth)
    if (found !== undefined) return found
  }
  return undefined
}
