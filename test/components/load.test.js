// Server logic, and packages of components.
import { setTimeout as sleep } from 'node:timers/promises'
import fastifyPlugin from 'fastify-plugin'
import t from 'tap'
import { appWith, failure, folderWith } from '../support/app.js'
import { assetsIn, table, viewsWith } from '../support/render.js'

const { app, view, fail } = await viewsWith(t, {
  'components/poll.njk': '{% props id: number, ms: number = 1, run? %}[{{ double }}{{ slot }}]<scripts src="/own{{ id }}.js" />',
  'components/plain.njk': '{{ userName }} {{ greeting }}',
  'components/wrap.njk': '{{ slot }}',
  'components/again.njk': '<x-again />'
}, { limits: { timeout: 2000 } })
app.tagHelpers.component('poll', {
  async load ({ id, ms, run }, { assets }) {
    await sleep(ms)
    assets.script(`/load${id}.js`)
    return run ? run() : { double: id * 2 }
  }
})
app.tagHelpers.component('plain', { load: ({ userName }, { request }) => ({ greeting: `${userName}${request?.url ?? ''}` }) })
app.tagHelpers.component('again', { async load () {} })
app.get('/plain', (request, reply) => reply.viewComponent('plain', { userName: 'a' }))

t.test('load works wherever a component can stand', t => table(t, async source => (await view(source)).replace(/<script[^]*/, ''), [
  ['{% for i in [1, 2] %}<x-poll id="{{ i }}" ms="{{ 9 - i * 4 }}">:{{ loop.index }}</x-poll>{% endfor %}', '[2:1][4:2]'],
  ['{% macro m(i) %}<x-poll id="{{ i }}" />{% endmacro %}{{ m(1) }}{{ m(2) | trim }}', '[2][4]'],
  ['<x-wrap><x-poll id="1"><x-poll id="2" /></x-poll></x-wrap>', '[2[4]]'],
  ['<stack name="a" />-<push to="a"><x-poll id="3" /></push>', '[6]-'],
  ['<x-plain user-name="b" />', 'b b']
]))

t.test('load gets the request', async t => {
  t.equal((await app.inject('/plain')).body, 'a a/plain')
})

t.test('loads run side by side', async t => {
  let started = 0
  let release
  const all = new Promise(resolve => { release = resolve })
  const run = () => {
    if (++started === 20) release({ double: 'x' })
    return all
  }
  t.match(await view('{% for i in range(20) %}<x-poll id="1" run="{{ run }}" />{% endfor %}', { run }), /^(\[x\]){20}/)
})

t.test('the order of assets does not depend on which load ends first', async t => {
  for (const [a, b] of [[1, 25], [25, 1]]) {
    const html = await view('<x-poll id="1" ms="{{ a }}" /><scripts src="/mid.js" /><x-poll id="2" ms="{{ b }}" />', { a, b })
    t.same(assetsIn(html), ['/load1.js', '/own1.js', '/mid.js', '/load2.js', '/own2.js'])
  }
})

t.test('failures', async t => {
  const cause = Object.assign(new Error('No poll'), { statusCode: 404 })
  const source = '<x-wrap>\n<x-poll id="1" run="{{ run }}" /><x-poll id="2" ms="9" run="{{ run }}" /></x-wrap>'
  const place = { template: '(raw)', line: 2, column: 1, chain: [{ tag: 'x-poll' }, { tag: 'x-wrap' }] }
  const error = await fail(source, { run: () => Promise.reject(cause) })
  t.match(error, { code: 'FST_TH_RENDER', statusCode: 404, ...place })
  t.equal(error.cause, cause)
  t.match(await fail(source, { run: () => new Promise(() => {}) }), { code: 'FST_TH_LIMIT_TIMEOUT', ...place })
  t.match(await fail(source, { run: () => [1] }), { code: 'FST_TH_ARGUMENT', ...place })
  t.match(await fail('<x-again />'), { code: 'FST_TH_LIMIT_DEPTH' })
  t.throws(() => app.tagHelpers.component('poll', { load () {} }), { code: 'FST_TH_REGISTRATION' })
  t.throws(() => app.tagHelpers.component('wrap', {}), { code: 'FST_TH_OPTION' })
})

t.test('logic for no template stops start-up', async t => {
  const other = await appWith(t, { 'components/poll.njk': '' })
  other.tagHelpers.component('pol', { load () {} })
  t.match(await failure(other.ready()), { code: 'FST_TH_UNKNOWN_COMPONENT', message: /did you mean `x-poll`/ })
})

t.test('packages', async t => {
  const root = folderWith(t, { 'cart.njk': '{{ count }} <x-shop.price />{% include "./note.txt" %}', 'price.njk': 'package', 'note.txt': '!', 'index.njk': 'shop' })
  const other = await viewsWith(t, { 'components/shop/price.njk': 'app' })
  await other.app.register(fastifyPlugin(async app => {
    app.tagHelpers.addComponents({ namespace: 'shop', root })
    app.tagHelpers.component('shop.cart', { load: async () => ({ count: 3 }) })
  }))
  t.equal(await other.view('<x-shop.cart /> <x-shop />'), '3 app! shop')
  t.throws(() => other.app.tagHelpers.addComponents({ namespace: 'shop', root }), { code: 'FST_TH_REGISTRATION' })
  t.throws(() => other.app.tagHelpers.addComponents({ namespace: 'gone', root: `${root}/gone` }), { code: 'FST_TH_OPTION' })
})
