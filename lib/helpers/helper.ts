// Tag helpers that are plain functions: what `app.tagHelpers.add` registers.
import type { Components } from '../components/components.js'
import { Attributes, toAttributes } from '../html/attributes.js'
import { printElement } from '../html/element.js'
import { toHtml } from '../html/html.js'
import { Html, type Markup } from '../html/markup.js'
import { show } from '../support/checks.js'
import { fault } from '../support/errors.js'
import { isThenable } from '../support/promises.js'
import type { TemplateCompiler } from '../template/compile/compiler.js'
import { attributeBag, bodyFunction, writeCall } from '../template/compile/helpers.js'
import type { HelperOptions, Registry, Tag } from '../template/compile/registry.js'
import type { HelperNode } from '../template/parse/nodes.js'
import { locate, type TagLocation } from '../template/parse/source.js'
import { withFilledBag } from '../template/render/filled.js'
import { provide } from '../template/render/provided.js'
import { activeRender, type Surroundings, type Render } from '../template/render/render.js'
import type { Body } from '../template/render/slot.js'
import { renderContext, type RenderContext } from './context.js'
import { renderFirst } from './partial.js'

/** What a tag helper is given. */
export interface HelperContext extends RenderContext {
  /** The element's name, in lower case. */
  tag: string
  attrs: Attributes
  /** Renders the body. Uncalled, the body does not run. */
  content: () => Markup
  /** The same markup with its async parts filled in, for a helper that reads or changes it. A promise only if it has to wait. */
  settle: (content: Markup) => Markup | Promise<Markup>
  /** A CSS identifier that no other instance has. */
  uid: string
  /** Gives a value to all that this helper renders from here on. */
  provide: (name: string, value: unknown) => void
  /** Renders the first of these templates that exists. It sees `variables`, and what a component sees. */
  partial: (names: string | string[], variables?: Record<string, unknown>) => Markup
  /** Renders a component. */
  component: (name: string, props?: Record<string, unknown> | Attributes) => Markup
}

/** Markup is printed and a string is escaped. An attribute bag keeps the element and its body, with those attributes. */
export type HelperResult = Markup | Attributes | string | number | null | undefined | false | HelperResult[]

export type Helper = (context: HelperContext) => HelperResult | Promise<HelperResult>

const SELECTOR = /^([a-z][a-z0-9.-]*)?(?:\[(th-[a-z0-9-]+)\])?$/

export function addHelper (tags: Registry, components: Components, selector: string, helper: Helper, options: HelperOptions): void {
  const [, element, attribute] = SELECTOR.exec(String(selector).toLowerCase()) ?? []
  if (element === undefined && attribute === undefined) {
    throw fault('FST_TH_ARGUMENT', `${show(selector)} names no helper.`, 'Write `shadow-box`, `a[th-external]` or `[th-external]`; the attribute starts with `th-`.')
  }
  const tag = Object.assign(new FunctionTag(helper, components, attribute), options)
  if (attribute === undefined) tags.addElement(element!, tag)
  else tags.addAttribute(element ?? '', attribute, tag)
}

class FunctionTag implements Tag {
  constructor (readonly helper: Helper, readonly components: Components, readonly attribute: string | undefined) {}

  compile (c: TemplateCompiler, node: HelperNode): void {
    const attrs = attributeBag(c, node)
    const body = bodyFunction(c, node, node.body)
    writeCall(c, node, location => `${c.constant(this)}.run(render, ${location}, ${attrs}, ${body})`)
  }

  run (render: Render, location: TagLocation, attrs: Attributes, body: Body): string {
    return withFilledBag(render, location, attrs, filled => {
      const use: Use = { render, location, body, place: render.fork(), done: [] }
      return this.attribute === undefined ? call(use, this, filled) : proceed(use, filled)
    })
  }
}

/** One helper tag in one render. An element with several `th-` attributes has several helpers. */
interface Use {
  render: Render
  location: TagLocation
  body: Body
  place: Surroundings
  done: FunctionTag[]
}

function nextHelper ({ render, location, done }: Use, attrs: Attributes): FunctionTag | undefined {
  let last: FunctionTag | undefined
  for (const { key, value } of Attributes.list(attrs)) {
    const tag: Tag | undefined = value === false ? undefined : render.engine.tags.attribute(location.tag, key)
    if (!(tag instanceof FunctionTag) || done.includes(tag)) continue
    if ((tag as Tag).last !== true) return tag
    last ??= tag
  }
  return last
}

function proceed (use: Use, attrs: Attributes): string {
  const tag = nextHelper(use, attrs)
  return tag === undefined ? printElement(use.location.tag, attrs, use.render.within(use.place, use.body)) : call(use, tag, attrs)
}

function call (use: Use, tag: FunctionTag, attrs: Attributes): string {
  const { render, location, place } = use
  use.done.push(tag)
  const print = (result: HelperResult): string => {
    if (result instanceof Attributes) return proceed(use, result)
    const skipped = tag.attribute === undefined || result === null ? undefined : nextHelper(use, attrs)
    if (skipped !== undefined) throw conflict(tag.attribute!, skipped.attribute!)
    return toHtml(result)
  }
  const { helper } = tag
  const result = helper(contextOf(use, tag.components, attrs))
  return isThenable(result) ? render.hole(location, place, result as Promise<HelperResult>, print) : print(result)
}

function contextOf (use: Use, components: Components, attrs: Attributes): HelperContext {
  const { render, location, place, body } = use
  const { request, reply, assets, inject } = renderContext(render, place, location)
  return {
    tag: location.tag,
    attrs,
    request,
    reply,
    assets,
    inject,
    uid: render.uid(place.branch),
    content: () => markup(use, body),
    settle: content => settled(render, toHtml(content)),
    provide: (name, value) => provide(place, name, value),
    partial: (names, variables) => markup(use, () => renderFirst(render, location, [names].flat(), variables)),
    component: (name, props) => markup(use, () => components.render(render, location, name, toAttributes(props)))
  }
}

/** After an `await` the caller may as well be a timer, where a throw would end the process. So there it fails the render. */
function markup ({ render, location, place }: Use, work: () => string): Markup {
  if (!render.open) return new Html('')
  if (activeRender() === render) return new Html(render.within(place, work))
  try {
    return new Html(render.within(place, work))
  } catch (error) {
    render.fail(locate(error, location, place.chain))
    return new Html('')
  }
}

function settled (render: Render, text: string): Markup | Promise<Markup> {
  const filled = render.markers?.filled(text) ?? text
  return typeof filled === 'string' ? new Html(filled) : filled.then(result => new Html(result))
}

function conflict (first: string, second: string): Error {
  return fault('FST_TH_HELPER_CONFLICT', `The helper for \`${first}\` printed the whole element, so the one for \`${second}\` cannot run.`,
    `Write \`${second}\` first, or register the helper for \`${first}\` with \`last: true\`.`)
}
