// `<partial>`: another template, with the caller's variables and some of its own.
import { FifoMap } from 'toad-cache'
import { attribute } from '../html/attribute.js'
import { Attributes } from '../html/attributes.js'
import { readFlag, wrongValue } from '../html/read.js'
import { getOrMake } from '../support/maps.js'
import { isThenable } from '../support/promises.js'
import { attributeBag, literalBag, plainAttributes } from '../template/compile/attributes.js'
import { frameSnapshot, slotOf } from '../template/compile/bodies.js'
import type { TemplateCompiler } from '../template/compile/compiler.js'
import { inlinePartial, type OwnVariable } from '../template/compile/inline.js'
import type { Inlined } from '../template/compile/inlining.js'
import type { Tag } from '../template/compile/registry.js'
import { inCall, writeCall } from '../template/compile/tags.js'
import type { AttributeNode, HelperNode } from '../template/parse/nodes.js'
import type { Source, TagLocation } from '../template/parse/source.js'
import { Context } from '../template/render/context.js'
import type { Frame, Variables } from '../template/render/frame.js'
import type { RenderHost } from '../template/render/host.js'
import { LazyId } from '../template/render/ids.js'
import { withComplete } from '../template/render/late.js'
import { assignAttributes, variableNames } from '../template/render/names.js'
import type { Render } from '../template/render/render.js'
import type { Slot } from '../template/render/slot.js'
import { afterLoading, type Output } from '../template/render/steps.js'
import { renderTemplate } from '../template/render/template.js'

/** The templates that a partial may stand for. */
interface Choice {
  /** The first that exists is taken. */
  readonly names: string[]
  /** What a relative name is relative to. */
  readonly from: Source | undefined
  readonly isOptional: boolean
}

const OWN_ATTRIBUTES = ['name', 'fallback', 'optional']
/** A name often comes from data, so it must not reach code or settings that lie among the templates. */
const MARKUP_FILE = /[^/]\.(html?|nunjucks|svg|xml|txt)$/i

const MAX_KEPT_NAMES = 1000
const MAX_NAME_LENGTH = 200
const knownFiles = new WeakMap<RenderHost, FifoMap<string[]>>()

export const partialTag: Tag = {
  description: 'Renders another template. ' +
    'It sees the caller\'s variables, the other attributes as variables, and the body as `slot`.',
  attributes: {
    name: 'The template, with or without its extension.',
    fallback: 'The template to use when that one is missing.',
    optional: 'Prints nothing when the template is missing.'
  },
  usesFrame: true,
  firstArgument: 'name',
  flags: ['optional'],

  fixedFiles (node, engine) {
    const name = fixedName(node)
    return name === undefined ? undefined : fileNames(engine, name)
  },

  compile (c, node) {
    const inlined = c.analysis.inlined.get(node)
    if (inlined !== undefined) return compileInlined(c, node, inlined)

    const attrs = attributeBag(c, node)
    const slot = slotOf(c, node, node.body)
    const args = `context, ${frameSnapshot(c)}, ${attrs}, ${slot}`
    writeCall(c, node, location => `${c.constant(runPartial)}(render, ${location}, ${args})`)
  }
}

/** The file names that the name of a partial can stand for, the likeliest first. */
export function fileNames ({ endings }: Pick<RenderHost, 'endings'>, name: string): string[] {
  if (endings.some(ending => name.endsWith(ending))) return [name]

  const names = endings.map(ending => name + ending)
  return MARKUP_FILE.test(name) ? [...names, name] : names
}

/** For a helper: the first of these templates, which sees no caller's variables. */
export function renderFirst (
  render: Render,
  location: TagLocation,
  names: string[],
  variables?: Variables,
  from?: Source
): string {
  const context = Context.over(render.shared, { uid: new LazyId(render), ...variables })
  return render.textOrHole(location, renderChoice(render, { names, from, isOptional: false }, context))
}

