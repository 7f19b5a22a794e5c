// Turns a body, flat or nested, into one tree of what was posted, within the limits.
import type { Limits } from './field.js'
import { ID_PREFIX, KEEP, normalName, PLAIN, REMOVE, SAVED, splitName, type SavedValue } from './names.js'

/** A name may have both values and names below it, as in `a=1&a.b=2`. The schema decides which count. */
export interface Posted {
  values: unknown[]
  children?: Map<string, Posted>
  /** The object or list that a JSON body had here. */
  whole?: object
}

export interface Post {
  root: Posted
  removed: Set<string>
  kept: Set<string>
  plain: Set<string>
  saved: Map<string, SavedValue>
}

/** No date or time needs more to be complete. */
const LONGEST_COMPLETION = 40

export class LimitPassed extends Error {
  /** `list` is given where the limit is the schema's. */
  constructor (readonly limit: keyof Limits, readonly list?: { name: string, maxItems: number }) {
    super(limit)
  }
}

/** False for what a multipart parser may leave in a body, such as a buffer or a stream. */
export function isPlainObject (value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return false
  const prototype = Object.getPrototypeOf(value) as object | null
  return prototype === null || Object.getPrototypeOf(prototype) === null
}

/** Whether one of a post's sets has a name. A group may have digits for keys, and then `a.1` and `a[1]` are one. */
export function isMarked (marked: Set<string>, name: string): boolean {
  return marked.size > 0 && marked.has(/\.\d/.test(name) ? normalName(name) : name)
}

export function isIndex (key: string): boolean {
  return /^\d+$/.test(key)
}

/** Reads `[name, value]` pairs, in which a name may come again. Throws `LimitPassed`. */
export function readPost (pairs: Iterable<[string, unknown]>, limits: Limits): Post {
  const saved = new Map<string, SavedValue>()
  const post: Post = { root: { values: [] }, removed: new Set(), kept: new Set(), plain: new Set(), saved }
  const marks = new Map([[REMOVE, post.removed], [KEEP, post.kept], [PLAIN, post.plain]])
  const reader = new Reader(limits)

  for (const [name, value] of pairs) {
    const marked = marks.get(name)
    if (marked !== undefined) {
      for (const text of textsIn(value)) marked.add(normalName(text))
    } else if (name === SAVED) {
      for (const each of textsIn(value).flatMap(parseSaved)) saved.set(normalName(each[0]), each)
    } else if (name !== ID_PREFIX) {
      reader.add(post.root, name, value, 0)
    }

    if ((marked ?? saved).size > limits.fields) throw new LimitPassed('fields')
  }

  // A row of unticked boxes posts nothing else.
  for (const name of post.kept) reader.find(post.root, name, 0)
  for (const each of saved.values()) restore(post.root, each)
  return post
}

function textsIn (value: unknown): string[] {
  return [value].flat().filter(each => typeof each === 'string')
}

/** A list of one, or of none if the text is no such value. */
function parseSaved (text: string): SavedValue[] {
  try {
    const parsed: unknown = JSON.parse(text)
    const isRight = Array.isArray(parsed) && parsed.length === 5 && parsed.every(each => typeof each === 'string')
    return isRight ? [parsed as SavedValue] : []
  } catch {
    return []
  }
}

function restore (root: Posted, [name, shown, saved, before, after]: SavedValue): void {
  const node = splitName(name).reduce<Posted | undefined>((at, key) => at?.children?.get(key), root)
  const value = node?.values[0]
  if (node === undefined || typeof value !== 'string' || value === '') return

  if (value === shown) node.values[0] = saved
  else if (before.length + after.length <= LONGEST_COMPLETION) node.values[0] = before + value + after
}

class Reader {
  #fields = 0

  constructor (private readonly limits: Limits) {}

  add (parent: Posted, name: string, value: unknown, depth: number): void {
    this.#fill(...this.find(parent, name, depth), value)
  }

  /** Gives the node of a name, which it makes if need be, and its depth. */
  find (parent: Posted, name: string, depth: number): [Posted, number] {
    const path = splitName(name, this.limits.depth + 2)
    if (path.at(-1) === '') path.pop()
    // An empty name is a level too, or what lies below it would escape the limits.
    if (path.length === 0) path.push('')
    if (depth + path.length > this.limits.depth) throw new LimitPassed('depth')
    let node = parent
    for (const key of path) node = this.#child(node, key)
    return [node, depth + path.length]
  }

  #fill (node: Posted, depth: number, value: unknown): void {
    if (Array.isArray(value)) {
      if (value.length > this.limits.rows) throw new LimitPassed('rows')
      node.whole = value
      if (value.length === 0) this.#count()
      const nested = value.some(item => Array.isArray(item) || isPlainObject(item))
      for (const [index, item] of value.entries()) {
        if (nested) this.add(node, String(index), item, depth)
        else this.#fill(node, depth, item)
      }
    } else if (isPlainObject(value)) {
      node.whole = value
      const keys = Object.keys(value)
      if (keys.length === 0) this.#count()
      for (const key of keys) this.add(node, key, value[key], depth)
    } else {
      this.#count()
      node.values.push(value)
      if (node.values.length > this.limits.rows) throw new LimitPassed('rows')
    }
  }

  #child (node: Posted, key: string): Posted {
    node.children ??= new Map<string, Posted>()
    const { children } = node

    let child = children.get(key)
    if (child === undefined) {
      if (children.size >= this.limits.rows && isIndex(key)) throw new LimitPassed('rows')
      child = { values: [] }
      children.set(key, child)
    }
    return child
  }

  #count (): void {
    this.#fields++
    if (this.#fields > this.limits.fields) throw new LimitPassed('fields')
  }
}
