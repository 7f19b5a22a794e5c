// A site under a nonce-only policy, whose pages and fragments write what runs into `window.log`.
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { setTimeout as sleep } from 'node:timers/promises'
import { listen } from '../../support/app.js'
import { openPage } from '../../support/browser.js'
import { strictCsp } from '../csp/support.js'
import { layout, siteWith } from '../files/support.js'

const HTMX = { 'htmx 2': 'htmx2', 'htmx 4': 'htmx.org' }
/** htmx 2 adds a style with no nonce, and swaps no error reply, unless it is told otherwise. */
const CONFIG = '<meta name="htmx-config" content=\'{"includeIndicatorStyles":false,"responseHandling":[{"code":"500","swap":false},{"code":"...","swap":true}]}\'>'

const counter = name => `import './common.js'
  export default (root, { n }) => { log.push('start ${name} ' + n); return () => log.push('end ${name} ' + n) }`

const FILES = {
  'public/log.js': 'window.log = []',
  'public/site.js': 'log.push("site")',
  'public/chart.js': 'log.push("chart"); window.chart = n => log.push("draw " + n)',
  'public/chart.css': '#box { top: 1px }',
  'public/one.js': 'log.push("one")',
  'public/two.js': 'log.push("two")',
  'public/evil.js': 'log.push("evil")',
  'views/base.njk': layout(`<scripts src="/log.js" at="head" /><scripts src="/htmx.js" /><scripts src="/site.js" />
    <scripts at="head"><script>const setUp = log.push("head")</script></scripts>
    <nav hx-boost="true" hx-boost:inherited="true"><a id="home" href="/view/home">home</a> <a id="report" href="/view/report">report</a></nav>
    {% block main %}{% endblock %}<div id="box"></div>`, CONFIG),
  'views/home.njk': '{% extends "base.njk" %}{% block main %}<h1>Home</h1><x-clock n="0" /><scripts><script>log.push("home")</script></scripts>{% endblock %}',
  'views/report.njk': '{% extends "base.njk" %}{% block main %}<h1>Report</h1>{% set n = "r" %}{% include "chart.njk" %}{% endblock %}',
  'views/chart.njk': `{{ before | safe }}<x-clock n="{{ n }}" /><x-vote n="{{ n }}" />
    <scripts needs="chart"><script>chart({{ n | json }})</script>{{ inside | safe }}</scripts><styles><style>#box { left: 2px }</style></styles>{{ after | safe }}`,
  'views/components/common.js': 'log.push("common")',
  'views/components/clock.njk': '{% client n=n %}<time>clock {{ n }}</time>',
  'views/components/clock.client.js': counter('clock'),
  'views/components/vote.njk': '{% client n=n %}<button>vote {{ n }}</button>',
  'views/components/vote.client.js': counter('vote'),
  'views/components/vote.css': '#box { right: 3px }'
}
const libraries = { chart: { scripts: ['/chart.js'], styles: ['/chart.css'] }, pair: { scripts: ['/one.js', '/two.js'], bundle: true } }

export const DRIVERS = ['htmx 2', 'htmx 4', 'fetch']

/** Opens the home page. `failing` holds parts of URLs that get a 503, and `requests` all URLs that were asked for. */
export async function openSite (t, browser, driver, { files, csp = true, assets, ...options } = {}) {
  const htmx = driver in HTMX ? readFileSync(createRequire(import.meta.url).resolve(`${HTMX[driver]}/dist/htmx.min.js`)) : ''
  const requests = []
  const failing = new Set()
  const app = await siteWith(t, { ...FILES, 'public/htmx.js': htmx, ...files }, {
    production: true,
    assets: { fragments: true, integrity: true, libraries, ...assets },
    ...options,
    before: async app => {
      if (csp) await strictCsp(app)
      app.addHook('onRequest', async (request, reply) => {
        requests.push(request.url)
        if ([...failing].some(part => request.url.includes(part))) return reply.code(503).type(request.url.endsWith('.css') ? 'text/css' : 'text/javascript').send('')
        // Whatever does not wait for the library will overtake it.
        if (/chart-\w+\.js/.test(request.url)) await sleep(60)
        if (request.query.status) reply.code(Number(request.query.status))
      })
    }
  })
  app.get('/raw', (request, reply) => reply.viewAsync({ raw: request.query.source }))
  const origin = await listen(app)
  const { page, problems } = await openPage(t, browser)
  page.setDefaultTimeout(20_000)
  await page.addInitScript(() => {
    window.loads = 0
    document.addEventListener('tag-helpers:load', () => window.loads++)
    document.addEventListener('tag-helpers:error', event => { window.failure = event.detail; window.loads++ })
  })
  await page.goto(`${origin}/view/home`)

  const takeLog = () => page.evaluate(() => window.log.splice(0))
  /** What runs from `action` until the loader has finished or failed. */
  const logOf = async action => {
    const loads = await page.evaluate(() => window.loads)
    await action()
    await page.waitForFunction(count => window.loads > count, loads)
    return takeLog()
  }
  const send = (url, swap = 'innerHTML', target = '#box') => page.evaluate(([url, swap, target]) => {
    if (window.htmx) return window.htmx.ajax('GET', url, { target, swap })
    window.tagHelpers.swap(document.querySelector(target), fetch(url)).catch(error => { window.rejected = error.message })
  }, [url, swap, target])
  return {
    app, origin, page, problems, requests, failing, logOf, takeLog, send,
    first: await takeLog(),
    swap: (...args) => logOf(() => send(...args)),
    style: () => page.locator('#box').evaluate(box => ['top', 'left', 'right'].map(name => getComputedStyle(box)[name]).join())
  }
}

export const raw = source => `/raw?${new URLSearchParams({ source })}`
