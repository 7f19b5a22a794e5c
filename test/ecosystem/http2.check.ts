// Compiled by types.test.js, and never run: an app under HTTP/2 uses each entry with no cast.
import Fastify from 'fastify'
import tagHelpers from 'fastify-tag-helpers'
import devtools from 'fastify-tag-helpers/devtools'
import downloads from 'fastify-tag-helpers/downloads'
import forms, { defineForm } from 'fastify-tag-helpers/forms'
import navigation from 'fastify-tag-helpers/navigation'
import { render } from 'fastify-tag-helpers/testing'

const search = defineForm({ type: 'object', properties: { words: { type: 'string' } } })

const plain = Fastify({ http2: true })
await plain.register(tagHelpers, { root: 'views', assets: { nonce: request => request.id } })
await plain.register(forms, { locale: request => request.headers['accept-language'] })
await plain.register(navigation, { defaultParams: request => ({ lang: request.params.lang }) })
await plain.register(downloads)
await plain.register(devtools)
plain.get('/', { config: { form: search, nav: { id: 'home', allow: request => request.ip } } }, (request, reply) => {
  request.assets.script(request.nav.url('home'))
  return request.isFragment ? reply.viewAsync('home', search.of(request).data) : reply.file('text')
})
await render(plain, 'home')

const secure = Fastify({ http2: true, https: { allowHTTP1: true } })
await secure.register(import('fastify-tag-helpers'), { root: 'views' })
await secure.register(tagHelpers)
await secure.register(forms)
await secure.register(navigation)
await secure.register(downloads)
await secure.register(devtools, { layout: 'preview' })
secure.register(async inner => {
  await inner.register(forms, { csrf: false })
  inner.post<{ Params: { id: string } }>('/:id', (request, reply) => reply.csv([search.of(request).data]))
  await render(inner, 'home')
})
await render(secure, 'home')

const https = Fastify({ https: {} })
await https.register(tagHelpers, { root: 'views' })
await render(https, 'home')

// @ts-expect-error The options are still checked.
await secure.register(forms, { csrf: 'no' })
// @ts-expect-error So is the app.
await render({}, 'home')
// @ts-expect-error And the request.
search.of({})
