// `th-form`: the element that ties the tags inside it to a form.
import type { HelperContext } from '../../helpers/helper-context.js'
import type { Attributes } from '../../html/attributes.js'
import { printElement } from '../../html/element.js'
import { html } from '../../html/html.js'
import { Html, type Markup } from '../../html/markup.js'
import { localUrl } from '../../support/local-url.js'
import { after } from '../../support/promises.js'
import { carriedMoment, WAS_CHOSEN } from '../carried.js'
import type { Settings } from '../settings.js'
import { eachEntry } from '../shared/field.js'
import { ID_PREFIX, KEEP } from '../shared/names.js'
import { hidden, savedMark } from './control.js'
import { lock, relink } from './rewrite.js'
import { SCOPE, withScope, type Scope } from './scope.js'
import { isGet, tokenField, withTokenHeader } from './token.js'
import { wireOf } from './wire.js'

/** On any element but `<form>` it only says which form the tags inside belong to, as a fragment of a form needs. */
export function form (context: HelperContext, settings: Settings): Markup | Promise<Markup> {
  const attrs = context.attrs.without('th-form')

  return withScope(context.attrs.get('th-form'), context, settings, scope => {
    return after(inside(context, scope, context.content), content => {
      if (context.tag === 'form') return formElement(context, scope, attrs, content)

      const own = isGuarded(scope) ? withTokenHeader(context, settings, attrs, content) : attrs
      return element(context.tag, own, content)
    })
  })
}

/** Renders within a form, and then sees to what no single tag can. */
export function inside (context: HelperContext, scope: Scope, render: () => Markup): Markup | Promise<Markup> {
  context.provide(SCOPE, scope)

  return after(context.settle(html`${context.partial('th-forms/styles.njk')}${render()}`), content => {
    const { ids, form: { readOnly } } = scope
    const markup = ids.needRelinking ? relink(content.toString(), ids) : content.toString()
    return new Html(readOnly ? lock(markup) : markup)
  })
}

export function element (tag: string, attrs: Attributes, content: Markup | undefined): Markup {
  return new Html(printElement(tag, attrs, content?.toString() ?? ''))
}

function formElement (context: HelperContext, scope: Scope, written: Attributes, content: Markup): Markup {
  const { request } = context
  const { settings, ids, state: { definition } } = scope

  const attrs = written.merge(settings.formAttributes.merge({
    method: definition.options.method ?? 'post',
    action: request && localUrl(request),
    enctype: definition.hasFiles ? 'multipart/form-data' : undefined,
    // The browser's own checks would stop a submit with other words than the server's.
    novalidate: true
  }))
  if (scope.form.readOnly) return element('form', attrs, content)

  // The token comes first, so that it is checked before a file is read.
  const token = isGuarded(scope) && tokenField(context, settings, attrs)
  const postsPrefix = ids.needsPosting && !isGet(attrs) && content.toString().includes(ids.prefix)
  const idPrefix = postsPrefix && hidden(ID_PREFIX, ids.prefix)
  const asked = isGet(attrs) && canPostNothing(scope) && hidden(KEEP, '')
  const carried = carriedValues(scope)

  return context.partial('th-forms/form.njk', {
    attrs: isGuarded(scope) ? withTokenHeader(context, settings, attrs, content) : attrs,
    content: html`${token}${idPrefix}${asked}${carried}${content}`,
    rules: wireOf(scope)
  })
}

function carriedValues (scope: Scope): Markup[] {
  const { definition, root } = scope.state
  const marks = [...scope.lostFiles].flatMap(({ name }) => savedMark(name, { value: '', saved: WAS_CHOSEN }))
  if (definition.library === undefined) return marks

  eachEntry(root, entry => {
    const saved = carriedMoment(entry)
    if (scope.accessTo(entry) === 'edit') marks.push(...savedMark(entry.name, { value: '', saved }))
  })
  return marks
}

function isGuarded ({ state, form: { readOnly } }: Scope): boolean {
  return !readOnly && state.definition.options.csrf !== false
}

/** A search with every box unticked has an empty query. It must not pass for a first visit, which has the defaults. */
function canPostNothing ({ printed, state }: Scope): boolean {
  if (printed.alwaysPosted) return false

  const boxes = state.definition.fields.filter(({ kind }) => kind === 'boolean' || kind === 'array')
  return boxes.some(({ schema }) => schema.default !== undefined)
}
