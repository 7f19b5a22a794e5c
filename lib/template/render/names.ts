// How the name of an attribute becomes that of a prop, a slot or a variable.
import type { Attribute } from '../../html/attribute.js'
import type { Variables } from './frame.js'

export function isVariableName (name: string): boolean {
  return /^[\p{L}_$][\p{L}\p{N}_$]*$/u.test(name)
}

/** One spelling for `max-rows`, `maxRows` and `MAX-ROWS`. */
export function nameKey (name: string): string {
  const lower = name.toLowerCase()
  return lower.includes('-') ? lower.replaceAll('-', '') : lower
}

/** The variables that an attribute gives: `max-rows` is `maxRows`, and `TITLE` is `title` too. */
export function variableNames ({ name, key }: Attribute): string[] {
  if (key === '__proto__') return []
  return key === name ? [camelCase(name)] : [camelCase(key), camelCase(name)]
}

export function assignAttributes (variables: Variables, attributes: readonly Attribute[]): Variables {
  for (const attribute of attributes) {
    for (const name of variableNames(attribute)) variables[name] = attribute.value
  }
  return variables
}

function camelCase (name: string): string {
  return name.includes('-') ? name.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase()) : name
}
