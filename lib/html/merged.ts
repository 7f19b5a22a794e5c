// Prints `{{ attrs.merge(class="a") }}`, which nearly every component has, without making the bag.
import { addClasses, addStyles, printNamed, type Attribute } from './attribute.js'
import { Attributes } from './attributes.js'

/** The text of `bag.merge(…)`. The defaults have the names of `names`, each once, and these `values`. */
export function printMerged (bag: Attributes, names: readonly Attribute[], values: unknown[]): string {
  const own = Attributes.list(bag)
  let text = ''

  for (let index = 0; index < names.length; index++) {
    const given = find(own, names[index]!.key)
    const isKept = given === undefined || given.value === undefined || given.value === null

    if (isKept) text = printNamed(text, names[index]!, values[index])
    else text = printNamed(text, given, merged(given, values[index]))
  }

  for (const attribute of own) {
    if (find(names, attribute.key) === undefined) text = printNamed(text, attribute, attribute.value)
  }
  return text
}

function merged ({ key, value }: Attribute, fallback: unknown): unknown {
  if (key === 'class') return addClasses(fallback, value)
  return key === 'style' ? addStyles(fallback, value) : value
}

function find (list: readonly Attribute[], key: string): Attribute | undefined {
  for (let index = 0; index < list.length; index++) {
    if (list[index]!.key === key) return list[index]
  }
  return undefined
}
