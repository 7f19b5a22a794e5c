// `<partial>`: another template, with the caller's variables and some of its own.
import { Attributes } from '../html/attributes.js'
import { readFlag, wrongValue } from '../html/read.js'
import { attributeBag, frameSnapshot, slotOf, writeCall } from '../template/compile/helpers.js'
import type { Tag } from '../template/compile/registry.js'
import type { Engine } from '../template/engine.js'
import type { TagLocation, Source } from '../template/parse/source.js'
import { withFilledBag } from '../template/render/filled.js'
import type { Context, Frame, Variables } from '../template/render/frame.js'
import { assignAttributes } from '../template/render/names.js'
import type { Render, Steps } from '../template/render/render.js'
import type { Slot } from '../template/render/slot.js'
import { load, renderTemplate, steps } from '../template/render/template.js'

const OWN_ATTRIBUTES = ['name', 'fallback', 'optional']
/** A name often comes from data, so it must not reach code or settings that lie among the templates. */
const MARKUP_FILE = /[^/]\.(html?|nunjucks|svg|xml|txt)$/i

export const partialTag: Tag = {
  description: 'Renders another template. It sees the caller\'s variables, the other attributes as variables, and the body as `slot`.',
  attributes: {
    name: 'The template, with or without its extension.',
    fallback: 'The template to use when that one is missing.',
    optional: 'Prints nothing when the template is missing.'
  },
  usesFrame: true,
  firstArgument: 'name',
  flags: ['optional'],
  compile (c, node) {
    const attrs = attributeBag(c, node)
    const slot = slotOf(c, node, node.body)
    writeCall(c, node, location => `${c.constant(start)}(render, ${location}, context, ${frameSnapshot(c)}, ${attrs}, ${slot})`)
  }
}

/** The file names that the name of a partial can stand for, the likeliest first. */
export function fileNames (engine: Engine, name: string): string[] {
  if (engine.endings.some(ending => name.endsWith(ending))) return [name]
  const names = engine.endings.map(ending => name + ending)
  return MARKUP_FILE.test(name) ? [...names, name] : names
}

/** For a helper: the first of these templates, which sees no caller's variables. */
export function renderFirst (render: Render, location: TagLocation, names: string[], variables?: Variables): string {
  return render.settle(location, first(render, names, undefined, false, { ...render.shared.ctx, uid: render.uid(), ...variables }))
}

function start (render: Render, location: TagLocation, context: Context, frame: Frame, attrs: Attributes, slot: Slot): string {
  const variables = { ...context.ctx }
  return withFilledBag(render, location, attrs, filled => partial(render, location, variables, frame, filled, slot))
}

function partial (render: Render, location: TagLocation, variables: Variables, frame: Frame, attrs: Attributes, slot: Slot): string {
  const names = ['name', 'fallback'].filter(name => attrs.has(name)).map(name => String(attrs.get(name)))
  const optional = readFlag(attrs, 'optional')
  if (names.length === 0 && !optional) throw wrongValue('name', attrs.get('name'), 'Give the name of a template.')
  const own = assignAttributes({ slot, uid: render.uid() }, Attributes.list(attrs.without(OWN_ATTRIBUTES)))
  // In the frame they hide the caller's loop variables; in the context, the partial's macros see them too.
  Object.assign(frame.variables, own)
  return render.settle(location, first(render, names, location.source, optional, Object.assign(variables, own), frame))
}

function * first (render: Render, names: string[], from: Source | undefined, optional: boolean, variables: Variables, frame?: Frame): Steps {
  const files = names.map(name => fileNames(render.engine, name))
  for (const file of files.flat()) {
    const template = yield * load(render, file, from, true)
    if (template !== undefined) return yield * steps(renderTemplate(render, template, variables, frame))
  }
  if (optional) return ''
  throw render.engine.templates.notFound(files[0]?.[0] ?? '', files.slice(1).map(([file]) => file!))
}
