// The scopes of a running template. They have the shape of Nunjucks's own, since extensions
// and templates that Nunjucks compiled are handed them, and hand us theirs.
import type { Context } from './context.js'

export type Variables = Record<string, unknown>

/** Makes objects that inherit no names. Unlike those of `Object.create(null)`, V8 keeps them in its fast form. */
export const Names = function () {} as unknown as new <Value = unknown>() => Record<string, Value>
Names.prototype = Object.create(null) as object

export class Frame {
  variables = new Names()
  topLevel = false

  constructor (public parent?: Frame, public isolateWrites = false) {}

  get (name: string): unknown {
    return this.variables[name] ?? null
  }

  lookup (name: string): unknown {
    return findIn(this, name)?.variables[name]
  }

  set (name: string, value: unknown, resolveUp = false): void {
    const [first = '', member] = name.split('.')
    const holder = resolveUp ? holderOf(this, first) : undefined
    const { variables } = holder ?? this

    if (member === undefined) {
      variables[first] = value
    } else {
      variables[first] ||= {}
      Object.assign(variables[first] as object, { [member]: value })
    }
  }

  resolve (name: string, forWrite = false): Frame | undefined {
    return forWrite ? holderOf(this, name) : findIn(this, name)
  }

  push (isolateWrites = false): Frame {
    return new Frame(this, isolateWrites)
  }

  pop (): Frame | undefined {
    return this.parent
  }
}

export function lookup (frame: Frame, context: Context, name: string): unknown {
  for (let at: Frame | undefined = frame; at !== undefined; at = at.parent) {
    const value = at.variables[name]
    if (value !== undefined) return value
  }
  return context.lookup(name)
}

/** `{% set %}` in a frame. */
export function assign (frame: Frame, context: Context, name: string, value: unknown): void {
  const holder = holderOf(frame, name) ?? frame
  holder.variables[name] = value
  if (!frame.topLevel) return

  context.setVariable(name, value)
  if (!name.startsWith('_')) context.addExport(name)
}

/** `{% set %}` in a loop that has no frame: true if a frame around it had the name, and took the value. */
export function reassign (frame: Frame, name: string, value: unknown): boolean {
  const holder = findIn(frame, name)
  if (holder !== undefined) holder.variables[name] = value
  return holder !== undefined
}

/** A frame with no parent that holds what `frame` sees now, and over that the values of `extra`. */
export function snapshot (frame: Frame | undefined, extra?: Variables): Frame {
  const copy = new Frame(undefined, true)
  const { variables } = copy

  for (let at = frame; at !== undefined; at = at.parent) {
    for (const name in at.variables) {
      if (variables[name] === undefined) variables[name] = at.variables[name]
    }
  }

  for (const name in extra) {
    if (extra[name] !== undefined) variables[name] = extra[name]
  }
  return copy
}

export function topLevel (frame: Frame): Frame {
  frame.topLevel = true
  return frame
}

/** Another frame for the same variables, which can be detached without changing the first. */
export function alias (frame: Frame): Frame {
  return Object.assign(new Frame(), frame)
}

/** Keeps what a frame sees now, for code that goes on after the frames around it have moved on. */
export function detach (frame: Frame): void {
  Object.assign(frame, snapshot(frame))
}

function findIn (start: Frame | undefined, name: string): Frame | undefined {
  let frame = start
  while (frame !== undefined && frame.variables[name] === undefined) frame = frame.parent
  return frame
}

/** The frame that `set` writes to. As in Nunjucks, only the innermost frame's isolation counts. */
function holderOf (frame: Frame, name: string): Frame | undefined {
  if (frame.variables[name] !== undefined) return frame
  return frame.isolateWrites ? undefined : findIn(frame.parent, name)
}