/** The name of the template, if that and the names of all attributes are written out, each once. */
function fixedName (node: HelperNode): string | undefined {
  const attributes = plainAttributes(node) ?? []
  const keys = new Set(attributes.map(({ name }) => name.toLowerCase()))
  const own = literalBag(attributes.filter(isOwn))
  if (own === undefined || keys.size < attributes.length) return undefined

  const name = own.get('name')
  const isValid = typeof name === 'string' && typeof own.get('optional', true) === 'boolean'
  return isValid ? name : undefined
}

function isOwn ({ name }: AttributeNode): boolean {
  return OWN_ATTRIBUTES.includes(name.toLowerCase())
}

function compileInlined (c: TemplateCompiler, node: HelperNode, inlined: Inlined): void {
  const { names, needsContext } = inlined.analysis
  const own = new Map<string, OwnVariable>()

  for (const each of plainAttributes(node)!.filter(given => !isOwn(given))) {
    const value = c.hold(`(${c.at(each)}, ${c.expression(each.value)})`)
    for (const name of variableNames(attribute(each.name, undefined))) own.set(name, { name, value, from: each.value })
  }

  function addBuiltIn (name: string, code: () => string): void {
    const isRead = names.has(name) || needsContext(inlined.tree)
    if (isRead && !own.has(name)) own.set(name, { name, value: c.hold(code()) })
  }
  addBuiltIn('slot', () => slotOf(c, node, node.body))
  addBuiltIn('uid', () => names.has('uid') ? 'render.uid()' : 'new LazyId(render)')

  // A body that is never printed is compiled all the same, for the problems in it.
  if (!own.has('slot')) c.capture(() => slotOf(c, node, node.body))
  inCall(c, node, () => inlinePartial(c, inlined, [...own.values()]))
}

function runPartial (
  render: Render,
  location: TagLocation,
  outer: Context,
  frame: Frame,
  given: Attributes,
  slot: Slot
): string {
  const own: Variables = { slot, uid: new LazyId(render) }
  const context = Context.over(outer, own)

  return withComplete(render, location, [given], attrs => {
    const choice = readChoice(attrs, location.source)

    // In the frame they hide the caller's loop variables; in the context, the partial's macros see them too.
    assignAttributes(own, Attributes.list(attrs.without(OWN_ATTRIBUTES)))
    Object.assign(frame.variables, own)
    if (own.uid instanceof LazyId) frame.variables.uid = undefined

    return render.textOrHole(location, renderChoice(render, choice, context, frame))
  })
}

function readChoice (attrs: Attributes, from: Source): Choice {
  const names = ['name', 'fallback'].filter(name => attrs.has(name)).map(name => String(attrs.get(name)))
  const isOptional = readFlag(attrs, 'optional')
  if (names.length === 0 && !isOptional) throw wrongValue('name', attrs.get('name'), 'Give the name of a template.')

  return { names, from, isOptional }
}

/** The first template that exists, of the names from this index on. */
function renderChoice (render: Render, choice: Choice, context: Context, frame?: Frame, start = 0): Output {
  const { engine } = render
  const files = filesOf(engine, choice.names)

  for (let index = start; index < files.length; index++) {
    const found = engine.templates.find(files[index], choice.from)
    if (found === undefined) continue
    if (!isThenable(found)) return renderTemplate(render, found, context, frame)

    return afterLoading(found, template => {
      if (template === undefined) return renderChoice(render, choice, context, frame, index + 1)
      return renderTemplate(render, template, context, frame)
    })
  }
  if (choice.isOptional) return ''

  const [first = '', ...fallbacks] = choice.names.map(name => fileNames(engine, name)[0]!)
  throw engine.templates.notFound(first, fallbacks)
}

/** Looking up a string that was just joined takes longer than the rest of a small partial, so they are kept. */
function filesOf (engine: RenderHost, names: string[]): string[] {
  const known = getOrMake(knownFiles, engine, () => new FifoMap(MAX_KEPT_NAMES))
  const files: string[] = []

  for (const name of names) {
    const find = (): string[] => fileNames(engine, name)
    const own = name.length <= MAX_NAME_LENGTH ? getOrMake(known, name, find) : find()
    for (const file of own) files.push(file)
  }
  return files
}
