// The variables of one template with its layouts, and their blocks. Filters get it as `this`.
//
// It has the shape of Nunjucks's own, and compiled code may be handed one of those. Where Nunjucks copies all
// variables for an include, a context here lies on those of another, and copies only when one is written.
import { fault } from '../../support/errors.js'
import { didYouMean } from '../../support/suggest.js'
import type { Callback, Environment } from '../parse/nunjucks.js'
import { Names, type Frame, type Variables } from './frame.js'
import { LazyId } from './ids.js'
import type { Block } from './template.js'

/** For each name, the page's block and then those of its layouts. */
export type Blocks = Record<string, Block[] | undefined>

/** Variables that hide those below them. */
interface Layer {
  readonly variables: Variables
  readonly below: Layer | undefined
}

/** Variables have this if what they inherit refuses some names, as in a `<cache>`. A copy must inherit that too. */
export const GUARDED = Symbol('guarded variables')

export class Context {
  /** Set to render one block: the page runs for what it sets and declares, and its layouts for what they set. */
  headless = false
  /** How many layouts have begun to run. */
  layoutLevel = 0
  #layer: Layer
  /** Another context sees the top layer, so it must not change. */
  #isShared = false
  /** The app's code has been given the variables, and may keep them. */
  #isHandedOut = false
  #blocks: Blocks | undefined
  #exported: string[] | undefined

  /** It takes `variables` as its own. */
  constructor (readonly env: Environment, variables: Variables, below?: Layer) {
    this.#layer = { variables, below }
  }

  /** A context with no blocks that has `variables` over those which `outer` has now. It takes them as its own. */
  static over (outer: Context, variables: Variables = {}): Context {
    const isOurs: boolean = outer instanceof Context
    if (!isOurs || outer.#isHandedOut) {
      return new Context(outer.env, variables, { variables: copyOf(outer.ctx), below: undefined })
    }

    outer.#isShared = true
    return new Context(outer.env, variables, outer.#layer)
  }

  /** All its variables in one object, which filters may read and write. */
  get ctx (): Variables {
    if (this.#isShared || this.#layer.below !== undefined) this.ctx = flatten(this.#layer)
    this.#isHandedOut = true
    return this.#layer.variables
  }

  set ctx (variables: Variables) {
    this.#layer = { variables, below: undefined }
    this.#isShared = false
    this.#isHandedOut = true
  }

  get blocks (): Blocks {
    this.#blocks ??= new Names()
    return this.#blocks
  }

  set blocks (blocks: Blocks) {
    this.#blocks = blocks
  }

  get exported (): string[] {
    this.#exported ??= []
    return this.#exported
  }

  lookup (name: string): unknown {
    let layer = this.#layer
    for (; layer.below !== undefined; layer = layer.below) {
      if (Object.hasOwn(layer.variables, name)) return valueOf(layer.variables[name])
    }

    const value = layer.variables[name]
    return value !== undefined || name in layer.variables ? value : this.env.globals[name]
  }

  setVariable (name: string, value: unknown): void {
    if (this.#isShared) {
      this.#layer = { variables: copyOf(this.#layer.variables), below: this.#layer.below }
      this.#isShared = false
    }
    this.#layer.variables[name] = value
  }

  getVariables (): Variables {
    return this.ctx
  }

  addBlock (name: string, block: Block): this {
    const { blocks } = this
    blocks[name] ??= []
    blocks[name].push(block)
    return this
  }

  getBlock (name: string): Block {
    const block = this.blocks[name]?.[0]
    if (block === undefined) throw unknownBlock(this, name)
    return block
  }

  getSuper (env: Environment, name: string, block: Block, frame: Frame, runtime: unknown, done: Callback): void {
    blockAbove(this, name, block)(env, this as never, frame as never, runtime, done)
  }

  addExport (name: string): void {
    this.exported.push(name)
  }

  getExported (): Variables {
    const exported: Variables = {}
    for (const name of this.exported) exported[name] = this.lookup(name)
    return exported
  }
}

/** A context with the same blocks, and the variables as they are now. */
export function fork (context: Context): Context {
  const forked = Context.over(context)
  forked.blocks = context.blocks
  return forked
}

export function unknownBlock ({ blocks }: Context, name: string, template = 'The page'): Error {
  const fix = didYouMean(name, Object.keys(blocks), 'Name a block of the page or of its layouts.')
  return fault('FST_TH_UNKNOWN_BLOCK', `${template} has no block "${name}".`, fix)
}

/** What `super()` in `block` prints. */
export function blockAbove (context: Context, name: string, block: Block): Block {
  const blocks = context.blocks[name] ?? []
  const above = blocks[blocks.indexOf(block) + 1]
  if (above !== undefined) return above

  const problem = `No layout has a block "${name}" for super() to print.`
  throw fault('FST_TH_UNKNOWN_BLOCK', problem, 'Remove super(), or add the block to the layout.')
}

function copyOf (variables: Variables): Variables {
  if (!(GUARDED in variables)) return { ...variables }
  return Object.assign(Object.create(Object.getPrototypeOf(variables)), variables)
}

function flatten ({ variables, below }: Layer): Variables {
  if (below === undefined) return copyOf(variables)

  const all = Object.assign(flatten(below), variables)
  if (Object.hasOwn(all, 'uid') && all.uid instanceof LazyId) all.uid = all.uid.id
  return all
}

function valueOf (stored: unknown): unknown {
  return stored instanceof LazyId ? stored.id : stored
}
