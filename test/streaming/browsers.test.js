// A streamed page in Chromium and Firefox, over HTTP/1.1 and HTTP/2, compressed, and behind nginx.
import helmet from '@fastify/helmet'
import t from 'tap'
import { listen, writeFiles } from '../support/app.js'
import { browserTest, openPage } from '../support/browser.js'
import { firefoxTest, openFirefoxPage } from '../support/firefox.js'
import { behindNginx, NEEDS_NGINX } from '../support/nginx.js'
import { startSite, until, walkThrough } from './site.js'
import { addRoutes, documentWith, streamingApp, USER_AGENT } from './support.js'

t.setTimeout(180_000)
const AS_VISITOR = { userAgent: USER_AGENT, ignoreHTTPSErrors: true }

async function inEachSetting (t, openTab) {
  await t.test('over HTTP/2, compressed, with the loader', async t => {
    const site = await startSite(t, { http2: true, compresses: true, fragments: true })
    const tab = await openTab(t)
    await walkThrough(t, tab, site)
    t.equal(await tab.page.evaluate('performance.getEntriesByType("navigation")[0].nextHopProtocol'), 'h2')
  })

  await t.test('behind nginx', NEEDS_NGINX, async t => {
    const site = await startSite(t, {})
    await walkThrough(t, await openTab(t), { ...site, origin: await behindNginx(t, site.origin) })
  })

  await t.test('over HTTP/1.1, compressed, with live reload', async t => {
    const site = await startSite(t, { compresses: true, reload: true })
    const tab = await openTab(t)
    await walkThrough(t, tab, site)

    writeFiles(site.app.root, { 'page.njk': documentWith('changed') })
    await until(tab.page, 'document.body.textContent === "changed"')
  })
}

browserTest(t, 'Chromium', async (t, browser) => {
  await inEachSetting(t, t => openPage(t, browser, AS_VISITOR))

  const page = documentWith('<main><defer><x-wait gate="a"><x-hello /></x-wait><x-slot name="fallback">wait</x-slot></defer></main>')
  const files = {
    'page.njk': page,
    'components/hello.njk': '<p>hello</p>',
    'components/hello.client.js': 'export default root => root.append("!")'
  }

  await t.test('under helmet\'s default policy, which has no nonce', async t => {
    const { app, gates } = await streamingApp(t, files)
    await app.register(helmet)
    addRoutes(app)

    const { page, problems } = await openPage(t, browser, AS_VISITOR)
    await page.goto(`${await listen(app)}/stream/page`, { waitUntil: 'commit' })
    await until(page, 'document.body.textContent === "wait"')
    gates.open('a')
    await until(page, 'document.body.textContent === "hello!"')
    t.same(problems, [])
  })

  await t.test('without JavaScript', async t => {
    const { app, gates } = await streamingApp(t, files)
    addRoutes(app)

    const { page } = await openPage(t, browser, { ...AS_VISITOR, javaScriptEnabled: false })
    await page.goto(`${await listen(app)}/stream/page?a=1`, { waitUntil: 'commit' })
    gates.open('a')
    await page.waitForURL(/\?a=1&_whole=1$/)
    t.equal(await page.textContent('main'), 'hello')
  })
})

firefoxTest(t, 'Firefox', (t, browser) => inEachSetting(t, t => openFirefoxPage(t, browser)))
