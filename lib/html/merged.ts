// Prints `{{ attrs.merge(class="a") }}`, which nearly every component has, without making the bag.
import { addClasses, addStyles, printNamed, type Attribute } from './attribute.js'
import { Attributes } from './attributes.js'
import { escapeAttribute } from './escape.js'

/** The text of `bag.merge(…)`. The defaults have the names of `names`, each once, and these `values`. */
export function printMerged (bag: Attributes, names: readonly Attribute[], values: unknown[]): string {
  const own = Attributes.list(bag)
  let text = ''
  let left = own.length

  for (let index = 0; index < names.length; index++) {
    const given = find(own, names[index]!.key)
    const isKept = given === undefined || given.value === undefined || given.value === null
    if (given !== undefined) left--

    if (isKept) text = printNamed(text, names[index]!, values[index])
    else text = printMergedValue(text, given, values[index])
  }

  for (let index = 0; index < own.length; index++) {
    const attribute = own[index]!
    const isPrinted = left < own.length && find(names, attribute.key) !== undefined
    if (!isPrinted) text = printNamed(text, attribute, attribute.value)
  }
  return text
}

function printMergedValue (text: string, given: Attribute, fallback: unknown): string {
  const { key, value, spelling } = given
  if (key === 'style') return printNamed(text, given, addStyles(fallback, value))
  if (key !== 'class') return printNamed(text, given, value)

  const areNames = typeof fallback === 'string' && typeof value === 'string' && fallback !== '' && value !== ''
  if (!areNames || spelling?.name !== given.name) return printNamed(text, given, addClasses(fallback, value))

  // Escaping the two apart spares V8 the joining of them.
  const start = text === '' ? spelling.opening : text + spelling.spacedOpening
  return start + escapeAttribute(fallback) + ' ' + escapeAttribute(value) + '"'
}

function find (list: readonly Attribute[], key: string): Attribute | undefined {
  for (let index = 0; index < list.length; index++) {
    if (list[index]!.key === key) return list[index]
  }
  return undefined
}
