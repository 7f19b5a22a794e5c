// Who gets the nonce, through the real @fastify/helmet.
import helmet from '@fastify/helmet'
import t from 'tap'
import { listen } from '../../support/app.js'
import { browserTest, openPage } from '../../support/browser.js'
import { elementsOf, layout, pageOf, siteWith } from '../files/support.js'
import { strictCsp } from './support.js'

const FILES = {
  'public/a.js': 'window.log = ["file"]', 'public/b.js': 'log.push("code")', 'public/lib.js': 'log.push("library")', 'public/a.css': 'p { top: 1px }',
  'views/page.njk': layout(`<x-box />{{ body | safe }}
    <scripts src="/a.js" priority="1" /><scripts needs="lib"><script>log.push({{ "inline" | json }})</script>{{ extra | safe }}</scripts>
    <styles href="/a.css" /><styles><style>p { left: 2px }</style><link rel="preload" as="script" href="/a.js"></styles>`),
  'views/components/box.njk': '{% client word="box" %}<p></p>',
  'views/components/box.css': 'p { right: 3px }',
  'views/components/box.client.js': 'export default (root, { word }) => { log.push(word); import("./lazy.js") }',
  'views/components/lazy.js': 'log.push("lazy")',
  'views/components/unused.njk': '', 'views/components/unused.client.js': ''
}
const libraries = { lib: { scripts: ['/lib.js'], bundle: true } }

async function appWith (t, before, assets) {
  const app = await siteWith(t, FILES, { production: true, before, assets: { libraries, ...assets } })
  app.addHook('preHandler', async request => request.assets.script('/b.js'))
  return app
}

const codeOf = html => elementsOf(html, 'script', 'style', 'link').filter(({ rel }) => rel !== 'icon')

t.test('each item has the nonce of its own reply and kind, and markup from a variable has none', async t => {
  const app = await appWith(t, strictCsp, { fragments: true })
  const replies = await Promise.all([1, 2].map(() => app.inject({ url: '/view/page', query: { extra: '<script>no()</script><style>no{}</style>', body: '<script>no()</script>' } })))
  for (const { headers, body } of replies) {
    const [, script, style] = /script-src 'nonce-(\w+)'.*style-src 'nonce-(\w+)'/.exec(headers['content-security-policy'])
    const elements = codeOf(body)
    t.equal(elements.length, 15)
    t.same(elements.map(({ nonce }) => nonce), elements.map(({ tag, rel, text }) => text.startsWith('no') ? undefined : tag === 'style' || rel === 'stylesheet' ? style : script))
  }
  t.notMatch(await app.view('page'), /nonce|data-th-key/, 'a render with no request has none')
})

t.test('assets.nonce', async t => {
  const nonces = { one: 'YWJj+/==', two: { script: 's', style: 'c' }, none: undefined, quoted: '\'nonce-a\'', late: Promise.resolve('a') }
  const app = await appWith(t, undefined, { nonce: request => nonces[request.query.kind] })
  const used = async kind => [...new Set(codeOf(await pageOf(app, `page?kind=${kind}`)).map(({ nonce }) => nonce))]
  t.same([await used('one'), await used('two'), await used('none')], [['YWJj+/=='], ['c', 's'], [undefined]])
  for (const kind of ['quoted', 'late']) t.match((await app.inject(`/view/page?kind=${kind}`)).json(), { code: 'FST_TH_OPTION', message: 'assets.nonce' })
})

t.test('an item keeps a nonce of its own, and one declared after the render gets the reply\'s', async t => {
  const app = await siteWith(t, {}, { assets: { nonce: () => 'n' } })
  app.get('/', async (request, reply) => {
    const html = await reply.viewAsync({ raw: layout('<scripts><script nonce="own">a()</script></scripts>') })
    request.assets.script('/late.js')
    return request.query.edit ? html.replace('<body>', '<body id="a">') : html
  })
  for (const url of ['/', '/?edit=1']) t.same(elementsOf((await app.inject(url)).body, 'script').map(({ nonce }) => nonce), ['own', 'n'], url)
})

browserTest(t, 'in a browser', async (t, browser) => {
  const visit = async (app, query = '') => {
    const { page, problems } = await openPage(t, browser)
    await page.goto(`${await listen(app)}/view/page?${query}`)
    await page.waitForFunction(() => window.log.includes('lazy'))
    return { problems, ...await page.evaluate(() => {
      const { top, left, right } = getComputedStyle(document.querySelector('p'))
      return { log: window.log, style: [top, left, right].join() }
    }) }
  }
  const log = ['file', 'library', 'inline', 'code', 'box', 'lazy']
  t.same(await visit(await appWith(t, strictCsp)), { problems: [], log, style: '1px,2px,3px' }, 'a nonce-only policy')

  const app = await appWith(t, strictCsp)
  const attribute = /data-th-box-\w+/.exec(await pageOf(app))[0]
  const body = ['', '0123456789abcdef', 'constructor'].map(key => `<p ${attribute}='${key}{"word":"forged"}'></p>`).join('')
  t.match(await visit(app, new URLSearchParams({ body, extra: '<script>log.push("injected")</script>' })), {
    problems: { length: 1, 0: /Content Security Policy/ }, log: { ...log, length: log.length }
  }, 'injected markup neither runs nor starts an instance')

  const sameOrigin = await appWith(t, app => app.register(helmet, { contentSecurityPolicy: { useDefaults: false, directives: { defaultSrc: ['\'self\'', 'data:'] } } }), { fragments: true })
  const seen = await visit(sameOrigin)
  t.same(seen.log, log.filter(word => word !== 'inline'), 'with no nonce, nothing of ours is inline')
  t.equal(seen.problems.length, 2, 'only the page\'s own inline script and style are refused')
})
