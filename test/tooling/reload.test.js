// Live reload, and the error page of a fragment.
import compress from '@fastify/compress'
import etag from '@fastify/etag'
import helmet from '@fastify/helmet'
import Fastify from 'fastify'
import t from 'tap'
import devtools from 'fastify-tag-helpers/devtools'
import { strictCsp } from '../assets/csp/support.js'
import { layout, siteWith } from '../assets/files/support.js'
import { styleOf } from '../assets/styles/support.js'
import { listen, writeFiles } from '../support/app.js'
import { browserTest, openPage } from '../support/browser.js'
import { blocksOf, runBlock } from '../support/docs.js'
import { library } from '../support/library.js'

const PAGE = { accept: 'text/html' }
const EXAMPLE = blocksOf('docs/devtools.md').find(({ heading }) => heading === 'Live reload').code
const pageWith = title => layout(`<h1>${title}</h1><x-card /><div id="box">Empty</div><styles href="/site.css" />`)

const FILES = {
  'views/page.njk': pageWith('One'),
  'views/components/card.njk': '<p>Card</p>',
  'views/components/card.scoped.css': 'p { top: 1px }',
  'views/components/card.client.js': 'window.script = "one"',
  'views/broken.njk': '<p>{{ gone() }}</p>',
  'public/site.css': 'h1 { top: 1px }'
}

/** It allows no connection either. */
function noncesOnly (app) {
  const directives = { defaultSrc: ['\'none\''], scriptSrc: [], styleSrc: [], imgSrc: ['data:'] }
  return app.register(helmet, { enableCSPNonces: true, contentSecurityPolicy: { useDefaults: false, directives } })
}

async function liveSite (t, files = FILES, options = {}) {
  const app = await siteWith(t, files, { production: false, ...options })
  await runBlock(EXAMPLE, { app, devtools })
  return app
}

function hasStyle (page, selector, top) {
  return page.waitForFunction(([query, value]) => {
    const element = document.querySelector(query)
    return element !== null && getComputedStyle(element).top === value
  }, [selector, top], { polling: 50 })
}

t.test('only pages that a developer opens get the script', async t => {
  const app = await liveSite(t, { ...FILES, 'views/bare.njk': '<!doctype html><title>A</title>', 'views/part.njk': '<p></p>' }, {
    before: server => server.register(etag)
  })
  app.post('/', (request, reply) => reply.viewAsync('bare'))
  const open = (url, headers, more) => app.inject({ url, headers: { ...PAGE, ...headers }, ...more })

  const page = await open('/view/bare')
  t.match(page.body, /^<!doctype html><script src="\/_devtools\/reload.js" data-events="\/_devtools\/events" data-version="\d+"><\/script><title>/)
  t.equal(page.headers.etag, undefined)
  t.match((await open('/_devtools/components')).body, '<head><script src="/_devtools/reload.js" nonce=')
  t.match((await open('/', {}, { method: 'POST' })).body, 'data-events="/_devtools/events"></script>', 'a post is not made again')

  t.equal((await open('/view/part')).body, '<p></p>')
  for (const headers of [{ 'hx-request': 'true' }, { 'sec-fetch-mode': 'cors' }, { host: 'shop.test' }]) {
    t.notMatch((await open('/view/page', headers)).body, 'reload.js')
  }
  t.equal((await open('/_devtools/events', { host: 'shop.test' })).statusCode, 403)

  const without = await siteWith(t, FILES, { production: false })
  await without.register(devtools)
  const production = await liveSite(t, FILES, { production: true })
  for (const other of [without, production]) {
    t.notMatch((await other.inject({ url: '/view/page', headers: PAGE })).body, 'reload.js')
    t.equal((await other.inject('/_devtools/events')).statusCode, 404)
  }
})

t.test('an open stream does not hold up app.close()', async t => {
  const app = Fastify()
  await app.register(compress)
  await app.register(import('fastify-tag-helpers'), { root: 'docs', production: false })
  await app.register(devtools, { reload: true })

  const reader = (await fetch(`${await listen(app)}/_devtools/events`)).body.getReader()
  t.match(Buffer.from((await reader.read()).value).toString(), /^data: {"version":\d+,"sheets":\[\]}\n\n$/)
  await app.close()
  t.ok((await reader.read()).done)
})

t.setTimeout(180_000)

