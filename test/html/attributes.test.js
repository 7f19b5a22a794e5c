// The attribute bag, html`` and `| json`.
import assert from 'node:assert/strict'
import { runInNewContext } from 'node:vm'
import fc from 'fast-check'
import { parseFragment } from 'parse5'
import t from 'tap'
import { html } from 'fastify-tag-helpers'
import { attributesOf, table, viewsWith } from '../support/render.js'

const { view } = await viewsWith(t, {
  'components/bag.njk': '{% props %}{{ attrs }}',
  'components/card.njk': '{% props %}{{ attrs.merge(class="card", type="button", style="a: 1") }}',
  'components/ask.njk': '{{ attrs.get("ID") }} {{ attrs.get("none", "d") }} {{ attrs.has("id") }} {{ attrs.has("off") }} [{{ attrs.only("id", "no") }}] [{{ attrs.without(["id"]) }}]',
  'components/dict.njk': '{{ attrs.merge({ "data-a": 1 }) }}{% for name, value in attrs %} {{ name }}:{{ value }}{% endfor %}'
})

t.test('printing', t => table(t, view, [
  ['<x-bag a b="{{ true }}" c="{{ false }}" d="{{ none }}" e="{{ nothing }}" f="{{ 0 }}" g="" />', 'a b f="0" g=""'],
  ['<x-bag aria-a="{{ true }}" aria-b="{{ false }}" aria-c="{{ none }}" />', 'aria-a="true" aria-b="false"'],
  ['<x-bag data-a="{{ { b: [1] } }}" />', 'data-a="{&quot;b&quot;:[1]}"'],
  ['<x-bag class="{{ ["a", none, { b: true, c: false }, 1] }}" />', 'class="a b 1"'],
  ['<x-bag hx-vals="{{ { a: 1 } }}" style="{{ { top: 0, color: none, left: "1px" } }}" />', 'hx-vals="{&quot;a&quot;:1}" style="top: 0; left: 1px"'],
  ['<x-bag class="{{ { a: false } }}" />', ''],
  ['<x-bag a="{{ text | safe }}" b="<{{ text | safe }}" />', 'a="&quot;&amp;" b="&lt;&quot;&amp;"', { text: '"&amp;' }],
  ['<x-bag a="{{ day }}" viewBox="0" />', 'a="1970-01-01T00:00:00.000Z" viewBox="0"', { day: new Date(0) }],
  ['<x-bag {{ "disabled" if true }} {{ "no" if false }} {{ none }} />', 'disabled']
]))

t.test('methods', t => table(t, view, [
  ['<x-card />', 'class="card" type="button" style="a: 1"'],
  ['<x-card id="i" type="submit" style="b: 2" class="wide" />', 'class="card wide" type="submit" style="a: 1; b: 2" id="i"'],
  ['<x-card type="{{ nothing }}" class="{{ { on: true } }}" />', 'class="card on" type="button" style="a: 1"'],
  ['<x-card type="{{ false }}" />', 'class="card" style="a: 1"'],
  ['<x-ask id="i" off="{{ false }}" lang="en" />', 'i d true false [id="i"] [lang="en"]'],
  ['{{ attrs.merge(a=1) }}', 'own 1', { attrs: { merge: ({ a }) => `own ${a}` } }],
  ['<x-dict b="2" />', 'data-a="1" b="2" b:2']
]))

t.test('many attributes', async t => {
  const many = Object.fromEntries(Array.from({ length: 40 }, (_, index) => [`a${index}`, String(index)]))
  t.same(attributesOf(`<p ${await view('<x-bag {{ many }} a3="x" a39="y" />', { many })}>`), { ...many, a3: 'x', a39: 'y' })
})

t.test('html``', async t => {
  t.equal(String(html`<b>${'<'}${[html`<i>`, '&', [1]]}${null}${undefined}${false}${0}</b>\2014`), '<b>&lt;<i>&amp;10</b>\\2014')
  t.equal(JSON.stringify({ a: html`<b>` }), '{"a":"<b>"}')
  t.throws(() => html('<b>'), { code: 'FST_TH_ARGUMENT' })
  t.throws(() => html`${Promise.reject(new Error('unseen'))}`, { code: 'FST_TH_ARGUMENT' })
})

t.test('json is right in a script and in either quotes', async t => {
  const tricky = fc.array(fc.constantFrom('</script>', '<!--', '"', '\'', '&amp;', '\u2028', '\\', '\0', '\r', '\ud800', '$&', 'a')).map(parts => parts.join(''))
  await fc.assert(fc.asyncProperty(fc.oneof(tricky, fc.jsonValue(), fc.dictionary(tricky, tricky)), async given => {
    const value = JSON.parse(JSON.stringify(given))
    const page = await view(`<script>result = JSON.stringify({{ value | json }})</script>
      <p a="{{ value | json | trim }}" b='{{ value | json }}'></p>`, { value })
    const [script, , paragraph] = parseFragment(page).childNodes
    if (!JSON.stringify(value).includes('__proto__')) assert.deepEqual(JSON.parse(runInNewContext(script.childNodes[0].value)), value)
    for (const attribute of paragraph.attrs) assert.deepEqual(JSON.parse(attribute.value), value)
    const forwarded = attributesOf(`<p ${await view('<x-bag a="{{ value | json }}" b="f({{ value | json }})" />', { value })}>`)
    assert.deepEqual([JSON.parse(forwarded.a), JSON.parse(forwarded.b.slice(2, -1))], [value, value])
  }), { seed: 7, numRuns: 300 })
  t.equal(await view('{{ nothing | json }}'), 'null')
})
