// Tag helpers that are plain functions: what `app.tagHelpers.add` registers.
import { Attributes } from '../html/attributes.js'
import { printElement } from '../html/element.js'
import { toHtml } from '../html/html.js'
import type { Markup } from '../html/markup.js'
import { show } from '../support/checks.js'
import { fault } from '../support/errors.js'
import { isThenable } from '../support/promises.js'
import { attributeBag } from '../template/compile/attributes.js'
import { bodyFunction } from '../template/compile/bodies.js'
import type { TemplateCompiler } from '../template/compile/compiler.js'
import type { HelperOptions, Registry, Tag } from '../template/compile/registry.js'
import type { StyleScope } from '../template/compile/style-scope.js'
import { writeCall } from '../template/compile/tags.js'
import type { HelperNode } from '../template/parse/nodes.js'
import type { TagLocation } from '../template/parse/source.js'
import type { CachedPart } from '../template/render/cached.js'
import { withComplete } from '../template/render/late.js'
import type { Render } from '../template/render/render.js'
import type { Body } from '../template/render/slot.js'
import { helperContext, type ComponentRenderer, type HelperContext, type TagUse } from './helper-context.js'

/** Markup is printed and a string is escaped. A bag keeps the element and its body, with those attributes. */
export type HelperResult = Markup | Attributes | string | number | null | undefined | false | HelperResult[]

export type Helper = (context: HelperContext) => HelperResult | Promise<HelperResult>

/** What a helper is registered with. */
export interface HelperHost {
  readonly tags: Registry
  readonly components: ComponentRenderer
}

/** An element with several `th-` attributes has several helpers, which run one after the other. */
interface Use extends TagUse {
  readonly host: HelperHost
  readonly done: FunctionTag[]
}

const SELECTOR = /^([a-z][a-z0-9.-]*)?(?:\[(th-[a-z0-9-]+)\])?$/

type Options = HelperOptions & Pick<Tag, 'givesWay'>

export function addHelper (host: HelperHost, selector: string, helper: Helper, options: Options): void {
  const [, element = '', attribute] = SELECTOR.exec(String(selector).toLowerCase()) ?? []
  if (element === '' && attribute === undefined) {
    const fix = 'Write `shadow-box`, `a[th-external]` or `[th-external]`; the attribute starts with `th-`.'
    throw fault('FST_TH_ARGUMENT', `${show(selector)} names no helper.`, fix)
  }

  const tag = Object.assign(new FunctionTag(host, helper, attribute), options)
  if (attribute === undefined) host.tags.addElement(element, tag)
  else host.tags.addAttribute(element, attribute, tag)
}

/** The helper that was added for an attribute on this element, or with an empty name, for the element. */
export function helperFor ({ tags }: HelperHost, element: string, attribute: string): FunctionTag {
  const tag = attribute === '' ? tags.element(element) : tags.attribute(element, attribute)
  if (tag instanceof FunctionTag) return tag

  const problem = `A cached part has a helper for <${element}> that this process lacks.`
  throw fault('FST_TH_REGISTRATION', problem, 'Give the cache a new `version` when the code changes.')
}

class FunctionTag implements Tag {
  last?: boolean
  cache?: boolean

  constructor (private readonly host: HelperHost, readonly helper: Helper, readonly attribute: string | undefined) {}

  compile (c: TemplateCompiler, node: HelperNode): void {
    const attrs = attributeBag(c, node)
    const body = bodyFunction(c, node, node.body)
    const scope = c.constant(node.styleScope)
    writeCall(c, node, location => `${c.constant(this)}.run(render, ${location}, ${attrs}, ${body}, ${scope})`)
  }

  run (render: Render, location: TagLocation, given: Attributes, body: Body, scope: StyleScope | undefined): string {
    return withComplete(render, location, [given], attrs => {
      const scoped = scope?.forHelper(render, location)
      const use: Use = { render, location, body, scoped, place: render.here(), host: this.host, done: [] }
      return this.attribute === undefined ? callHelper(use, this, attrs) : proceed(use, attrs)
    })
  }
}

/** Runs the next helper of an element, or prints the element if none is left. */
function proceed (use: Use, attrs: Attributes): string {
  const tag = nextHelper(use, attrs)
  if (tag !== undefined) return callHelper(use, tag, attrs)

  const content = use.render.within(use.place, use.body)
  return printElement(use.location.tag, attrs, content, use.scoped?.scope.attributes)
}

function nextHelper ({ host, location, done }: Use, attrs: Attributes): FunctionTag | undefined {
  let last: FunctionTag | undefined

  for (const { key, value } of Attributes.list(attrs)) {
    const tag = value === false ? undefined : host.tags.attribute(location.tag, key)
    if (!(tag instanceof FunctionTag) || done.includes(tag)) continue

    if (tag.last !== true) return tag
    last ??= tag
  }
  return last
}

function callHelper (use: Use, tag: FunctionTag, attrs: Attributes): string {
  const { helper, attribute } = tag
  const { cached } = use.render.state
  if (tag.cache === false && cached !== undefined) return postpone(cached, use, tag, attrs)
  use.done.push(tag)

  function print (result: HelperResult): string {
    if (result instanceof Attributes) return proceed(use, result)

    const skipped = attribute === undefined || result === null ? undefined : nextHelper(use, attrs)
    if (skipped !== undefined) throw conflict(attribute, skipped.attribute)
    return use.scoped === undefined ? toHtml(result) : use.scoped.mark(toHtml(result))
  }

  const result = helper(helperContext(use, use.host.components, attrs))
  if (!isThenable(result)) return print(result)

  // What it declares from here on keeps its place in the page.
  use.place.part = use.place.part.fork()
  return use.render.hole(use.location, use.place, result, print)
}

function postpone (cached: CachedPart, use: Use, { attribute = '' }: FunctionTag, attrs: Attributes): string {
  const { render, place, location, body, scoped } = use
  const scope = scoped?.scope.names
  return render.within(place, () => {
    return cached.postpone({ kind: 'helper', name: attribute, location, values: attrs, scope, body })
  })
}

function conflict (first: string | undefined, second: string | undefined): Error {
  const problem = `The helper for \`${first}\` printed the whole element, so the one for \`${second}\` cannot run.`
  const fix = `Write \`${second}\` first, or register the helper for \`${first}\` with \`last: true\`.`
  return fault('FST_TH_HELPER_CONFLICT', problem, fix)
}
