// The tags that print a form's labels and messages.
import type { HelperContext } from '../../helpers/helper-context.js'
import { html, toHtml } from '../../html/html.js'
import { Html, type Markup } from '../../html/markup.js'
import { element } from './form.js'
import { isSwappedIn } from './ids.js'
import { findPart } from './parts.js'
import { scopeAround } from './scope.js'

export function label (context: HelperContext): Markup | null {
  const scope = scopeAround(context)
  const name = context.attrs.get('th-for')
  const found = findPart(name, scope)
  const entry = found?.entry ?? scope.entry(name)
  if (scope.accessTo(entry) === 'hide') return null

  const attrs = context.attrs.without('th-for').merge({ for: found?.part.id ?? scope.ids.of(entry) })
  const body = context.content()
  if (!isEmpty(body)) return element('label', attrs, body)

  return element('label', attrs, html`${found?.part.label ?? scope.language.translate(entry.field.label)}`)
}

/** It is printed even with no message, hidden, since the browser's script fills the same element. */
export function errorFor (context: HelperContext): Markup | null {
  const scope = scopeAround(context)
  const entry = scope.entry(context.attrs.get('th-error-for'))
  if (scope.accessTo(entry) === 'hide') return null

  const messages = scope.errorsOf(entry)
  const attrs = context.attrs.without('th-error-for').merge({
    class: 'th-error',
    id: scope.ids.claim(entry, 'errors', context.attrs.get('id')),
    'data-th-error-for': entry.name,
    hidden: messages.length === 0
  })

  return element(context.tag, attrs, new Html(messages.map(message => toHtml(message)).join('<br>')))
}

export function errorSummary (context: HelperContext): Markup {
  const scope = scopeAround(context)
  const { language, settings, state: { root } } = scope

  const errors = scope.allErrors().map(({ entry, message }) => {
    if (entry === root || scope.accessTo(entry) === 'hide') return { field: '', message }

    scope.ids.linked.push(entry)
    return { field: entry.name, message, id: scope.ids.of(entry) }
  })

  const attrs = context.attrs.without('th-error-summary').merge({
    class: 'th-summary',
    role: 'alert',
    tabindex: -1,
    'data-th-error-summary': true,
    // htmx would obey it while the visitor types. There the script decides.
    autofocus: errors.length > 0 && !isSwappedIn(context.request),
    hidden: errors.length === 0,
    ...settings.defaults.summaryAttributes
  })

  const body = context.content()
  return element(context.tag, attrs, context.partial('th-forms/summary.njk', {
    errors,
    title: language.say('summary', root.field),
    heading: isEmpty(body) ? null : body
  }))
}

function isEmpty (markup: Markup): boolean {
  return markup.toString().trim() === ''
}
