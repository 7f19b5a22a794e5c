// What `<defer>` prints, whole and streamed.
import { once } from 'node:events'
import { setImmediate as tick } from 'node:timers/promises'
import t from 'tap'
import cache from 'fastify-tag-helpers/cache'
import { render } from 'fastify-tag-helpers/testing'
import { appWith, failure, listen } from '../support/app.js'
import { bodyOf, documentWith, open, partsIn, streamingApp } from './support.js'

const COMPONENTS = {
  'components/lazy.njk': '<defer>{{ slot }}<x-slot name="error">failed</x-slot></defer>',
  'components/twice.njk': '<defer>{{ slot }}<x-wait gate="inner" /></defer>|{{ slot }}',
  'components/card.njk': '{% if slot %}<div>{{ slot }}</div>{% endif %}',
  'components/fork.njk': '<defer><x-fork /><x-fork /></defer>',
  'components/quick.njk': 'quick'
}

async function site (t, options) {
  const { app, gates, logs } = await streamingApp(t, COMPONENTS, options)
  await app.register(cache)
  app.tagHelpers.component('quick', { load: async () => ({}) })
  app.tagHelpers.add('my-late', async ({ request, content }) => {
    await gates.wait('helper')
    request.assets.script('/from-code.js')
    return content()
  })
  app.get('/', (request, reply) => reply.viewStream({ raw: documentWith(request.query.body) }, { user: '<ann>' }))

  const origin = await listen(app)
  return {
    app,
    gates,
    codes: () => logs.map(({ err, msg }) => err?.code ?? msg),
    stream: body => open(`${origin}/?${new URLSearchParams({ body })}`),
    whole: async body => bodyOf(await app.view({ raw: documentWith(body) }, { user: '<ann>' }))
  }
}

const late = (gate, body, rest = '') => `<defer><x-wait gate="${gate}">${body}</x-wait>${rest}</defer>`
const FALLBACK = '<x-slot name="fallback">…</x-slot>'
const ERROR = '<x-slot name="error">sorry {{ user }}</x-slot>'
const htmlOf = text => partsIn(text).map(({ html }) => html)

t.test('the page comes first, and each part when it is ready', async t => {
  const { stream, gates, codes } = await site(t)
  const reply = await stream(`a${late('one', '1 {{ user }}', FALLBACK)}b${late('two', `2${late('three', '3', FALLBACK)}`)}c`)
  t.equal(bodyOf(await reply.until('data-th-end')), 'a[…]b[]c')

  gates.open('two')
  t.same(htmlOf(await reply.until('</template>')), ['2[…]'])
  gates.open('three')
  t.same(htmlOf(await reply.until('</template>')), ['3'])
  gates.open('one')

  const rest = await reply.rest()
  t.same(htmlOf(rest), ['1 &lt;ann&gt;'])
  t.match(rest, /<\/template><\/body><\/html>$/)
  t.same(codes(), [])
  t.notOk(gates.signals.one.aborted)
})

t.test('a part that is ready in time is printed in place, without its fallback\'s assets', async t => {
  const { stream } = await site(t)
  const reply = await stream('<defer>now</defer> <defer><x-quick /><x-slot name="fallback"><scripts src="/spin.js" /></x-slot></defer>')
  t.equal(await reply.rest(), '<!doctype html><html><head><link rel="icon" href="data:,"></head><body>now quick</body></html>')
  t.ok(reply.headers['content-length'])
})

t.test('bodies and slots see the variables as they were at the tag', async t => {
  const { stream, gates } = await site(t)
  const reply = await stream(`{% for n in [7, 8] %}{% set v = n * 2 %}
    <defer><x-wait gate="g{{ n }}">{{ v }} {{ loop.index }}</x-wait><x-slot name="error">no {{ v }} {{ loop.index }}</x-slot></defer>
  {% endfor %}`)
  await reply.until('data-th-end')
  gates.fail('g7')
  gates.open('g8')
  t.same(htmlOf(await reply.rest()), ['no 14 1', '16 2'])
})

t.test('a part that fails is logged and shows its error, or nothing', async t => {
  const { stream, whole, gates, codes } = await site(t)
  const page = late('bad', 'x', `<scripts src="/no.js" />${late('never', 'y')}${ERROR}`) + late('bad', 'x') +
    `<defer>{{ nothing() }}${ERROR}</defer>` + late('bad', 'x', '<x-slot name="error">{{ nothing() }}</x-slot>') + late('good', 'fine')

  const reply = await stream(page)
  t.equal(bodyOf(await reply.until('data-th-end')), '[][]sorry &lt;ann&gt;[][]')
  gates.fail('bad')
  gates.open('good')

  const rest = await reply.rest()
  t.same(htmlOf(rest), ['sorry &lt;ann&gt;', '', '', 'fine'])
  t.notMatch(rest, 'no.js')
  t.same(codes(), Array(5).fill('FST_TH_RENDER'))
  t.equal(await whole(page), 'sorry &lt;ann&gt;sorry &lt;ann&gt;fine')
})

