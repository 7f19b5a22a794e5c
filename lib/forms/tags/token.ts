// The CSRF token in a page: a form's field, htmx's header, `th-csrf` and `csrfToken()`.
import type { FastifyRequest } from 'fastify'
import type { RenderContext } from '../../helpers/context.js'
import { Fact } from '../../helpers/facts.js'
import type { HelperContext } from '../../helpers/helper-context.js'
import type { Attributes } from '../../html/attributes.js'
import { printElement } from '../../html/element.js'
import { html } from '../../html/html.js'
import { Html, type Markup } from '../../html/markup.js'
import { isRecord } from '../../support/checks.js'
import { TOKEN_HEADER, tokenFor } from '../csrf.js'
import { settingsOf, type Settings } from '../settings.js'
import { hidden } from './control.js'

const HTMX_ATTRIBUTE = /(?:^|\s)(?:data-)?hx-\w/

const HOST = new Fact('host', request => request.hostname)
const TOKEN = new Fact('csrf-token', (request, reply) => {
  return tokenFor(reply, settingsOf(request)?.csrf || { field: '_csrf' })
})

/** Empty where the check is off, or there is no reply. */
export function csrfToken ({ request, reply }: RenderContext, { csrf }: Settings): string {
  if (csrf === false || reply === undefined) return ''
  return TOKEN.token(request) ?? tokenFor(reply, csrf)
}

/** `<form th-csrf>`. */
export function guardedForm (context: HelperContext, settings: Settings): Markup {
  const attrs = context.attrs.without('th-csrf').merge({ method: 'post' })
  const content = html`${tokenField(context, settings, attrs)}${context.content()}`
  return new Html(printElement('form', withTokenHeader(context, settings, attrs, content), content.toString()))
}

/** The token must end up neither in a URL nor at another site. */
export function tokenField (context: HelperContext, settings: Settings, form: Attributes): Markup | false {
  const { csrf } = settings
  if (csrf === false || context.reply === undefined || isGet(form) || !staysHere(form, context.request)) return false

  return hidden(csrf.field, csrfToken(context, settings))
}

/** For an element that uses htmx. Its requests need not hold a form's fields: a DELETE has them in the URL. */
export function withTokenHeader (
  context: HelperContext,
  settings: Settings,
  attrs: Attributes,
  content: Markup
): Attributes {
  if (settings.csrf === false || context.reply === undefined || !staysHere(attrs, context.request)) return attrs
  if (!HTMX_ATTRIBUTE.test(attrs.toString()) && !HTMX_ATTRIBUTE.test(content.toString())) return attrs

  const token = { [TOKEN_HEADER]: csrfToken(context, settings) }
  // In htmx 2 the first passes to the elements inside. In htmx 4 only the second does.
  const names = ['hx-headers', `hx-headers:inherited${attrs.has('hx-headers:inherited') ? '' : ':append'}`]
  let result = attrs

  for (const name of names) {
    const written = parseHeaders(attrs.get(name))
    if (written !== undefined) result = result.without(name).merge({ [name]: JSON.stringify({ ...token, ...written }) })
  }
  return result
}

export function isGet (form: Attributes): boolean {
  return String(form.get('method')).toLowerCase() === 'get'
}

/** Undefined for headers that are not JSON, which stay as they are written. */
function parseHeaders (written: unknown): Record<string, unknown> | undefined {
  try {
    const headers: unknown = JSON.parse(String(written ?? '{}'))
    return isRecord(headers) ? headers : undefined
  } catch {
    return undefined
  }
}

function staysHere (form: Attributes, request: FastifyRequest | undefined): boolean {
  const url = String(form.get('action') ?? '').trim()
  const isAbsolute = /^(?:[a-z][a-z\d+.-]*:|[/\\]{2})/i.test(url)
  if (!isAbsolute) return true

  const hostname = HOST.from(request)?.hostname
  return URL.canParse(url, 'https://base') && new URL(url, 'https://base').hostname === hostname
}
