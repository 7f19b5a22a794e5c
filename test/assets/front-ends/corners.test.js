// What only one of the front ends can do, in Chromium.
import { Readable } from 'node:stream'
import t from 'tap'
import { listen } from '../../support/app.js'
import { browserTest, openPage } from '../../support/browser.js'
import { library } from '../../support/library.js'
import { layout, siteWith } from '../files/support.js'
import { page as pageWith, startSite } from './site.js'

const DATA = '<scripts><script type="application/json" id="data">1</script></scripts>'
const part = source => `/part?${new URLSearchParams({ source })}`

/** Opens a page of the site. `call` runs a function of `visitor.js` in it. */
async function open (t, browser, setup, { addRoutes, first = 'one' } = {}) {
  const { app, start } = await startSite(t, setup)
  addRoutes?.(app)

  const { page, problems } = await openPage(t, browser)
  await page.goto(`${await start()}/view/${first}`)
  if (first === 'one') await page.evaluate(() => window.log.splice(0))

  const call = (name, argument) => page.evaluate(([name, argument]) => window.visitor[name](argument), [name, argument])
  const hasLogged = entry => page.waitForFunction(entry => window.log.includes(entry), entry)
  return { page, problems, call, hasLogged }
}

async function testParts (t, browser) {
  for (const frontEnd of ['htmx 2', 'htmx 4']) {
    for (const fragments of [true, false]) {
      const { page, call, hasLogged, problems } = await open(t, browser, { frontEnd, assets: { fragments } })
      const send = (source, swap) => page.evaluate(([url, swap]) => window.htmx.ajax('GET', url, { target: 'h1', swap }), [part(source), swap])

      await send(`<hx-partial hx-target="#box"><x-clock n="part" />${DATA}</hx-partial>`)
      await hasLogged('start part')
      t.same([await call('texts', 'h1'), await call('texts', '#data')], [['One'], ['1']], `${frontEnd}, loader: ${fragments}`)

      await page.evaluate(() => document.body.insertAdjacentHTML('beforeend', '<table><tr id="row"></tr></table>'))
      // htmx 2 swaps in the empty rest of such a reply, whatever it brings.
      await send('<tr id="row" hx-swap-oob="true"><td><x-toast>row</x-toast></td></tr>', frontEnd === 'htmx 2' ? 'none' : 'innerHTML')
      await hasLogged('toast row')
      t.same([await call('texts', 'h1'), await call('texts', '#row')], [['One'], ['row']], 'a table row')

      if (fragments) {
        await send(`<p>Unused</p><div id="toasts" hx-swap-oob="true"><x-clock n="oob" />${DATA.replace('1', '2')}</div>`, 'none')
        await hasLogged('start oob')
        t.same(await call('texts', '#data'), ['2'], 'JSON outlives content that is not swapped')
      }
      t.same(problems, [])
      await page.close()
    }
  }
}

async function testHtmxVisits (t, browser) {
  const files = { 'views/slow.njk': '<styles href="/slow.css" /><p>Slow</p>', 'public/slow.css': 'p { top: 0 }' }

  for (const frontEnd of ['htmx 2', 'htmx 4']) {
    const { page, call, problems } = await open(t, browser, { frontEnd, files })
    const follow = link => page.evaluate(link => window.visitor.logOf(() => window.visitor.click(link)), link)
    const heading = { 'hx-select': 'h1', 'hx-target': 'h1', 'hx-swap': 'outerHTML' }

    await follow({ ...heading, 'hx-get': '/view/two' })
    t.same(await call('sheets'), ['site', 'one', 'two'], `${frontEnd}: a part of a page only adds`)
    await follow({ ...heading, href: '/view/two' })
    t.same(await call('sheets'), ['site', 'two'], 'unless it is boosted')

    // The second request replaces the first while that waits for its sheet.
    const sync = { 'hx-target': '#box', 'hx-sync': 'body:replace' }
    const sheet = new Promise(resolve => page.route(/slow-\w+\.css/, resolve))
    await call('click', { ...sync, 'hx-get': '/view/slow' })
    const route = await sheet
    await call('click', { ...sync, 'hx-get': part('<p>Quick</p>') })
    await route.continue()
    await page.getByText('Quick').waitFor()
    await page.waitForFunction(() => document.querySelector('.htmx-request') === null)
    t.same(await call('texts', '#box'), ['Quick'])
    t.same(problems.filter(problem => !/abort|afterRequest/i.test(problem)), [], 'htmx 2 logs each request that is aborted')
    await page.close()
  }
}

async function testHead (t, browser) {
  const { page, call, problems } = await open(t, browser, { frontEnd: 'swap', nonce: true, files: { 'public/name.js': 'export default "mapped"' } })
  const source = `<styles href="/two.css" data-th-first /><scripts>
    <script type="importmap">{ "imports": { "name": "{{ asset('/name.js') }}" } }</script>
    <script type="module">import name from "name"; log.push(name)</script></scripts>`

  t.same([await call('fragment', source), await call('fragment', source)], [['mapped'], ['mapped']])
  t.same(await call('sheets'), ['two', 'site', 'one'])
  t.same(problems, [])
  await page.close()
}

