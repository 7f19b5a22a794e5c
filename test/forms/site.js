// The app that the browser tests use: a customer form under a strict CSP, as a page and as a fragment.
import helmet from '@fastify/helmet'
import { html } from 'fastify-tag-helpers'
import forms, { defineForm } from 'fastify-tag-helpers/forms'
import { appWith, listen } from '../support/app.js'
import { library } from '../support/library.js'
import { object } from './support.js'

const text = { type: 'string' }

const customer = defineForm(object({
  name: { type: 'string', minLength: 2, description: 'As on the passport' },
  email: { type: 'string', format: 'email' },
  code: { type: 'string', pattern: '^[a-z-]+$' },
  credit: { type: 'number', minimum: 0, multipleOf: 0.01 },
  plan: { oneOf: [{ const: 'free', title: 'Free' }, { const: 'pro', title: 'Professional' }] },
  topics: { type: 'array', uniqueItems: true, maxItems: 2, items: { enum: ['Books', 'Music', 'Travel'] } },
  retired: { type: 'boolean' },
  retirementAge: { type: 'integer', maximum: 99 },
  start: { type: 'string', format: 'date' },
  end: { type: 'string', format: 'date' },
  call: { type: 'string', format: 'date-time', title: 'Next call' },
  address: object({ street: text, country: { enum: ['DE', 'NL'] } }, ['street']),
  links: { type: 'array', maxItems: 3, items: object({ url: { type: 'string', format: 'uri' }, tags: { type: 'array', items: text } }, ['url'], { title: 'Link' }) },
  bio: text,
  salary: { type: 'number' },
  // Each of these names hides a property of the form element.
  action: text,
  contains: text
}, ['name', 'email', 'salary']), {
  fields: {
    retirementAge: { requiredIf: { retired: true } },
    end: { compare: { atLeast: 'start' } },
    code: { messages: { pattern: html`Use <em>small</em> letters for {label}` } },
    plan: { template: 'radios' },
    bio: { template: 'textarea' },
    salary: { access: async () => 'read' }
  },
  validate: data => data.name === 'Taken' ? [{ field: 'name', message: 'That name is taken' }] : []
})

const FILES = {
  'layout.njk': '<!doctype html><html lang="en"><head><title>Customer</title><link rel="icon" href="data:,"><styles render /></head>' +
    '<body><main><h1>Customer</h1>{% block main %}{% endblock %}</main><scripts render /></body></html>',
  'edit.njk': `{% extends "layout.njk" %}{% block main %}
    <form th-form="{{ form }}" {% if isFragment %}hx-post="/edit" hx-swap="outerHTML"{% endif %}><div th-error-summary></div><editor /><button>Save</button></form>
    {% endblock %}`,
  'show.njk': '{% extends "layout.njk" %}{% block main %}<display form="{{ form }}" />{% endblock %}',
  'modal.njk': `{% extends "layout.njk" %}{% block main %}<scripts src="/htmx.js" />
    <button hx-get="/edit" hx-target="#modal">Open</button><div id="modal"></div>{% endblock %}`
}

export async function customerSite (t, record = {}) {
  const app = await appWith(t, FILES, { assets: { fragments: true } })
  await app.register(helmet, { enableCSPNonces: true, contentSecurityPolicy: { useDefaults: false, directives: { defaultSrc: ['\'self\''], imgSrc: ['data:'] } } })
  await app.register(forms)
  const site = { posts: 0, saved: undefined }
  const values = () => ({ salary: 4321, ...record })
  const edit = (request, reply, form) => request.isFragment ? reply.viewBlock('edit', 'main', { form }) : reply.viewAsync('edit', { form })
  app.get('/edit', (request, reply) => edit(request, reply, customer.from(values(), { readOnly: 'guest' in request.query })))
  app.post('/edit', { config: { form: customer } }, (request, reply) => {
    site.posts++
    if (!request.form.valid) return edit(request, reply, request.form)
    site.saved = request.form.data
    return reply.type('text/html').send('<p id="saved">Saved</p>')
  })
  app.get('/show', (request, reply) => reply.viewAsync('show', { form: customer.from(values()) }))
  app.get('/modal', (request, reply) => reply.viewAsync('modal'))
  app.get('/htmx.js', (request, reply) => reply.type('text/javascript').send(`${library('htmx2/dist/htmx.js')};htmx.config.includeIndicatorStyles = false`))
  return Object.assign(site, { origin: await listen(app) })
}

export async function violations (page) {
  await page.evaluate(library('axe-core/axe.min.js'))
  return page.evaluate(async () => (await window.axe.run()).violations.map(({ id, nodes }) => `${id}: ${nodes.map(node => node.html).join(' ')}`))
}
