// Custom tag helpers and template functions.
import { setTimeout as sleep } from 'node:timers/promises'
import t from 'tap'
import { html } from 'fastify-tag-helpers'
import { assetsIn, table, viewsWith, withLater } from '../support/render.js'

const { app, view, fail } = await viewsWith(t, {
  'own.njk': '{{ a }}{{ b }}{{ site }}',
  'components/tag.njk': '{% props n: number %}#{{ n }}'
}, { options: withLater, defaultContext: { site: 'S' }, limits: { timeout: 2000, depth: 20, tasks: 50 } })
const { add, addFunction } = app.tagHelpers
add('shadow-box', ({ attrs, content, assets }) => {
  assets.style('/box.css')
  return html`<div ${attrs.merge({ class: 'box' })}>${content()}</div>`
})
add('a[th-external]', ({ attrs, content }) => html`<a ${attrs.without('th-external').merge({ rel: 'noopener' })}>${content()}</a>`)
add('[th-title]', async ({ attrs }) => attrs.without('th-title').merge({ title: attrs.get('th-title') }))
add('my-value', ({ attrs }) => attrs.get('is'))
add('my-twice', ({ content }) => [content(), content()])
add('my-slow', async ({ attrs, content, assets }) => {
  await sleep(Number(attrs.get('ms', 1)))
  if (attrs.has('src')) assets.script(attrs.get('src'))
  return html`(${content()})`
})
add('my-timer', ({ content }) => new Promise(resolve => setTimeout(() => resolve(content()), 1)))
add('my-list', () => [1, 2].map(async n => { throw new Error(await sleep(n, 'unseen')) }))
add('[th-wrap]', ({ attrs }) => html`[${attrs.without('th-wrap')}]`, { last: true })
add('my-never', () => new Promise(() => {}))
add('my-theme', ({ provide, content }) => {
  provide('tone', 'dark')
  return content()
})
add('my-tone', ({ inject }) => inject('tone', 'light'))
add('my-id', ({ uid }) => uid)
add('my-parts', ({ partial, component }) => [partial(['none', 'own'], { a: 1 }), component('tag', { n: 2 })])
add('my-length', async ({ content, settle }) => (await settle(content())).length)
add('my-catch', ({ content }) => {
  try {
    return content()
  } catch (error) {
    return error.code
  }
})
add('my-user', ({ request }) => request.memo('user', async () => ++request.query.loads))
addFunction('shout', ({ inject }, text) => `${text}${inject('tone', '!')}`)
app.get('/memo', (request, reply) => reply.viewAsync({ raw: '<my-user /><my-user /><my-user />' }))

t.test('results', t => table(t, view, [
  ['<shadow-box class="a" id="b">{{ "<" }}</shadow-box>', '<link rel="stylesheet" href="/box.css"><div class="box a" id="b">&lt;</div>'],
  ['<a th-external href="/?a&amp;b">x</a><b th-external>y</b>', '<a rel="noopener" href="/?a&amp;b">x</a><b th-external>y</b>'],
  ['<a th-external="{{ false }}">x</a>', '<a>x</a>'],
  ['<img th-title="T"><a th-title="T" th-external>x</a>', '<img title="T"><a rel="noopener" title="T">x</a>'],
  ['<my-value is="<b>" /><my-value is="{{ none }}" /><my-value is="{{ 0 }}" />', '&lt;b&gt;0'],
  ['<my-value><scripts src="/a.js" />{{ nothing() }}</my-value>', ''],
  ['{% set c = cycler(1, 2) %}<my-twice>{{ c.next() }}</my-twice>', '12'],
  ['<p th-wrap th-title="T"></p>', '[title="T"]'],
  ['<my-parts />', '1S#2', { b: 'hidden' }],
  ['<my-catch><shadow-box>{{ nothing() }}</shadow-box></my-catch>', '<link rel="stylesheet" href="/box.css">FST_TH_RENDER'],
  ['<my-length>a<my-slow><my-slow>{{ "b" | later }}</my-slow></my-slow></my-length><my-length>a</my-length>', '61'],
  ['{{ shout("a") }}<my-theme>{{ shout("b") }}</my-theme>{{ shout }}', 'a!bdarkdata', { shout: 'data' }]
]))

t.test('a body sees the variables of its place, and keeps what it sets', t => table(t, view, [
  ['{% for i in [9, 1] %}{% set j = i * 2 %}<my-slow ms="{{ i }}">{{ i }} {{ j }} {{ loop.index }}</my-slow>{% endfor %}', '(9 18 1)(1 2 2)'],
  ['{% for b in [9, 1] %}<my-slow ms="{{ b }}">{{ loop.index }}{% include "own.njk" %}</my-slow>{% endfor %}', '(19S)(21S)'],
  ['{% set a = 1 %}<my-slow>{{ a }}{% set a = 2 %}{{ a }}</my-slow>{{ a }}{% set a = 3 %}', '(12)1'],
  ['{% macro m(a) %}<my-slow>{{ a }}{{ caller() }}</my-slow>{% endmacro %}{% for i in [1, 2] %}{% call m(i) %}{{ i }}{% endcall %}{% endfor %}', '(11)(22)'],
  ['<my-timer>a</my-timer>', 'a']
]))

t.test('provide and inject', t => table(t, view, [
  ['<my-theme><my-slow><my-tone /></my-slow></my-theme><my-tone />', '(dark)light'],
  ['<provide tone="a" max-rows="{{ 2 }}">{{ 1 | later }}<provide tone="b"><my-tone /></provide><my-tone />{{ inject("maxRows") }}</provide><my-tone />', '1ba2light']
]))

