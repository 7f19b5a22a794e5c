// The app that bench/soak.js loads. It tells its parent the size of its heap after a full collection.
import { setTimeout as sleep } from 'node:timers/promises'
import { html } from 'fastify-tag-helpers'
import cache from 'fastify-tag-helpers/cache'
import forms from 'fastify-tag-helpers/forms'
import streaming from 'fastify-tag-helpers/streaming'
import { folderWith, ourApp } from './apps.js'

const app = await ourApp(folderWith({
  'layout.njk': '<!doctype html><head><styles render /></head><body>{% block main %}{% endblock %}<stack name="foot" /><scripts render /></body>',
  'page.njk': '{% extends "layout.njk" %}{% block main %}<x-card id="{{ id }}" mode="{{ mode }}"><my-box>{{ id }}</my-box></x-card>' +
    '<partial name="none/{{ id }}" optional /><push to="foot">[{{ id }}]</push>{% if mode == "throw" %}{{ nothing() }}{% endif %}{% endblock %}',
  'error.njk': '{% extends "layout.njk" %}{% block main %}{{ code }}{% endblock %}',
  'components/card.njk': '{% props id, mode %}\n<p {{ attrs }}>{{ loaded }} {{ slot }}</p><scripts needs="lib"><script>f({{ id | json }})</script></scripts>',
  'shop.njk': '{% extends "layout.njk" %}{% block main %}<x-me /><x-product id="{{ product }}" />' +
    '<defer><x-orders mode="{{ mode }}"><x-me /><form th-csrf></form><x-product id="late{{ product }}" /></x-orders></defer>{% endblock %}',
  'components/product.njk': '<cache ttl="1s" tags="product:{{ id }}" id="{{ id }}"><h2>product:{{ id }}</h2><x-me /><form th-csrf></form>' +
    '<scripts><script>show({{ id | json }})</script></scripts></cache>',
  'components/me.njk': '<b>{{ user }}</b>',
  'components/orders.njk': '{{ owner }}{{ slot }}'
}), {
  limits: { timeout: 2000 },
  assets: { libraries: { lib: { scripts: ['/lib.js'] } }, nonce: request => request.headers['x-nonce'] }
})
await app.register(cache)
await app.register(streaming)
await app.register(forms)

app.tagHelpers.add('my-box', ({ content, request, assets }) => {
  assets.style(`/${request.params.id}.css`)
  return html`<b>${content()}</b>`
})
app.tagHelpers.component('card', {
  async load ({ id, mode }) {
    await (mode === 'hang' ? new Promise(() => {}) : sleep(mode === 'slow' ? 20 : 0))
    if (mode === 'reject') throw new Error('Refused')
    return { loaded: id }
  }
})
app.tagHelpers.component('me', { cache: false })
app.tagHelpers.component('orders', {
  async load ({ mode }, { request, signal }) {
    await sleep(mode === 'left' ? 1000 : 2, undefined, { signal })
    return { owner: request.headers['x-user'] }
  }
})
app.setErrorHandler((error, request, reply) => reply.code(500).viewAsync('error', { code: error.code }))
app.get('/json/:id', async request => ({ id: request.params.id }))
app.get('/block/:id', (request, reply) => reply.viewBlock('page', 'main', { id: request.params.id, mode: 'block' }))
app.get('/unknown/:id', (request, reply) => reply.viewComponent(request.params.id))
app.get('/shop/:mode/:product', (request, reply) => {
  reply.locals = { user: request.headers['x-user'] }
  return request.params.mode === 'whole' ? reply.viewAsync('shop', request.params) : reply.viewStream('shop', request.params)
})
app.get('/invalidate/:id', async request => {
  await app.tagHelpers.invalidate(`product:${request.params.id.slice(-1)}`)
  return 'done'
})
app.get('/:mode/:id', (request, reply) => reply.viewAsync('page', request.params))

process.on('message', async () => {
  await sleep(2500)
  for (let pass = 0; pass < 3; pass++) globalThis.gc()
  process.send(process.memoryUsage().heapUsed)
})
process.on('disconnect', () => process.exit())
process.send(await app.listen({ host: '127.0.0.1', port: 0 }))