t.test('a helper that fails after an await fails only its part', async t => {
  const { app } = await streamingApp(t)
  app.tagHelpers.add('my-late', ({ content }) => tick().then(content))
  t.equal(await app.view({ raw: '<defer><my-late>{{ nothing() }}</my-late><x-slot name="error">e</x-slot></defer>!' }), 'e!')
})

t.test('a timeout aborts the signal of that part alone', async t => {
  const { stream, whole, gates, codes } = await site(t)
  const slow = `<defer timeout="100ms"><x-wait gate="slow" />${ERROR}</defer>`

  const reply = await stream(slow + late('other', 'other'))
  t.same(htmlOf(await reply.until('</template>')), ['sorry &lt;ann&gt;'])
  t.equal(gates.signals.slow.reason.code, 'FST_TH_DEFER_TIMEOUT')
  t.notOk(gates.signals.other.aborted)
  gates.open('other')
  t.same(htmlOf(await reply.rest()), ['other'])

  t.equal(await whole(slow), 'sorry &lt;ann&gt;')
  t.equal(await whole(`<defer timeout="20ms">outer ${slow}</defer>`), 'outer sorry &lt;ann&gt;', 'a part does not wait for those in it')
  t.same(codes(), Array(3).fill('FST_TH_DEFER_TIMEOUT'))
})

t.test('the limits of a render hold for its parts', async t => {
  const { stream, whole, gates, codes } = await site(t, { limits: { timeout: 200 } })
  t.same(htmlOf(await (await stream(late('hang', '', ERROR))).rest()), ['sorry &lt;ann&gt;'])
  t.ok(gates.signals.hang.aborted)
  t.equal(await whole(late('hang', '', ERROR)), 'sorry &lt;ann&gt;')
  t.equal(await whole('<x-fork />'), '')
  t.same(codes(), ['FST_TH_LIMIT_TIMEOUT', 'FST_TH_LIMIT_TIMEOUT', 'FST_TH_LIMIT_DEPTH'])
})

t.test('a failure outside the parts is an ordinary error', async t => {
  const { stream, gates } = await site(t)
  const reply = await stream(`${late('a', 'x')}{{ nothing() }}`)
  gates.open('a')
  t.equal(reply.status, 500)
  t.match(JSON.parse(await reply.rest()), { code: 'FST_TH_RENDER' })

  const escaped = await stream(`{% set text %}${late('b', 'x')}{% endset %}{{ text }}`)
  t.match(JSON.parse(await escaped.rest()), { code: 'FST_TH_DAMAGED_PLACEHOLDER' })
})

t.test('signals abort when the client leaves, and for a part that is never printed', async t => {
  const { stream, gates, codes } = await site(t)
  const reply = await stream(late('a', 'x'))
  await reply.until('data-th-end')
  reply.leave()
  await once(gates.signals.a, 'abort')
  t.equal(gates.signals.a.reason.code, 'FST_TH_ABORTED')

  t.equal(bodyOf(await (await stream(`{% set unused %}${late('b', 'x')}{% endset %}done`)).rest()), 'done')
  t.ok(gates.signals.b.aborted)
  t.same(codes(), [])
})

t.test('slots', async t => {
  const { stream, gates } = await site(t)
  const reply = await stream(`<x-lazy><x-wait gate="a">A</x-wait></x-lazy><x-card><defer><x-slot><x-wait gate="a">B</x-wait></x-slot></defer></x-card><x-twice><x-quick /></x-twice>`)
  t.equal(bodyOf(await reply.until('data-th-end')), '[]<div>[]</div>[]|quick')
  gates.open('a', 'inner')
  t.same(htmlOf(await reply.rest()), ['A', 'B', 'quick'])
})

t.test('a part brings only the assets that the page lacks', async t => {
  const { stream, gates } = await site(t)
  const assets = '<scripts src="/a.js" /><scripts src="/b.js" /><scripts once="k"><script>k({{ n }})</script></scripts><scripts repeat><script>r()</script></scripts>'
  const reply = await stream(`<scripts src="/a.js" />{% for n in [1, 2] %}${late('a', assets)}{% endfor %}<defer><my-late /></defer>`)
  await reply.until('data-th-end')

  gates.open('a')
  t.same(partsIn(await reply.until('"number":1')).map(({ body }) => body), [
    '<script src="/b.js"></script>\n<script>k(1)</script>\n<script>r()</script>',
    '<script>r()</script>'
  ])
  gates.open('helper')
  t.match(partsIn(await reply.rest()), [{ body: '<script src="/from-code.js"></script>' }])
})

