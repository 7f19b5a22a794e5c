// `th-form`, and the tags that print a form's labels and messages.
import type { FastifyRequest } from 'fastify'
import type { HelperContext } from '../../helpers/helper-context.js'
import type { Attributes } from '../../html/attributes.js'
import { printElement } from '../../html/element.js'
import { html } from '../../html/html.js'
import { Html, type Markup } from '../../html/markup.js'
import { tokenFor } from '../csrf.js'
import type { Settings } from '../settings.js'
import { hidden } from './controls.js'
import { lock, relink } from './rewrite.js'
import { after, SCOPE, scopeAround, shownAt, withScope, type Scope } from './scope.js'
import { wireOf } from './wire.js'

type Output = Markup | null | Promise<Markup | null>

/** On any element but `<form>` it only says which form the tags inside belong to, as a fragment of a form needs. */
export function form (context: HelperContext, settings: Settings): Output {
  const attrs = context.attrs.without('th-form')
  return withScope(context.attrs.get('th-form'), context, settings, scope => after(inside(context, scope, context.content), content => {
    return context.tag === 'form' ? formElement(context, scope, attrs, content) : element(context.tag, attrs, content)
  }))
}

/** Renders within a form, and then sees to what no single tag can. */
export function inside (context: HelperContext, scope: Scope, render: () => Markup): Markup | Promise<Markup> {
  context.provide(SCOPE, scope)
  return after(context.settle(html`${context.partial('th-forms/styles.njk')}${render()}`), content => {
    let markup = content.toString()
    if (scope.renamed.size > 0 || scope.state.messages.size > 0) markup = relink(markup, scope.uid, scope.renamed)
    return new Html(scope.form.readOnly ? lock(markup) : markup)
  })
}

function formElement (context: HelperContext, scope: Scope, written: Attributes, content: Markup): Markup {
  const { request, reply } = context
  const { csrf, formAttributes } = scope.settings
  const { options } = scope.state.definition
  // The browser's own checks would stop a submit with other words than the server's.
  const attrs = written.merge(formAttributes.merge({ method: options.method ?? 'post', action: request && localUrl(request), novalidate: true }))
  if (scope.form.readOnly) return element('form', attrs, content)
  // The token must end up neither in a URL nor at another site.
  const guarded = csrf && options.csrf !== false && String(attrs.get('method')).toLowerCase() !== 'get' && staysHere(attrs.get('action'), request)
  const token = guarded && reply !== undefined && hidden(csrf.field, tokenFor(reply, csrf))
  return context.partial('th-forms/form.njk', { attrs, content: html`${token}${content}`, rules: wireOf(scope) })
}

/** A request may name any URL, and a browser takes `//host` and `/\host` for another site. */
function localUrl ({ originalUrl }: FastifyRequest): string {
  const url = originalUrl.replace(/^[a-z][a-z\d+.-]*:\/\/[^/?]*/i, '').replaceAll('\\', '%5C')
  return url.startsWith('//') ? `/.${url}` : url.startsWith('/') ? url : `/${url}`
}

function staysHere (action: unknown, request: FastifyRequest | undefined): boolean {
  const url = String(action ?? '').trim()
  if (!/^(?:[a-z][a-z\d+.-]*:|[/\\]{2})/i.test(url)) return true
  return URL.canParse(url, 'https://base') && new URL(url, 'https://base').hostname === request?.hostname
}

export function label (context: HelperContext): Markup | null {
  const scope = scopeAround(context)
  const entry = scope.entry(context.attrs.get('th-for'))
  if (scope.accessTo(entry) === 'hide') return null
  const body = context.content()
  const attrs = context.attrs.without('th-for').merge({ for: scope.idOf(entry) })
  return element('label', attrs, isEmpty(body) ? html`${scope.speaker.translate(entry.field.label)}` : body)
}

/** It is printed even with no message, hidden, since the browser's script fills the same element. */
export function errorFor (context: HelperContext): Markup | null {
  const scope = scopeAround(context)
  const entry = scope.entry(context.attrs.get('th-error-for'))
  if (scope.accessTo(entry) === 'hide') return null
  const messages = scope.errorsOf(entry)
  const id = scope.claim(scope.errorIdOf(entry), context.attrs.get('id'))
  const attrs = context.attrs.without('th-error-for').merge({ class: 'th-error', id, 'data-th-error-for': entry.name, hidden: messages.length === 0 })
  return element(context.tag, attrs, html`${messages.map((message, index) => index === 0 ? message : html`<br>${message}`)}`)
}

export function errorSummary (context: HelperContext): Markup {
  const scope = scopeAround(context)
  const errors = scope.form.errors.map(({ field, message }) => {
    const entry = shownAt(scope.entry(field))
    return field === '' || scope.accessTo(entry) === 'hide' ? { field: '', message } : { field: entry.name, message, id: scope.idOf(entry) }
  })
  const body = context.content()
  const attrs = context.attrs.without('th-error-summary').merge({
    class: 'th-summary', role: 'alert', tabindex: -1, 'data-th-error-summary': true, autofocus: errors.length > 0, hidden: errors.length === 0
  })
  const title = scope.speaker.say('summary', scope.state.root.field)
  return element(context.tag, attrs, context.partial('th-forms/summary.njk', { errors, title, heading: isEmpty(body) ? null : body }))
}

export function element (tag: string, attrs: Attributes, content: Markup | undefined): Markup {
  return new Html(printElement(tag, attrs, content?.toString() ?? ''))
}

function isEmpty (markup: Markup): boolean {
  return markup.toString().trim() === ''
}
