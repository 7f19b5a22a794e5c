// A streamed page with all that a part can bring, and the steps that each browser takes through it.
import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import compress from '@fastify/compress'
import etag from '@fastify/etag'
import helmet from '@fastify/helmet'
import devtools from 'fastify-tag-helpers/devtools'
import forms from 'fastify-tag-helpers/forms'
import { folderWith, listen } from '../support/app.js'
import { library } from '../support/library.js'
import { addRoutes, documentWith, streamingApp } from './support.js'

const PUBLIC = {
  'log.js': 'self.log = []; document.addEventListener("DOMContentLoaded", () => log.push("page ready"))',
  'deferred.js': 'log.push("page defer")',
  'lib.js': 'log.push("lib")',
  'chart.css': '.chart { color: rgb(1, 2, 3) }',
  'alpine.js': library('@alpinejs/csp/dist/cdn.min.js'),
  'htmx.js': library('htmx2/dist/htmx.min.js')
}

const VIEWS = {
  'page.njk': documentWith(`
    <meta name="htmx-config" content='{"includeIndicatorStyles":false}'>
    <scripts src="/log.js" at="head" />
    <scripts src="/deferred.js" defer /><scripts src="/alpine.js" defer /><scripts src="/htmx.js" />
    <scripts><script type="module">log.push("page module")</script></scripts>
    <x-badge name="page" />
    <p id="early" x-data="{ word: 'alive' }" x-text="word"></p>
    <div id="toasts" th-stack="toasts">none</div>
    <main><defer><x-wait gate="chart"><x-chart /></x-wait><x-slot name="fallback"><i>loading</i></x-slot></defer></main>
    <table><defer><x-wait gate="rows"><tr><td>row</td></tr></x-wait><x-slot name="fallback"><tr><td>wait</td></tr></x-slot></defer><tr><td>last</td></tr></table>
    <svg><defer><x-wait gate="rows"><circle r="1" /></x-wait></defer></svg>
    <aside><defer><x-wait gate="bad" /><x-slot name="error">sorry</x-slot></defer></aside>
    <defer><x-wait gate="end">{{ injected | safe }}</x-wait></defer>`),
  'components/badge.njk': '{% props name %}{% client name=name %}<b></b>',
  'components/badge.client.js': 'export default (root, { name }) => log.push(`badge ${name}`)',
  'components/chart.njk': `
    <div class="chart" x-data="chart" x-text="title"></div>
    <x-badge name="part" />
    <form th-csrf hx-post="/save" hx-swap="outerHTML"><button>Save</button></form>
    <script nonce="{{ nonce() }}">log.push("written")</script>
    <push to="toasts"><p>toast</p></push>
    <styles href="/chart.css" />
    <scripts needs="lib">
      <script type="application/json" id="data">"from JSON"</script>
      <script>
        log.push("part " + JSON.parse(document.getElementById("data").text))
        document.addEventListener("DOMContentLoaded", () => log.push("part ready"))
        Alpine.data("chart", () => ({ title: "Sales" }))
      </script>
    </scripts>`
}

const INJECTED = '<script>log.push("injected")</script>'

function certificate (t) {
  const folder = folderWith(t)
  const args = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=localhost -keyout key -out cert'
  execFileSync('openssl', args.split(' '), { cwd: folder, stdio: 'ignore' })
  return { key: readFileSync(join(folder, 'key')), cert: readFileSync(join(folder, 'cert')) }
}

/** Each has helmet's nonce, CSRF and ETags. */
export async function startSite (t, { http2, compresses, fragments, reload }) {
  const assets = { root: folderWith(t, PUBLIC), fragments, libraries: { lib: { scripts: ['/lib.js'] } } }
  const { app, gates } = await streamingApp(t, VIEWS, { assets }, http2 && { http2, https: certificate(t) })

  const directives = { 'default-src': ['\'self\''], 'script-src': ['\'strict-dynamic\''], 'style-src': [], 'img-src': ['data:'] }
  await app.register(helmet, { enableCSPNonces: true, contentSecurityPolicy: { useDefaults: false, directives } })
  await app.register(etag)
  await app.register(forms)
  if (compresses) await app.register(compress)
  if (reload) await app.register(devtools, { reload })

  app.addHook('onRequest', async request => {
    if (request.url.endsWith('.css')) await gates.wait('sheet')
  })
  app.tagHelpers.addFunction('nonce', ({ reply }) => reply.cspNonce.script)
  app.post('/save', { config: { csrf: true } }, (request, reply) => reply.type('text/html').send('<p id="saved">saved</p>'))
  addRoutes(app, { injected: INJECTED })

  return { app, gates, origin: await listen(app) }
}

/** Waits until an expression is true in the page. It may be asked before the page has begun. */
export async function until (page, expression) {
  for (const end = Date.now() + 20_000; Date.now() < end;) {
    if (await page.evaluate(expression).catch(() => false)) return
    await new Promise(resolve => setTimeout(resolve, 25))
  }
  throw new Error(`Never true: ${expression}. The log: ${await page.evaluate('self.log')}`)
}

export async function walkThrough (t, { page, problems }, { gates, origin }) {
  const textOf = selector => page.evaluate(`document.querySelector("${selector}").textContent.trim()`)
  const loaded = page.goto(`${origin}/stream/page`, { timeout: 0 })
  loaded.catch(() => {})

  await until(page, 'log.includes("page ready") && document.querySelector("#early").textContent === "alive"')
  t.same(await page.evaluate('log.splice(0)'), ['page defer', 'page module', 'badge page', 'page ready'], 'the page\'s code does not wait')

  gates.open('rows')
  gates.fail('bad')
  await until(page, 'document.querySelector("aside").textContent === "sorry"')
  t.equal(await page.evaluate('document.querySelector("table").innerHTML'), '<tbody><tr><td>row</td></tr><tr><td>last</td></tr></tbody>')
  t.ok(await page.evaluate('document.querySelector("circle") instanceof SVGCircleElement'))

  gates.open('chart')
  await until(page, 'document.querySelector("link[href*=chart]") !== null')
  t.equal(await textOf('main'), 'loading', 'a part waits for its sheet')

  gates.open('sheet')
  await until(page, 'log.includes("part ready") && document.querySelector(".chart").textContent === "Sales"')
  t.same(await page.evaluate('log.splice(0)'), ['written', 'lib', 'part from JSON', 'badge part', 'part ready'])
  t.equal(await page.evaluate('getComputedStyle(document.querySelector(".chart")).color'), 'rgb(1, 2, 3)')
  t.equal(await textOf('#toasts'), 'toast')

  await page.evaluate('document.querySelector("button").click()')
  await until(page, 'document.querySelector("#saved") !== null')

  gates.open('end')
  await loaded
  await until(page, '!Object.hasOwn(document, "addEventListener")')
  t.same(await page.evaluate('log'), [], 'nothing runs twice, nor without the nonce')
  t.same(problems, [])
}