t.test('late pushes', async t => {
  const { stream, whole, gates, codes } = await site(t)
  const push = (stack, more = '') => `<push to="${stack}" ${more}>to ${stack}</push>`
  const page = `<stack name="plain" /><if-stack name="tested">!</if-stack><p th-stack="live"></p>${push('live', 'once="k"')}${push('later')}` + [
    push('live') + push('live', 'once="k"'),
    push('plain'),
    push('tested'),
    `${push('later')}<if-stack name="later">has </if-stack><stack name="later" /><stack name="none">, no more</stack>`,
    push('nowhere')
  ].map(body => late('a', body, ERROR)).join('')

  const reply = await stream(page)
  await reply.until('data-th-end')
  gates.open('a')

  t.same(partsIn(await reply.rest()).sort((a, b) => a.number - b.number).map(({ html, pushes }) => [html, pushes]), [
    ['', '<template data-th-push="live" data-th-html="to live"></template>'],
    ['sorry &lt;ann&gt;', ''],
    ['sorry &lt;ann&gt;', ''],
    ['has to laterto later, no more', ''],
    ['', '']
  ])
  t.match(codes(), ['FST_TH_LATE_PUSH', 'FST_TH_LATE_PUSH', /Nothing printed the push to "nowhere"/])
  t.equal(codes().length, 3)
  t.equal(await whole(page), 'to plain!<p data-th-stack="live">to liveto live</p>has to laterto later, no more')
})

t.test('a stack in a part sees what the page pushes after the part is ready', async t => {
  const { whole } = await site(t)
  t.equal(await whole('<defer><if-stack name="s">yes</if-stack></defer><push to="s"><x-quick /></push><stack name="s" />'), 'yesquick')
})

t.test('caches', async t => {
  const { stream, gates } = await site(t)
  const inside = '<defer><cache><x-wait gate="a">cached</x-wait></cache></defer>'
  const miss = await stream(inside)
  await miss.until('data-th-end')
  gates.open('a')
  t.same(htmlOf(await miss.rest()), ['cached'])
  t.equal(bodyOf(await (await stream(inside)).rest()), 'cached', 'a hit is in time')

  const around = `<cache>${late('b', 'good', '<x-slot name="error">bad</x-slot>')}</cache>`
  const bodyNow = async () => bodyOf(await (await stream(around)).rest())
  gates.fail('b')
  t.equal(await bodyNow(), 'bad')
  gates.reset()
  gates.open('b')
  t.equal(await bodyNow(), 'good', 'the failure was not stored')
  gates.reset()
  t.equal(await bodyNow(), 'good')
})

t.test('render() for tests gives the whole page', async t => {
  const { app, gates } = await streamingApp(t)
  gates.open('a')
  const { html, assets } = await render(app, { raw: late('a', '<p>{{ n }}</p><scripts src="/a.js" />', FALLBACK) }, { n: 1 })
  t.equal(html, '<p>1</p><script src="/a.js"></script>')
  t.match(assets.scripts, [{ url: '/a.js' }])
})

t.test('wrong attributes and slots', async t => {
  const wrong = {
    '<defer timeout="soon" />': 'FST_TH_ATTRIBUTE',
    '<defer timeout="0" />': 'FST_TH_ATTRIBUTE',
    '<defer timout="1s" />': 'FST_TH_ATTRIBUTE',
    '<defer><x-slot name="falback" /></defer>': 'FST_TH_UNKNOWN_SLOT',
    '<defer><x-slot name="error" let="error" /></defer>': 'FST_TH_ATTRIBUTE',
    '<defer><x-slot name="error" /><x-slot name="error" /></defer>': 'FST_TH_MISPLACED_SLOT',
    '<defer><x-nowhere /></defer>': 'FST_TH_UNKNOWN_COMPONENT'
  }
  const files = Object.fromEntries(Object.keys(wrong).map((text, index) => [`${index}.njk`, text]))
  const { app } = await streamingApp(t, { ...files, 'right.njk': `<defer timeout="{{ time }}">a${FALLBACK}{% if a %}${ERROR}{% endif %}</defer>` })

  t.same((await app.tagHelpers.check()).map(({ code }) => code), Object.values(wrong))
  t.match(await failure(app.view('right', { time: 'never' })), { code: 'FST_TH_ATTRIBUTE', template: 'right.njk' })
  t.match(await failure(app.view({ raw: '<defer><x-slot name="{{ 1 }}" /></defer>' })), { code: 'FST_TH_UNKNOWN_SLOT' })
})

t.test('without the plugin it is an element like any other', async t => {
  const app = await appWith(t)
  t.equal(await app.view({ raw: '<defer>a</defer>' }), '<defer>a</defer>')
})
