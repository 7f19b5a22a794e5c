// The names of fields: `links[0].url`, and the path that it stands for.

/** Posted names of our own. Each value is the name of a row or a field. */
export const REMOVE = '_remove'
export const KEEP = '_keep'
/** Marks a number that the browser has written itself, with a point whatever the locale. */
export const PLAIN = '_plain'
/** Its value is a `SavedValue`, as JSON. */
export const SAVED = '_thSaved'
/** Its value is what the ids of the form start with. */
export const ID_PREFIX = '_thForm'

/**
 * For a control that shows only a part of its value, such as the month of a date. If it posts what it showed, the
 * value is the saved one. Else `before` and `after` complete what it posts.
 */
export type SavedValue = [name: string, shown: string, saved: string, before: string, after: string]

/** Splits `links[0].url` or `links[0][url]`, giving up after `limit` parts. `tags[]` ends in an empty part. */
export function splitName (name: string, limit = Infinity): string[] {
  const path: string[] = []
  let start = 0
  for (let index = 0; index <= name.length && path.length < limit; index++) {
    const char = name[index]
    if (char !== undefined && char !== '.' && char !== '[' && char !== ']') continue

    const isEmptyIndex = char === ']' && name[index - 1] === '['
    if (index > start || isEmptyIndex) path.push(name.slice(start, index))
    start = index + 1
  }
  return path
}

export function fieldName (group: string, key: string): string {
  return group === '' ? key : `${group}.${key}`
}

export function rowName (list: string, index: number | string): string {
  return `${list}[${index}]`
}

/** The one spelling of a name. */
export function normalName (name: string): string {
  let whole = ''
  for (const part of splitName(name)) {
    const isRow = whole !== '' && /^\d*$/.test(part)
    whole = isRow ? rowName(whole, part) : fieldName(whole, part)
  }
  return whole
}
