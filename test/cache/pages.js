// Generates pages with cached parts, and renders them in a process of its own or in this one.
import fc from 'fast-check'
import Fastify from 'fastify'
import tagHelpers, { html } from 'fastify-tag-helpers'
import cache from 'fastify-tag-helpers/cache'

export const COMPONENTS = {
  'components/card.njk': '<div id="{{ uid }}" {{ attrs }}>{% if slot %}{{ slot }}{% endif %}{{ slots.foot }}</div><styles href="/card.css" />',
  'components/card.css': '.card { top: 0 }',
  'components/fancy.njk': '<x-card class="fancy">{{ slot }}</x-card>',
  'components/fancy.css': '.fancy { top: 0 }',
  'components/vote.njk': '{% client id=uid, a=a %}<button id="{{ uid }}">{{ slot }}</button><scripts><script>go({{ uid | json }})</script></scripts>',
  'components/vote.client.js': 'export default () => {}',
  'components/late.njk': '<i>{{ loaded }}{{ slot }}</i><scripts src="/late.js" />',
  'components/me.njk': '{% props label? %}<b id="{{ uid }}">{{ user }}{{ label }}{{ inject("tone") }}{{ slot }}</b><scripts src="/{{ user }}.js" /><push to="s">{{ user }}</push>',
  'components/never.njk': '',
  'part.njk': '<u id="{{ uid }}">{{ a }}{{ slot }}</u>'
}

const LEAVES = [
  'text',
  ' ',
  '{{ a }}',
  '{{ site }}',
  '{{ isFragment }}',
  '<scripts src="/one.js" defer />',
  '<scripts src="/two.js" priority="2" at="head" needs="lib" />',
  '<scripts once="k"><script>once({{ a | json }})</script></scripts>',
  '<scripts repeat><script>again()</script></scripts>',
  '<styles><style>a { top: 0 }</style><noscript><link rel="stylesheet" href="/plain.css"></noscript></styles>',
  '<push to="s" once>same</push>',
  '<x-me label="{{ a }}" />',
  '<x-vote a="{{ a }}" />',
  '<my-assets />'
]

const PAIRS = [
  ...Array(3).fill(['<cache a="{{ a }}">', '</cache>']),
  ['<cache a="inner" tags="t">', '</cache>'],
  ['<x-card>', '</x-card>'],
  ['<x-card><x-slot name="foot">', '</x-slot></x-card>'],
  ['<x-fancy>', '</x-fancy>'],
  ['<x-vote a="v">', '</x-vote>'],
  ['<x-late>', '</x-late>'],
  ['<x-me>', '</x-me>'],
  ['<x-never>', '</x-never>'],
  ['<partial name="part">', '</partial>'],
  ['<provide tone="dark">', '</provide>'],
  ['<push to="s" priority="1">', '</push>'],
  ['<push to="s" once="key">', '</push>'],
  ['{% for n in [1, 2] %}', '{% endfor %}']
]

const { list } = fc.letrec(self => ({
  list: fc.array(self('one'), { minLength: 1, maxLength: 3 }).map(parts => parts.join('')),
  one: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(...LEAVES),
    { weight: 2, arbitrary: fc.tuple(fc.constantFrom(...PAIRS), self('list')).map(([[start, end], inner]) => start + inner + end) }
  )
}))

export const pages = fc.tuple(list, list).map(([before, inside]) => {
  return `<!doctype html><head><styles render /><scripts render at="head" /></head>${before}<cache a="{{ a }}">{{ rendered() }}${inside}</cache><stack name="s" /><scripts render />`
})

/** The same page with no cache: each becomes a body that has its variable. */
export function uncached (page) {
  return page.replace(/<cache a="(?:\{\{ a \}\}|(inner))".*?>/g, (_, own) => `<provide>${own ? `{% set a = "${own}" %}` : ''}`).replaceAll('</cache>', '</provide>')
}

/** Gives a function from a page and a visitor to the reply, without its ids and nonces. `renders` counts the misses of the last part. */
export async function renderer (root, options) {
  const app = Fastify()
  const assets = { fragments: true, libraries: { lib: { scripts: ['/lib.js'], styles: ['/lib.css'] } }, nonce: request => `nonce${request.id.slice(4)}x` }
  await app.register(tagHelpers, { root, production: true, defaultContext: { site: 'S' }, assets })
  await app.register(cache, options)

  let renders = 0
  app.tagHelpers.addFunction('rendered', () => void renders++)
  app.tagHelpers.component('me', { cache: false })
  app.tagHelpers.component('late', { load: () => new Promise(resolve => setImmediate(resolve, { loaded: 'late' })) })
  app.tagHelpers.add('my-assets', ({ assets, uid }) => {
    assets.script('/code.js', { 'data-for': uid, integrity: new URL('https://example.org') })
    assets.push('s', html`<s id="${uid}"></s>`)
  })
  app.post('/', (request, reply) => {
    reply.locals = { user: request.body.user }
    return reply.viewAsync({ raw: request.body.raw }, { a: '<a>' })
  })

  return async (raw, user) => {
    renders = 0
    const { body, headers } = await app.inject({ method: 'POST', url: '/', payload: { raw, user } })
    const [nonce] = /nonce\w+x/.exec(body) ?? ['none']
    // A cached part renders a push that a rival outside it then beats, and so may depend on a header more.
    const vary = raw.includes('once="key"') ? undefined : headers.vary
    return { renders, vary, html: withIdsInOrder(body.replaceAll(nonce, 'NONCE').replaceAll(headers['tag-helpers-key'], 'KEY')) }
  }
}

function withIdsInOrder (text) {
  const ids = []
  return text.replace(/u[a-z2-7]{8}(?:x\d+)*-\d+/g, id => `id${ids.includes(id) ? ids.indexOf(id) : ids.push(id) - 1}`)
}
