// The order of assets, libraries, and what routes say.
import assert from 'node:assert/strict'
import fc from 'fast-check'
import t from 'tap'
import { appWith, failure } from '../support/app.js'
import { assetsIn, table, viewsWith } from '../support/render.js'

const libraries = {
  jquery: { scripts: [{ src: '/jquery.js', async: true }] },
  picker: { scripts: [{ src: '/picker.js', defer: true }], styles: ['/picker.css'], needs: ['jquery'] },
  esm: { scripts: [{ src: '/esm.js', type: 'module' }] },
  pair: { scripts: ['/one.js', '/two.js'] }
}
const { app, view, fail } = await viewsWith(t, {}, { assets: { libraries } })
const routes = {
  plain: undefined,
  ranked: { needs: ['picker'], priorities: { '/chart.js': 100, picker: 50, '/app.js': -1 }, exclude: ['/chat.js'] },
  lowered: { priorities: { jquery: -5, '/two.js': -9 } },
  without: { exclude: ['jquery'] }
}
for (const [name, assets] of Object.entries(routes)) app.get(`/${name}`, { config: { assets } }, (request, reply) => reply.viewAsync({ raw: request.query.raw }))
const get = (route, raw) => app.inject({ url: `/${route}`, query: { raw } })

t.test('needed code has run when its dependent runs', t => table(t, async source => (await view(source)).replace(/<\/?script| src=|<link.*?>|[">]/g, ''), [
  ['<scripts needs="jquery" />', '/jquery.js async'],
  ['<scripts needs="picker" />', '/jquery.js defer\n/picker.js defer'],
  ['<scripts needs="picker" src="/a.js" defer />', '/jquery.js defer\n/picker.js defer\n/a.js defer'],
  ['<scripts needs="picker" src="/a.js" async />', '/jquery.js\n/picker.js\n/a.js async'],
  ['<scripts needs="picker"><script>a</script></scripts>', '/jquery.js\n/picker.js\na'],
  ['<scripts needs="picker"><script type="module">a</script></scripts>', '/jquery.js defer\n/picker.js defer\n type=modulea'],
  ['<scripts needs="esm" src="/a.js" />', '/esm.js type=module\n/a.js defer'],
  ['<scripts needs="picker"><script src="/jquery.js"></script></scripts>', '/jquery.js\n/picker.js defer']
]))

t.test('an inline script cannot wait for a module', async t => {
  t.match(await fail('\n<scripts needs="esm"><script>a</script></scripts>'), { code: 'FST_TH_MODULE_NEED', line: 2 })
})

t.test('routes', async t => {
  const page = '<scripts src="/app.js" priority="200" /><scripts src="/chat.js" needs="pair" /><scripts src="/mid.js" priority="60" /><scripts src="/chart.js" />'
  t.same(assetsIn((await get('plain', page)).body), ['/app.js', '/mid.js', '/one.js', '/two.js', '/chat.js', '/chart.js'])
  t.same(assetsIn((await get('ranked', page)).body), ['/picker.css', '/chart.js', '/mid.js', '/jquery.js', '/picker.js', '/app.js'])
  t.same(assetsIn((await get('lowered', '<scripts needs="jquery pair" priority="9" /><scripts src="/a.js" />')).body), ['/one.js', '/a.js', '/jquery.js', '/two.js'])
  t.same(assetsIn((await get('lowered', '<scripts src="/a.js" /><scripts needs="jquery" src="/b.js" priority="1" />')).body), ['/jquery.js', '/b.js', '/a.js'])
  t.equal((await get('without', 'a<scripts needs="jquery" /><scripts src="/jquery.js" />')).body, 'a')
  for (const source of ['<scripts needs="jquery" src="/a.js" />', '<scripts needs="picker" />']) t.equal((await get('without', source)).json().code, 'FST_TH_EXCLUDED_NEED')
})

t.test('what stops start-up', async t => {
  const start = async (libraries, assets) => {
    const other = await appWith(t, {}, { assets: { libraries } })
    other.get('/report', { config: { assets } }, () => '')
    await other.ready()
  }
  t.match(await failure(start({ x: { needs: ['a'] }, a: { needs: ['b'] }, b: { needs: ['a'] } })), { code: 'FST_TH_CIRCULAR_NEEDS', message: /: a → b → a\./ })
  t.match(await failure(start({ a: { needs: ['gone'] } })), { code: 'FST_TH_UNKNOWN_LIBRARY', message: /library "a" names "gone"/ })
  t.match(await failure(start(libraries, { needs: ['pickr'] })), { code: 'FST_TH_UNKNOWN_LIBRARY', message: /GET \/report.*did you mean `picker`/ })
  t.match(await failure(start(libraries, { priorities: { pickr: 1 } })), { code: 'FST_TH_UNKNOWN_LIBRARY' })
  t.match(await failure(start(libraries, { priorities: { picker: '1' } })), { code: 'FST_TH_OPTION', message: /GET \/report.*config\.assets\.priorities\.picker/ })
  t.match(await failure(start({ a: { script: [] } })), { code: 'FST_TH_OPTION', message: /assets\.libraries\.a\.script.*did you mean `scripts`/ })
  t.match(await failure(start({ a: { scripts: [{}] } })), { code: 'FST_TH_OPTION' })
  t.match(await failure(start({ 'a b': {} })), { code: 'FST_TH_OPTION' })
  t.throws(() => app.tagHelpers.library('jquery', {}), { code: 'FST_TH_REGISTRATION' })
})

t.test('the four rules hold for any page', async t => {
  const needs = { l0: [], l1: ['l0'], l2: [], l3: ['l1', 'l2'] }
  const closure = name => [name, ...needs[name].flatMap(closure)]
  const other = await appWith(t, {
    'tags.njk': '{% macro all(list) %}{% for b in list %}<my-slow ms="{{ b.ms }}"><scripts src="{{ b.src }}" {{ b.attrs }} /></my-slow>{% endfor %}{% endmacro %}',
    'layout.njk': `<scripts render at="head" />HEAD{% block main %}{% endblock %}
      {% for b in own %}<scripts src="{{ b.src }}" {{ b.attrs }} />{% endfor %}<scripts render />`,
    'page.njk': '{% extends "layout.njk" %}{% from "tags.njk" import all %}{% block main %}{{ all(page) }}{% endblock %}'
  }, { assets: { libraries: Object.fromEntries(Object.entries(needs).map(([name, list]) => [name, { scripts: [name], needs: list }])) } })
  other.tagHelpers.add('my-slow', ({ attrs, content }) => attrs.get('ms') === 0 ? content() : new Promise(resolve => setTimeout(resolve, attrs.get('ms'))).then(content))
  const blocks = fc.array(fc.record({
    src: fc.constantFrom('a', 'b', 'c', 'd', 'e', 'f'),
    ms: fc.nat(2),
    attrs: fc.record({ priority: fc.integer({ min: -2, max: 2 }), at: fc.constantFrom('body', 'body', 'head'), needs: fc.subarray(Object.keys(needs), { maxLength: 2 }) })
  }), { maxLength: 6 })

  await fc.assert(fc.asyncProperty(blocks, blocks, async (page, own) => {
    const [head, body] = (await other.view('page', { page, own })).split('HEAD').map(assetsIn)
    const printed = [...head, ...body]
    // The model: a library is asked for by each block that needs it, and by all blocks for the same file as that one.
    const all = [...page, ...own].map((block, index) => ({ ...block, index, inLayout: index >= page.length }))
    const needsOf = name => needs[name] ? closure(name).slice(1) : all.filter(({ src }) => src === name).flatMap(({ attrs }) => attrs.needs.flatMap(closure))
    const askers = name => all.filter(({ src }) => src === name || needsOf(src).includes(name))
    const rank = name => [
      -Math.max(...askers(name).map(({ attrs }) => attrs.priority), needs[name] ? 0 : -Infinity),
      askers(name).some(({ inLayout }) => inLayout) ? 0 : 1
    ]
    const sequence = name => (askers(name).find(({ inLayout }) => inLayout) ?? askers(name)[0]).index
    assert.deepEqual(printed.toSorted(), [...new Set(all.flatMap(({ src }) => [src, ...needsOf(src)]))].sort())
    for (const name of printed) {
      assert.equal(head.includes(name), askers(name).some(({ attrs }) => attrs.at === 'head'), `the place of ${name}`)
      for (const needed of needsOf(name)) assert.ok(printed.indexOf(needed) < printed.indexOf(name), `${needed} before ${name}`)
    }
    for (const list of [head, body]) {
      for (const [index, first] of list.entries()) {
        for (const second of list.slice(index + 1)) {
          const [a, b] = [rank(first), rank(second)]
          const byDeclaration = needs[first] || needs[second] ? 0 : sequence(first) - sequence(second)
          assert.ok((a[0] - b[0] || a[1] - b[1] || byDeclaration) <= 0, `${first} before ${second}`)
        }
      }
    }
  }), { seed: 11, numRuns: 400 })
  t.pass()
})