browserTest(t, 'in Chromium', async (t, browser) => {
  await t.test('edits, under a policy of nonces only', async t => {
    const app = await liveSite(t, FILES, { before: noncesOnly, assets: { integrity: true } })
    const edit = (path, text) => writeFiles(app.folder, { [path]: text })
    const { page, problems } = await openPage(t, browser)
    let loads = 0
    page.on('request', request => { loads += Number(request.isNavigationRequest()) })
    await page.goto(`${await listen(app)}/view/page`)

    for (const top of ['2px', '1px']) {
      edit('views/components/card.scoped.css', `p { top: ${top} }`)
      await hasStyle(page, 'p', top)
    }
    edit('public/site.css', 'h1 { top: 3px }')
    await hasStyle(page, 'h1', '3px')
    await page.waitForFunction(() => document.styleSheets.length === 2)
    t.equal(loads, 1, 'sheets are swapped')

    edit('views/page.njk', pageWith('Two'))
    await page.getByText('Two').waitFor()
    edit('views/components/card.client.js', 'window.script = "two"')
    await page.waitForFunction(() => window.script === 'two')
    t.strictSame(problems, [])

    for (const [path, wrong, right] of [['views/components/card.scoped.css', 'p { top 4px }', 'p { top: 4px }'], ['views/page.njk', '{% if %}', pageWith('Three')]]) {
      edit(path, wrong)
      await page.getByText('How to fix it').waitFor()
      edit(path, right)
      await page.locator('#box').waitFor()
    }
    await page.waitForLoadState()
    t.equal(await styleOf(page, 'p', 'top'), '4px')
    t.equal(loads, 7, 'each other edit reloads once')
  })

  await t.test('ten tabs follow an edit and a restart', async t => {
    const app = await liveSite(t)
    const origin = await listen(app)
    const { page: first } = await openPage(t, browser)
    const tabs = [first]
    while (tabs.length < 11) tabs.push(await first.context().newPage())
    for (const tab of tabs) await tab.goto(`${origin}/view/page`)
    await tabs.pop().close()

    writeFiles(app.folder, { 'views/page.njk': pageWith('Two') })
    await Promise.all(tabs.map(tab => tab.getByText('Two').waitFor()))

    await app.close()
    writeFiles(app.folder, { 'views/page.njk': pageWith('Three') })
    await (await liveSite(t, app.folder)).listen({ host: '127.0.0.1', port: Number(new URL(origin).port) })
    await Promise.all(tabs.map(tab => tab.getByText('Three').waitFor()))
    t.same(await Promise.all(tabs.map(tab => tab.locator('h1').textContent())), Array(10).fill('Three'))
  })

  await t.test('a browser with no locks', async t => {
    const app = await liveSite(t)
    const { page } = await openPage(t, browser)
    await page.addInitScript(() => delete Navigator.prototype.locks)
    await page.goto(`${await listen(app)}/view/page`)

    writeFiles(app.folder, { 'views/page.njk': pageWith('Two') })
    await t.resolves(page.getByText('Two').waitFor())
  })

  await t.test('the error page of a fragment opens over the page', async t => {
    const config = '<meta name="htmx-config" content=\'{"includeIndicatorStyles":false,"responseHandling":[{"code":"...","swap":true}]}\'>'
    const app = await liveSite(t, {
      ...FILES,
      'views/page.njk': layout('<div id="box">Empty</div><button hx-get="/view/broken" hx-target="#box">Go</button><scripts src="/{{ script }}.js" />', config),
      'public/htmx2.js': library('htmx2/dist/htmx.min.js'),
      'public/htmx4.js': library('htmx.org/dist/htmx.min.js'),
      'public/turbo.js': `${library('@hotwired/turbo/dist/turbo.es2017-umd.js')}
        box.innerHTML = '<turbo-frame id="a">Empty</turbo-frame>'
        document.querySelector('button').onclick = () => { box.firstChild.src = '/view/broken' }`,
      'public/swap.js': 'document.querySelector("button").onclick = async () => tagHelpers.swap(box, await fetch("/view/broken"))'
    }, { before: strictCsp, assets: { fragments: true } })
    const origin = await listen(app)

    for (const script of ['htmx2', 'htmx4', 'turbo', 'swap']) {
      const { page, problems } = await openPage(t, browser)
      await page.goto(`${origin}/view/page?script=${script}`)
      await page.getByText('Go').click()

      const frame = page.frameLocator('dialog iframe')
      await frame.locator('html.framed').waitFor()
      t.match(await frame.locator('#place').textContent(), 'broken.njk:1:7', script)
      t.equal(await styleOf(frame, '.bar', 'display'), 'none', 'it has its styles')

      await page.getByText('Close').click()
      t.equal(await page.locator('dialog').count(), 0)
      t.equal(await page.locator('#box').textContent(), 'Empty')
      // htmx 2 parses what it then does not swap, and Chromium reports the style in that. Turbo adds one.
      if (script === 'htmx4' || script === 'swap') t.same(problems.filter(text => text.includes('Content Security Policy')), [])
    }
  })
})