t.test('holes pass through set, macros, trim and indent; a filter that damages one is an error', async t => {
  await table(t, view, [
    ['{% set a %} <my-slow>x</my-slow>\nb {% endset %}{{ a | trim | indent(2) | safe }}{{ a | trim | safe }}', '(x)\n  b(x)\nb'],
    ['{% set a %}<my-slow><b></my-slow>{% endset %}{{ a }}', '(&lt;b&gt;)'],
    ['{% filter replace("a", "b") %}a<my-slow />{% endfilter %}', 'b()'],
    ['{% set a %}<my-slow>cat\nb</my-slow>{% endset %}{{ a | replace("cat", "dog") | indent(1) | safe }}{{ a | e }}{{ a | later | upper }}', '(dog\n b)(cat\nb)(CAT\nB)']
  ])
  for (const filter of ['upper', 'striptags', 'truncate(3)', 'length', 'urlencode', 'json', 'reverse']) {
    const filtered = body => view(`{% set a %}${body}{% endset %}{{ a | ${filter} | safe }}`)
    t.equal(await filtered('<my-slow>x</my-slow>'), await filtered('(x)'), filter)
  }
  t.equal((await fail('{% set a %}<stack name="s" />{% endset %}{{ a | upper | safe }}')).code, 'FST_TH_DAMAGED_PLACEHOLDER')
  t.equal((await fail('{% set a %}<scripts render />{% endset %}{{ a }}')).code, 'FST_TH_DAMAGED_PLACEHOLDER')
  t.equal((await fail('{% set a %}<my-slow />{% endset %}{{ a.slice(2) | safe }}')).code, 'FST_TH_DAMAGED_PLACEHOLDER')
})

t.test('no marker reaches a page', async t => {
  const kept = []
  await view('{% set a %}<my-slow />{% endset %}{{ kept.push(a) }}', { kept })
  for (const source of ['{{ kept[0] | safe }}', '<my-slow />{{ kept[0] }}', '{% set a %}<my-slow />{% endset %}{{ { q: a } | urlencode }}']) {
    t.equal((await fail(source, { kept })).code, 'FST_TH_DAMAGED_PLACEHOLDER', source)
  }
})

t.test('async parts declare at their place', async t => {
  t.same(assetsIn(await view('<my-slow ms="20" src="/a.js" /><my-slow src="/b.js" /><scripts src="/c.js" />')), ['/a.js', '/b.js', '/c.js'])
})

t.test('uids differ within a page and between pages', async t => {
  const source = '<my-id /> <my-slow><my-id /></my-slow> <my-id />'
  const ids = `${await view(source)} ${await view(source)}`.replace(/[()]/g, '').split(' ')
  t.equal(new Set(ids).size, 6)
  t.same(ids.filter(id => !/^[a-z][\w-]*$/.test(id)), [])
})

t.test('request.memo loads once a request', async t => {
  t.same([(await app.inject('/memo?loads=0')).body, (await app.inject('/memo?loads=5')).body], ['111', '666'])
})

t.test('failures and limits', async t => {
  t.match(await fail('<shadow-box>\n<my-timer>\n{{ nothing() }}</my-timer></shadow-box>'),
    { code: 'FST_TH_RENDER', line: 3, chain: [{ tag: 'my-timer', line: 2 }, { tag: 'shadow-box', line: 1 }] })
  t.match(await fail('<a th-external th-title="T">x</a>'), { code: 'FST_TH_HELPER_CONFLICT' })
  t.match(await fail('<my-list />'), { code: 'FST_TH_ARGUMENT' })
  t.match(await fail('\n<my-never />'), { code: 'FST_TH_LIMIT_TIMEOUT', line: 2 })
  t.match(await fail('{% macro m() %}<my-slow>{{ m() }}</my-slow>{% endmacro %}{{ m() }}'), { code: 'FST_TH_LIMIT_DEPTH', message: /… \d+ more/ })
  t.match(await fail('{% for i in range(60) %}<my-slow />{% endfor %}'), { code: 'FST_TH_LIMIT_TASKS' })
  t.match(await fail('{% macro m() %}{{ m() }}{% endmacro %}{{ m() }}'), { code: 'FST_TH_RENDER', message: /leads back to itself/ })
  for (const thrown of [undefined, 'text', {}]) t.match(await fail('{{ f() }}', { f () { throw thrown } }), { code: 'FST_TH_RENDER' })
})

t.test('recursion ends, whatever it passes through', async t => {
  const onConfigure = env => env.addFilter('soon', (value, done) => Promise.resolve().then(() => done(null, value)), true)
  const sources = [
    '{% macro m() %}{{ 1 | soon }}{{ m() }}{% endmacro %}{{ m() }}',
    '<push to="a" /><if-stack name="a">{% include self %}</if-stack>',
    '<stack name="a">{% include self %}{% include self %}</stack>',
    '<provide a="1">{{ 1 | soon }}{% include self %}</provide>'
  ]
  const other = await viewsWith(t, Object.fromEntries(sources.map((source, index) => [`${index}.njk`, source])), { options: { onConfigure }, limits: { tasks: 1000 } })
  for (const [index, source] of sources.entries()) t.match((await other.fail(source, { self: `${index}.njk` })).code, /^FST_TH_LIMIT_(DEPTH|TASKS)$/, source)
})

t.test('wrong registrations', async t => {
  t.throws(() => add('a[href]', () => ''), { code: 'FST_TH_ARGUMENT' })
  t.throws(() => add('my-new'), { code: 'FST_TH_ARGUMENT' })
  t.throws(() => add('scripts', () => ''), { code: 'FST_TH_REGISTRATION' })
  t.throws(() => addFunction('shout', () => ''), { code: 'FST_TH_REGISTRATION' })
  t.throws(() => app.tagHelpers.addTemplates('no-such-folder'), { code: 'FST_TH_OPTION' })
})
