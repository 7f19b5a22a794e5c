// A compiled template, and how templates include, import and extend each other.
import { fault } from '../../support/errors.js'
import { isThenable } from '../../support/promises.js'
import { stock, type RenderFunction, type StockTemplate } from '../parse/nunjucks.js'
import type { Source } from '../parse/source.js'
import { blockAbove, Context, Frame, topLevel, unknownBlock, type Variables } from './frame.js'
import { callback, type Output, type Render, type Steps } from './render.js'

/** The root or a block of a template. */
export type TemplateCode = (render: Render, context: Context, frame: Frame) => Output

/** A block as Nunjucks calls it. One of ours also has the unit, which is the short way to it. */
export type Block = RenderFunction & { unit?: TemplateCode }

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
  const root = unitOf(template.rootRenderFunc)
  return { source: undefined, root, blocks: Object.entries(template.blocks), setup: () => root }
}

/** A context for `template`, which takes `variables` as its own. */
function contextFor (render: Render, template: Template, variables: Variables): Context {
  const context = new Context(render.engine.env, variables)
  for (const [name, block] of template.blocks) context.addBlock(name, block)
  return context
}

export function renderTemplate (render: Render, template: Template, variables: Variables, frame = new Frame()): Output {
  return template.root(render, contextFor(render, template, variables), topLevel(frame))
}

/** One block of a page, after the page has run all that stands outside its blocks. */
export function * renderBlock (render: Render, template: Template, variables: Variables, name: string): Steps {
  const context = contextFor(render, template, variables)
  const frame = topLevel(new Frame())
  context.headless = true
  yield * steps(template.root(render, context, frame))
  context.headless = false
  if (context.blocks[name] === undefined) throw unknownBlock(context, name, template.source?.name)
  return yield * block(render, context, frame, name)
}

/** Waits only if the template comes from an async loader. Gives undefined for a missing one that is `optional`. */
export function * load (render: Render, name: unknown, from?: Source, optional = false): Steps<Template | undefined> {
  const found = render.engine.templates.find(name, from)
  const template = isThenable(found) ? (yield found) as Template | undefined : found
  if (template === undefined && !optional) throw render.engine.templates.notFound(String(name))
  return template
}

export function * include (render: Render, context: Context, frame: Frame, name: unknown, from: Source, optional: boolean): Steps {
  const template = yield * load(render, name, from, optional)
  if (template === undefined) return ''
  const output = renderTemplate(render, template, { ...context.ctx }, new Frame(frame, true))
  return typeof output === 'string' ? output : yield * output
}

/** Runs a template for what it exports. `context` and `frame` are given for `with context`. */
export function * importFrom (render: Render, name: unknown, from: Source, context?: Context, frame?: Frame): Steps<Variables> {
  const template = (yield * load(render, name, from))!
  const own = contextFor(render, template, { ...context?.ctx })
  const output = template.root(render, own, topLevel(new Frame(frame)))
  if (typeof output !== 'string') yield * output
  return own.getExported()
}

export function imported (exports: Variables, name: string): unknown {
  if (Object.hasOwn(exports, name)) return exports[name]
  throw fault('FST_TH_RENDER', `Cannot import \`${name}\`.`, `Import one of the names that the file defines: ${Object.keys(exports).join(', ') || 'it has none'}.`)
}

export function * extend (render: Render, context: Context, name: unknown, from: Source): Steps<Template> {
  const parent = (yield * load(render, name, from))!
  for (const [blockName, parentBlock] of parent.blocks) context.addBlock(blockName, parentBlock)
  return parent
}

export function layout (render: Render, context: Context, frame: Frame, parent: Template): Steps {
  return steps((context.headless ? parent.setup() : parent.root)(render, context, frame))
}

export function block (render: Render, context: Context, frame: Frame, name: string): Steps {
  return runBlock(render, context, frame, context.getBlock(name))
}

export function superBlock (render: Render, context: Context, frame: Frame, name: string, own: Block): Steps {
  return runBlock(render, context, frame, blockAbove(context, name, own))
}

export function * steps (output: Output): Steps {
  return typeof output === 'string' ? output : yield * output
}

function runBlock (render: Render, context: Context, frame: Frame, found: Block): Steps {
  return steps((found.unit ?? unitOf(found))(render, context, frame))
}

function unitOf (run: RenderFunction): TemplateCode {
  return (render, context, frame) => callback(done => run(render.engine.env, context as never, frame as never, stock.runtime, done))
}
