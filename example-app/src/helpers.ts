// The app's own tag and template functions.
import type { FastifyInstance } from 'fastify'
import { html } from 'fastify-tag-helpers'
import { inLanguage, languageOf } from './languages.js'

export function addHelpers (app: FastifyInstance): void {
  // <call-out tone="warn">Any markup</call-out>
  app.tagHelpers.add('call-out', ({ attrs, content, assets }) => {
    assets.style('/css/call-out.css')
    const box = attrs.without('tone').merge({ class: ['call-out', attrs.get('tone', 'info')], role: 'note' })
    return html`<div ${box}>${content()}</div>`
  }, { description: 'A box that draws the eye to its content.', attributes: { tone: '"info" or "warn"' } })

  // {{ t("Tickets") }}. In a <cache>, `reply.locals.lang` is the cache's attribute.
  app.tagHelpers.addFunction('t', ({ reply }, text: string) => inLanguage(reply?.locals.lang, text))

  // {{ ago(ticket.opened) }}
  app.tagHelpers.addFunction('ago', ({ request }, date: Date | string) => {
    const words = new Intl.RelativeTimeFormat(languageOf(request), { numeric: 'auto' })
    const hours = Math.round((new Date(date).getTime() - Date.now()) / 3_600_000)
    if (hours === 0) return words.format(0, 'second')
    return hours > -24 ? words.format(hours, 'hour') : words.format(Math.round(hours / 24), 'day')
  })
}
