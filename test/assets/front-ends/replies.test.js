// What the server sends for stacks, parts, events and Alpine.
import t from 'tap'
import { failure } from '../../support/app.js'
import { elementsOf, layout, siteWith, urlsOf } from '../files/support.js'

const SCRIPT = '<script src="https://cdn.test/a.js"></script>'
const DECLARE = '<scripts src="https://cdn.test/a.js" />'

async function appWith (t, assets, files = {}) {
  const app = await siteWith(t, files, { assets })
  app.post('/', (request, reply) => reply.type(request.body.type ?? 'text/html').viewAsync({ raw: request.body.raw }))
  app.decorate('render', async (raw, type) => (await app.inject({ method: 'POST', url: '/', body: { raw, type } })).body)
  return app
}

t.test('th-stack', async t => {
  const app = await appWith(t)
  const stack = '<ul class="a" th-stack="{{ "li" ~ "st" }}">None</ul>'
  t.equal(await app.render(stack), '<ul data-th-stack="list" class="a">None</ul>')
  t.equal(await app.render(`${stack}<push to="list" once><li>1</li></push>`), '<ul data-th-stack="list" class="a"><li>1</li></ul>')

  t.equal(await app.render('<p th-stack="a">None<scripts src="/unused.js" /></p><push to="a">1</push>'), '<p data-th-stack="a">1</p>')

  for (const raw of ['<a th-stack="a" th-version></a>', '<a th-version th-stack="a"></a>']) {
    t.equal(await app.render(raw), '<a data-th-stack="a"></a>', 'beside another helper')
  }
  for (const raw of ['<div th-stack></div>', '<input th-stack="a">']) {
    t.equal((await failure(app.view({ raw }))).code, 'FST_TH_ATTRIBUTE', raw)
  }
})

t.test('the pushes of a fragment', async t => {
  const app = await appWith(t, { fragments: true })
  const pushesIn = html => elementsOf(html, 'template').map(tag => [tag['data-th-push'], tag['data-th-html']])
  app.get('/late', async (request, reply) => {
    const html = await reply.viewAsync({ raw: '<p></p><push to="a">1</push>' })
    request.assets.push('a', '<2>')
    return request.query.wrap ? `<div>${html}</div>` : html
  })
  app.get('/inside', async (request, reply) => {
    const html = await reply.viewAsync({ raw: '<p></p><push to="a">1</push><scripts render />' })
    return reply.viewAsync({ raw: layout('{{ html | safe }}<stack name="a" />') }, { html })
  })

  for (const url of ['/late', '/late?wrap=1']) t.same(pushesIn((await app.inject(url)).body), [['a', '1'], ['a', '&lt;2&gt;']], url)
  t.match((await app.inject('/inside')).body, '<body><p></p>1</body>', 'not when it becomes part of a page')
  t.same(pushesIn(await app.render('<push to="a">[<stack name="b" />]</push><push to="b">b</push>')), [['a', '[b]']])
  t.equal(await app.render('<stack name="a" /><push to="a">1</push>'), '1')
  t.same(app.warnings, [])

  t.same(pushesIn(await app.render(layout('<push to="a">1</push>'))), [])
  t.match(app.warnings, [/Nothing printed the push to "a"/], 'a page has to print them')
})

t.test('assets go inside a reply that has only parts', async t => {
  const app = await appWith(t)
  const beside = `<div hx-swap-oob="beforeend:body">${SCRIPT}</div>`

  for (const expected of [
    `<hx-partial hx-target="#a"><p></p>${SCRIPT}</hx-partial>\n`,
    `<!-- a --><p id="a" hx-swap-oob="true"></p> <div id="b" data-hx-swap-oob="true"><div></div>${SCRIPT}</div>`,
    `<p id="a" hx-swap-oob="true">${SCRIPT}</p><p id="b" hx-swap-oob="delete"></p><input id="c" hx-swap-oob="true">`,
    `<template><tr id="a" hx-swap-oob="true"><td></td></tr></template>${beside}`,
    `<p id="a" hx-swap-oob="true"></p>Text${SCRIPT}`,
    `<p id="a" hx-swap-oob="true"></p><hr>${SCRIPT}`,
    `<p>hx-swap-oob</p>${SCRIPT}`
  ]) t.equal(await app.render(DECLARE + expected.replace(beside, '').replace(SCRIPT, '')), expected)
})

t.test('Turbo streams get assets only with the loader', async t => {
  const type = 'text/vnd.turbo-stream.html'
  t.equal(await (await appWith(t)).render(DECLARE, type), '')
  t.same(urlsOf(await (await appWith(t, { fragments: true })).render(DECLARE, type)), ['https://cdn.test/a.js'])
})

t.test('toServerEvent', async t => {
  const app = await appWith(t, { fragments: true, serverEvents: true })
  app.get('/events', async (request, reply) => {
    const events = []
    for (const raw of [`${DECLARE}a<scripts render />`, 'b\r\n\nevent: c']) {
      events.push(reply.toServerEvent(await reply.viewAsync({ raw }), request.query))
    }
    return events
  })
  app.get('/unawaited', async (request, reply) => reply.toServerEvent(Promise.resolve('')))

  const [first, second] = (await app.inject('/events?event=row&id=7')).json()
  const key = /data: (\w+)/.exec(first)[1]
  t.same(first.split('\n\n'), [
    `event: tag-helpers\ndata: ${key}\ndata: <script data-th-key="${key}" src="https://cdn.test/a.js"></script>`,
    'event: row\nid: 7\ndata: a',
    'event: tag-helpers\ndata: ',
    ''
  ])
  t.equal(second, 'event: row\nid: 7\ndata: b\ndata: \ndata: event: c\n\n', 'the next has only its own assets, and text stays data')
  t.equal((await app.inject('/events?event=a%0Ab')).json().code, 'FST_TH_ARGUMENT')
  t.equal((await app.inject('/unawaited')).json().code, 'FST_TH_ARGUMENT')

  const without = await appWith(t, { fragments: true })
  without.get('/events', async (request, reply) => reply.toServerEvent(''))
  t.match((await without.inject('/events')).json(), { code: 'FST_TH_OPTION', message: 'assets.serverEvents' })
})

t.test('only a page that registers with Alpine gets the script for it', async t => {
  const app = await appWith(t, {}, { 'public/data.js': 'Alpine.data("a", a)', 'public/other.js': 'other()' })

  for (const [body, expected] of [
    ['<scripts src="/data.js" />', true],
    ['<scripts><script>Alpine.store("a", {{ range(9) | random }})</script></scripts>', true],
    ['<scripts><script type="module">document.addEventListener("alpine:init", a)</script></scripts>', true],
    ['<scripts><script>document.addEventListener("alpine:init", () => Alpine.data("a", a))</script></scripts>', false],
    ['<scripts><script type="application/json">"Alpine.data("</script></scripts>', false],
    ['<scripts src="/other.js" /><p x-data>Alpine.data()</p>', false]
  ]) {
    // The second and third use the order that was kept.
    for (let time = 0; time < 3; time++) t.equal(/_alpine-\w+\.js.*<\/head>/.test(await app.render(layout(body))), expected, body)
  }
})
