// A compiled template, and how templates include, import and extend each other.
import { fault } from '../../support/errors.js'
import { isThenable } from '../../support/promises.js'
import { stock, type RenderFunction, type StockTemplate } from '../parse/nunjucks.js'
import type { Source, TagLocation } from '../parse/source.js'
import { blockAbove, Context, unknownBlock } from './context.js'
import { Frame, topLevel, type Variables } from './frame.js'
import { measure } from './measure.js'
import type { Render } from './render.js'
import { awaited, callback, stepsOf, type Output, type Steps } from './steps.js'

/** The root or a block of a template. */
export type TemplateCode = (render: Render, context: Context, frame: Frame) => Output

/** A block as Nunjucks calls it. One of ours also has its code, which is the short way to it. */
export type Block = RenderFunction & { code?: TemplateCode }

export interface Template {
  /** Undefined for a template that Nunjucks compiled. */
  readonly source: Source | undefined
  readonly root: TemplateCode
  readonly blocks: ReadonlyArray<readonly [string, Block]>
  /** The root without its output: just what it sets, imports and extends. */
  setup (): TemplateCode
}

/** Lets a template that Nunjucks compiled stand among ours. */
export function fromStock (template: StockTemplate): Template {
  template.compile()
  const root = codeOf(template.rootRenderFunc)
  return { source: undefined, root, blocks: Object.entries(template.blocks), setup: () => root }
}

/** `context` must be new, since it gets the template's blocks. */
export function renderTemplate (render: Render, template: Template, context: Context, frame = new Frame()): Output {
  addBlocks(context, template)
  return template.root(render, context, topLevel(frame))
}

/** One block of a page, after the page has run all that stands outside its blocks. */
export function * renderBlock (render: Render, template: Template, context: Context, name: string): Steps {
  const frame = new Frame()

  context.headless = true
  yield * stepsOf(renderTemplate(render, template, context, frame))
  context.headless = false

  if (context.blocks[name] === undefined) throw unknownBlock(context, name, template.source?.name)
  return yield * block(render, context, frame, name)
}

/** Undefined for a missing template. It waits only if the template comes from an async loader. */
function * find (render: Render, name: unknown, from?: Source): Steps<Template | undefined> {
  const found = render.engine.templates.find(name, from)
  return isThenable(found) ? yield * awaited(found) : found
}

function * load (render: Render, name: unknown, from?: Source): Steps<Template> {
  const template = yield * find(render, name, from)
  if (template === undefined) throw render.engine.templates.notFound(String(name))
  return template
}

export function * include (
  render: Render,
  context: Context,
  frame: Frame,
  name: unknown,
  { source }: TagLocation,
  isOptional: boolean
): Steps {
  const template = yield * (isOptional ? find(render, name, source) : load(render, name, source))
  if (template === undefined) return ''

  const output = renderTemplate(render, template, Context.over(context), new Frame(frame, true))
  return typeof output === 'string' ? output : yield * output
}

/** An include in an app where Nunjucks itself never waits. If it waits for async parts, it leaves a hole. */
export function includeNow (
  render: Render,
  context: Context,
  frame: Frame,
  name: unknown,
  location: TagLocation,
  isOptional: boolean
): string {
  const own = new Frame(frame, true)
  const found = render.engine.templates.find(name, location.source)

  const output = found === undefined || isThenable(found)
    ? include(render, Context.over(context), own, name, location, isOptional)
    : renderTemplate(render, found, Context.over(context), own)
  return render.textOrHole(location, output, own)
}

/** What a file that only defines macros exports. `file` is the one that the name stands for. */
export function importMacros (render: Render, name: unknown, from: Source, file: Source): Variables {
  render.imports ??= new Map()
  const known = render.imports.get(file)
  if (known !== undefined) return known

  // Such a file is ours, and has nothing to wait for.
  const exports = importFrom(render, name, from).next().value as Variables
  render.imports.set(file, exports)
  return exports
}

/** Runs a template for what it exports. `context` and `frame` are given for `with context`. */
export function * importFrom (
  render: Render,
  name: unknown,
  from: Source,
  context?: Context,
  frame?: Frame
): Steps<Variables> {
  const template = yield * load(render, name, from)
  const own = context === undefined ? new Context(render.engine.env, {}) : Context.over(context)

  const output = renderTemplate(render, template, own, new Frame(frame))
  if (typeof output !== 'string') yield * output
  return own.getExported()
}

export function imported (exports: Variables, name: string): unknown {
  if (Object.hasOwn(exports, name)) return exports[name]

  const names = Object.keys(exports).join(', ') || 'it has none'
  throw fault('FST_TH_RENDER', `Cannot import \`${name}\`.`, `Import one of the names that the file defines: ${names}.`)
}

export function * extend (render: Render, context: Context, name: unknown, from: Source): Steps<Template> {
  const parent = yield * load(render, name, from)
  addBlocks(context, parent)
  return parent
}

export function layout (render: Render, context: Context, frame: Frame, parent: Template): Steps {
  context.layoutLevel++
  const code = context.headless ? parent.setup() : parent.root
  return stepsOf(code(render, context, frame))
}

export function block (render: Render, context: Context, frame: Frame, name: string): Steps {
  return runBlock(render, context, frame, context.getBlock(name))
}

export function superBlock (render: Render, context: Context, frame: Frame, name: string, own: Block): Steps {
  render.measurements?.noteCall(own, [])
  return runBlock(render, context, frame, blockAbove(context, name, own))
}

/** A `super()` whose result is only tested or measured. */
export function measuredSuper (
  render: Render,
  context: Context,
  frame: Frame,
  name: string,
  own: Block,
  location: TagLocation
): string {
  const call = (): string => render.textOrHole(location, superBlock(render, context, frame, name, own))
  return measure(render, own, [], call, String)
}

function addBlocks (context: Context, { blocks }: Template): void {
  for (const [name, own] of blocks) context.addBlock(name, own)
}

function runBlock (render: Render, context: Context, frame: Frame, found: Block): Steps {
  const code = found.code ?? codeOf(found)
  return stepsOf(code(render, context, frame))
}

function codeOf (run: RenderFunction): TemplateCode {
  return (render, context, frame) => {
    return callback(done => run(render.engine.env, context as never, frame as never, stock.runtime, done))
  }
}
