// The scopes of a running template. They have the shape of Nunjucks's own, since filters, extensions
// and templates that Nunjucks compiled are handed them, and hand us theirs.
import { fault } from '../../support/errors.js'
import { didYouMean } from '../../support/suggest.js'
import type { Callback, Environment } from '../parse/nunjucks.js'
import type { Block } from './template.js'

export type Variables = Record<string, unknown>

/** Makes objects that inherit no names. Unlike those of `Object.create(null)`, V8 keeps them in its fast form. */
export const Names = function () {} as unknown as new () => Variables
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
    const [first, member] = name.split('.') as [string, string?]
    const { variables } = (resolveUp && holderOf(this, first)) || this
    if (member === undefined) variables[first] = value
    else ((variables[first] ||= {}) as Variables)[member] = value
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

export function lookup (frame: Frame, context: Context, name: string): unknown {
  for (let at: Frame | undefined = frame; at !== undefined; at = at.parent) {
    const value = at.variables[name]
    if (value !== undefined) return value
  }
  return context.lookup(name)
}

/** `{% set %}` in a frame. */
export function assign (frame: Frame, context: Context, name: string, value: unknown): void {
  (holderOf(frame, name) ?? frame).variables[name] = value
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

/** A frame with no parent that holds what `frame` sees now, and `extra` over that. */
export function snapshot (frame: Frame, extra?: Variables): Frame {
  const copy = new Frame(undefined, true)
  for (let at: Frame | undefined = frame; at !== undefined; at = at.parent) {
    for (const name in at.variables) if (copy.variables[name] === undefined) copy.variables[name] = at.variables[name]
  }
  Object.assign(copy.variables, extra)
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

/** The variables of one template with its layouts, and their blocks. Filters get it as `this`. */
export class Context {
  readonly exported: string[] = []
  /** Set to render one block: the page runs for what it sets and declares, and its layouts for what they set. */
  headless = false

  /** It takes `ctx` as its own. */
  constructor (readonly env: Environment, public ctx: Variables, public blocks: Record<string, Block[] | undefined> = new Names() as never) {}

  lookup (name: string): unknown {
    const value = this.ctx[name]
    return value !== undefined || name in this.ctx ? value : this.env.globals[name]
  }

  setVariable (name: string, value: unknown): void {
    this.ctx[name] = value
  }

  getVariables (): Variables {
    return this.ctx
  }

  addBlock (name: string, block: Block): this {
    (this.blocks[name] ??= []).push(block)
    return this
  }

  getBlock (name: string): Block {
    const block = this.blocks[name]?.[0]
    if (block !== undefined) return block
    throw unknownBlock(this, name)
  }

  getSuper (env: Environment, name: string, block: Block, frame: Frame, runtime: unknown, done: Callback): void {
    blockAbove(this, name, block)(env, this as never, frame as never, runtime, done)
  }

  addExport (name: string): void {
    this.exported.push(name)
  }

  getExported (): Variables {
    const exported: Variables = {}
    for (const name of this.exported) exported[name] = this.ctx[name]
    return exported
  }
}

/** A context with the same blocks and a copy of the variables. */
export function fork (context: Context): Context {
  return new Context(context.env, { ...context.ctx }, context.blocks)
}

export function unknownBlock ({ blocks }: Context, name: string, template = 'The page'): Error {
  return fault('FST_TH_UNKNOWN_BLOCK', `${template} has no block "${name}".`, didYouMean(name, Object.keys(blocks), 'Name a block of the page or of its layouts.'))
}

export function blockAbove (context: Context, name: string, block: Block): Block {
  const blocks = context.blocks[name] ?? []
  const above = blocks[blocks.indexOf(block) + 1]
  if (above !== undefined) return above
  throw fault('FST_TH_UNKNOWN_BLOCK', `No layout has a block "${name}" for super() to print.`, 'Remove super(), or add the block to the layout.')
}
