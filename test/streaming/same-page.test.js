// In Chromium, a generated page that is streamed ends as the whole one does, in whichever order its parts come.
import assert from 'node:assert/strict'
import { setTimeout as sleep } from 'node:timers/promises'
import fc from 'fast-check'
import t from 'tap'
import cache from 'fastify-tag-helpers/cache'
import { folderWith, listen } from '../support/app.js'
import { browserTest, openPage } from '../support/browser.js'
import { until } from './site.js'
import { documentWith, streamingApp, USER_AGENT } from './support.js'

t.setTimeout(180_000)
const seed = Number(process.env.SEED ?? 1)
const numRuns = Number(process.env.RUNS ?? 12)

const PUBLIC = {
  'lib.js': 'log.push("lib"); self.lib = true',
  'one.js': 'log.push("one " + self.lib)',
  'two.js': 'log.push("two")',
  'high.css': 'p, div { order: 1 }',
  'low.css': 'p, div { order: 2 }'
}

const VIEWS = {
  'components/card.njk': '<div class="card" id="{{ uid }}" {{ attrs }}>{% if slot %}{{ slot }}{% endif %}{{ slots.foot }}</div>',
  'components/card.css': '.card { z-index: 1 }',
  'components/fancy.njk': '<x-card class="fancy">{{ slot }}</x-card>',
  'components/fancy.css': '.fancy { z-index: 2 }',
  'components/vote.njk': '{% client a=a %}<div id="{{ uid }}">{{ slot }}</div><scripts><script>document.getElementById({{ uid | json }}).title = "found"</script></scripts>',
  'components/vote.client.js': 'export default (root, { a }) => { root.dataset.started = a + root.title }',
  'components/lazy.njk': '<defer><x-slow ms="20"><div>{{ slot }}</div></x-slow><x-slot name="fallback"><p>…</p></x-slot></defer>',
  'components/lazy.client.js': 'export default root => { root.dataset.lazy = "started" }',
  'components/scoped.njk': '<div><x-lazy>{{ slot }}</x-lazy><defer><x-slow ms="5"><p>scoped</p></x-slow></defer></div>',
  'components/scoped.scoped.css': 'p, div { opacity: 0.5 }',
  'components/slow.njk': '{% props ms %}{{ slot }}',
  'components/never.njk': '',
  'part.njk': '<div>{{ a }}{{ slot }}</div>'
}

const LEAVES = [
  'it\'s &amp; "text"',
  '<p>{{ a }}</p>',
  '<scripts src="/one.js" needs="lib" defer />',
  '<scripts src="/two.js" at="head" />',
  '<scripts once="k"><script>log.push("once")</script></scripts>',
  '<scripts repeat><script>log.push("again")</script></scripts>',
  '<scripts><script type="module">log.push("module")</script></scripts>',
  '<styles href="/high.css" priority="2" />',
  '<styles href="/low.css" priority="-2" />',
  '<push to="s" once><p>same</p></push>',
  '<x-vote a="{{ a }}" />',
  '<table><tbody><defer><x-slow ms="10"><tr><td>row</td></tr></x-slow></defer></tbody></table>',
  '<cache a="{{ a }}"><x-vote a="{{ a }}" /></cache>'
]

const PAIRS = [
  ...[1, 15, 40].map(ms => [`<defer><x-slow ms="${ms}">`, '</x-slow><x-slot name="fallback"><p>wait</p></x-slot></defer>']),
  ['<defer>', '</defer>'],
  ['<defer><x-slow ms="10">{{ nothing() }}</x-slow><x-slot name="error">', '</x-slot></defer>'],
  ['<defer><x-slow ms="10">{{ nothing() }}</x-slow>', '</defer>'],
  ['<x-card>', '</x-card>'],
  ['<x-card><x-slot name="foot">', '</x-slot></x-card>'],
  ['<x-fancy>', '</x-fancy>'],
  ['<x-vote a="v">', '</x-vote>'],
  ['<x-lazy>', '</x-lazy>'],
  ['<x-scoped>', '</x-scoped>'],
  ['<x-slow ms="8">', '</x-slow>'],
  ['<x-never>', '</x-never>'],
  ['<partial name="part">', '</partial>'],
  ['<push to="s"><section>', '</section></push>'],
  ['{% for a in [1, 2] %}', '{% endfor %}']
]

const { list } = fc.letrec(self => ({
  list: fc.array(self('one'), { minLength: 1, maxLength: 3 }).map(parts => parts.join('')),
  one: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(...LEAVES),
    { weight: 3, arbitrary: fc.tuple(fc.constantFrom(...PAIRS), self('list')).map(([[start, end], inner]) => start + inner + end) }
  )
}))

const pages = fc.tuple(list, list).map(([before, inside]) => documentWith(`
  <scripts at="head" priority="9"><script>self.log = []</script></scripts>
  <main>${before}<defer><x-slow ms="25">${inside}</x-slow></defer></main>
  <footer th-stack="s"></footer>`))

/** Runs in the page. Late pushes and scripts come in the order of time, so those are sorted. */
function describePage () {
  function describe (node) {
    if (node.nodeType !== node.ELEMENT_NODE) return node.nodeName + node.data

    const { order, zIndex, opacity } = globalThis.getComputedStyle(node)
    const attributes = [...node.attributes].filter(({ name }) => name !== 'data-th-once').map(({ name, value }) => {
      return name === 'id' ? name : `${name}=${value.replace(/^\w+\{/, '{')}`
    })
    const children = [...node.childNodes].map(describe)
    return `<${node.localName} ${attributes.sort()} ${[order, zIndex, opacity]}>${node.localName === 'footer' ? children.sort() : children}</>`
  }

  const { document, log } = globalThis
  document.normalize()
  const ids = [...document.querySelectorAll('[id]')].map(({ id }) => id)
  return { content: [...document.querySelectorAll('main,footer')].map(describe), log: log.sort(), twinIds: ids.length - new Set(ids).size }
}

browserTest(t, 'streamed and whole', async (t, browser) => {
  for (const hasSecrets of [false, true]) {
    const secrets = hasSecrets ? { fragments: true, nonce: () => 'n0nce' } : {}
    const assets = { root: folderWith(t, PUBLIC), libraries: { lib: { scripts: ['/lib.js'] } }, ...secrets }
    const { app } = await streamingApp(t, VIEWS, { assets, production: true })
    await app.register(cache)

    let raw
    let streamed = 0
    app.tagHelpers.component('slow', { load: ({ ms }) => sleep(Number(ms)) })
    app.addHook('onSend', async (request, reply) => {
      if (hasSecrets) reply.header('content-security-policy', 'script-src \'nonce-n0nce\' \'strict-dynamic\'')
      if (reply.hasHeader('x-accel-buffering')) streamed++
    })
    app.get('/:method', (request, reply) => reply[request.params.method]({ raw }, { a: '<a>' }))

    const origin = await listen(app)
    const { page, problems } = await openPage(t, browser, { userAgent: USER_AGENT })

    async function endOf (method) {
      await page.goto(`${origin}/${method}`)
      await until(page, '!Object.hasOwn(document, "addEventListener")')
      return { ...await page.evaluate(describePage), problems: problems.splice(0) }
    }

    await t.resolves(fc.assert(fc.asyncProperty(pages, async generated => {
      raw = generated
      assert.deepEqual(await endOf('viewStream'), { ...await endOf('viewAsync'), problems: [] })
    }), { seed: seed + Number(hasSecrets), numRuns, endOnFailure: true, includeErrorInReport: true }))
    t.ok(streamed > numRuns / 2, `${streamed} pages were streamed`)
  }
})