async function testTurbo (t, browser) {
  const files = {
    'views/lazy.njk': pageWith(`<turbo-frame id="lazy" src="/view/framed"></turbo-frame>
      <form method="post" action="/save"><button>Save</button></form>`),
    'views/framed.njk': pageWith(`<turbo-frame id="lazy"><x-chart n="lazy" /></turbo-frame>${DATA}`),
    'views/morphs.njk': pageWith('<meta name="turbo-refresh-method" content="morph"><x-clock n="{{ n }}" />'),
    'views/deployed.njk': pageWith('<h1>New</h1><styles href="/site.css?v=2" data-turbo-track="reload" />'),
    'views/tracks.njk': pageWith('<h1>Tracks</h1><styles href="/two.css" data-turbo-track="reload" />')
  }
  const addRoutes = app => {
    app.addContentTypeParser('application/x-www-form-urlencoded', async () => ({}))
    app.post('/save', (request, reply) => reply.redirect('/view/one', 303))
  }
  const setup = { frontEnd: 'Turbo frames', nonce: true, files }
  const { page, call, hasLogged, problems } = await open(t, browser, setup, { addRoutes, first: 'lazy' })
  const logOf = action => page.evaluate(`visitor.logOf(${action}, true)`)

  await hasLogged('chart lazy')
  t.same(await page.evaluate(() => window.log.splice(0)), ['head', 'site', 'chart', 'draw lazy', 'chart lazy'], 'a frame that loads with the page')
  t.same(await call('texts', '#data'), ['1'], 'and the JSON of its page')

  t.same(await logOf(() => document.querySelector('button').click()), ['one', 'start one'], 'a redirect runs its page once')
  t.same(await call('visit', 'tracks'), ['end one'], 'a further tracked file reloads nothing')

  await call('visit', 'morphs?n=1')
  const refresh = () => window.Turbo.visit('/view/morphs?n=2', { action: 'replace', refresh: { method: 'morph' } })
  t.same(await logOf(refresh), ['end 1', 'start 2'], 'a morph')

  await call('visit', 'two?status=500')
  t.same([await call('sheets'), await call('top')], [['site', 'two'], '2px'], 'an error page')
  t.same((await call('back')).filter(entry => entry !== 'unstyled'), ['start 2'], 'and the way back from it')
  t.same(problems.filter(problem => !problem.includes('500')), [])

  await Promise.all([page.waitForEvent('load'), call('click', { href: '/view/deployed' })])
  t.same(await page.evaluate(() => window.log), ['head', 'site'], 'another version of a tracked file reloads')
}

async function testTurboLinks (t, browser) {
  const files = {
    'views/links.njk': pageWith(`<a id="hovered" href="/view/other">Other</a>
      <turbo-frame id="tab" data-turbo-action="advance"><a href="/view/tab">Tab</a></turbo-frame>`),
    'views/tab.njk': '<turbo-frame id="tab"><x-chart n="tab" /></turbo-frame>',
    'views/other.njk': '{% extends "one.njk" %}'
  }
  const { page, call, problems } = await open(t, browser, { frontEnd: 'Turbo frames', files }, { first: 'links' })
  const follow = selector => page.evaluate(selector => window.visitor.logOf(() => document.querySelector(selector).click(), true), selector)
  await page.evaluate(() => window.log.splice(0))

  t.same(await follow('#tab a'), ['chart', 'draw tab', 'chart tab'], 'a frame that changes the URL')
  t.same(await call('sheets'), ['site', 'chart'])

  await Promise.all([page.waitForResponse(/view\/other/), page.hover('#hovered')])
  t.same(await call('sheets'), ['site', 'chart'], 'a page that is fetched ahead brings nothing yet')
  t.same(await follow('#hovered'), ['one', 'start one'])
  t.same(await call('sheets'), ['site', 'one'])

  t.same(await call('back'), ['end one', 'chart tab'])
  t.same(await call('sheets'), ['site', 'chart'], 'the copy of a page has the sheets of its frames')
  t.same(problems, [])
  await page.close()
}

async function testTurboRoot (t, browser) {
  const files = {
    'views/solo.njk': layout('<scripts src="/visitor.js" at="head" /><scripts src="/library.js" at="head" />'),
    'views/solo.client.js': 'export default root => { log.push("start " + root.localName); return () => log.push("end") }'
  }
  const { page, call, problems } = await open(t, browser, { frontEnd: 'Turbo frames', files })

  t.same(await call('visit', 'solo'), ['end one', 'start html'])
  t.same(await call('visit', 'two'), ['end'])
  t.same(await call('back'), ['start html'])
  t.same(problems, [])
  await page.close()
}

const LISTENERS = {
  'htmx 2': {
    extensions: ['htmx-ext-sse/sse.js'],
    markup: '<div hx-ext="sse" sse-connect="/events" sse-swap="message" hx-swap="beforeend" hx-target="#box"></div>'
  },
  'htmx 4': {
    extensions: ['htmx.org/dist/ext/hx-sse.js'],
    markup: '<div hx-sse:connect="/events" hx-swap="beforeend" hx-target="#box"></div>'
  },
  'Turbo streams': {
    markup: '<turbo-stream-source src="/events"></turbo-stream-source>',
    wrap: html => `<turbo-stream action="append" target="box"><template>${html}</template></turbo-stream>`
  },
  swap: {
    markup: '<scripts><script>new EventSource("/events").onmessage = ({ data }) => box.insertAdjacentHTML("beforeend", data)</script></scripts>'
  }
}

async function testEvents (t, browser) {
  for (const [frontEnd, { extensions, markup, wrap = String }] of Object.entries(LISTENERS)) {
    const addRoutes = app => app.get('/events', async (request, reply) => {
      const stream = new Readable({ read () {} })
      for (const raw of ['<x-chart n="1" />\n<x-late />', '<x-chart n="2" /><push to="toasts"><x-toast>new</x-toast></push>']) {
        stream.push(reply.toServerEvent(wrap(await reply.viewAsync({ raw }))))
      }
      return reply.type('text/event-stream').send(stream)
    })
    const setup = { frontEnd, extensions, alpine: true, nonce: true, assets: { serverEvents: true }, files: { 'views/live.njk': pageWith(markup) } }
    const { page, call, hasLogged, problems } = await open(t, browser, setup, { addRoutes, first: 'live' })

    await hasLogged('toast new')
    const log = await page.evaluate(() => window.log.filter(entry => /^(?:chart|draw)/.test(entry)))
    t.same([log[0], log.toSorted()], ['chart', ['chart', 'chart 1', 'chart 2', 'draw 1', 'draw 2']], frontEnd)
    t.same([await call('texts', '#box b'), await call('texts', '#toasts')], [['late'], ['new']])
    t.same(problems, [])
    await page.close()
  }
}

async function testAlpine (t, browser) {
  const components = '<x-hello /><b x-data="inline" x-text="text"></b><scripts><script>Alpine.data("inline", () => ({ text: "inline" }))</script></scripts>'
  const app = await siteWith(t, {
    'public/alpine.js': library('alpinejs/dist/cdn.min.js'),
    'views/components/hello.njk': '<b x-data="hello" x-text="text"></b>',
    'views/components/hello.client.js': 'Alpine.data("hello", () => ({ text: "hello" }))',
    'views/deferred.njk': layout(components, '<script src="/_assets/alpine.js" defer></script>'),
    'views/blocking.njk': layout(`<scripts src="/alpine.js" />${components}`),
    'views/module.njk': layout(components),
    'views/module.client.js': 'import Alpine from "./alpine.js"; window.Alpine = Alpine; Alpine.start()',
    'views/alpine.js': library('alpinejs/dist/module.esm.js')
  }, { production: true })
  const origin = await listen(app)
  const { page, problems } = await openPage(t, browser)

  for (const name of ['deferred', 'blocking', 'module']) {
    await page.goto(`${origin}/view/${name}`)
    t.same(await page.locator('b').allTextContents(), ['hello', 'inline'], `${name}, with no loader`)
  }
  t.same(problems, [])

  const site = await open(t, browser, { frontEnd: 'htmx 4' })
  await site.call('fragment', '<scripts src="/alpine.js" defer /><x-late />')
  await site.page.getByText('late').waitFor()
  t.same(site.problems, [], 'Alpine itself may come in a fragment')

  const files = { 'views/early.njk': pageWith('<scripts><script>tagHelpers.swap(box, fetch("/view/late"))</script></scripts>'), 'views/late.njk': '<x-late />' }
  const early = await open(t, browser, { frontEnd: 'swap', alpine: true, files }, { first: 'one-two' })
  await early.page.route(/\/alpine-\w+\.js/, route => early.page.waitForSelector('#box b', { state: 'attached' }).then(() => route.continue()))
  await early.page.goto(new URL('early', early.page.url()).href)
  await early.page.getByText('late').waitFor()
  t.same(early.problems, [], 'or after one')
}

browserTest(t, 'corners', async (t, browser) => {
  await t.test('a reply of parts leaves the element that asked alone', t => testParts(t, browser))
  await t.test('htmx: parts of pages, and a request that is replaced', t => testHtmxVisits(t, browser))
  await t.test('a fragment with an import map, and a sheet that must be first', t => testHead(t, browser))
  await t.test('Turbo', t => testTurbo(t, browser))
  await t.test('Turbo: frames that advance, and pages that are fetched ahead', t => testTurboLinks(t, browser))
  await t.test('Turbo: the instance on <html>', t => testTurboRoot(t, browser))
  await t.test('server-sent events', t => testEvents(t, browser))
  await t.test('the ways in which Alpine comes', t => testAlpine(t, browser))
})
