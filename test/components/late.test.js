// Slots whose content is async, or depends on where it renders.
import t from 'tap'
import { table, viewsWith, withLater } from '../support/render.js'

const { app, view, fail } = await viewsWith(t, {
  'components/box.njk': '{{ slot }}|{{ slots.foot }}',
  'components/dark.njk': '{% if slot %}<provide tone="dark">{{ slot }}</provide>{% endif %}',
  'components/tone.njk': '{{ inject("tone", "none") }}<push to="seen">{{ inject("tone", "none") }}</push>',
  'components/shell.njk': '{% if slots.a %}a{% elif slots.c %}c{% endif %}{{ "" if not slots.b else "b" }}{% if slot and true %}d{% endif %}',
  'components/rows.njk': '{% for n in [1, 2] %}{{ slots.row(n=n) or "-" }}{% endfor %}',
  'components/sets.njk': '{% if slot %}{% set a = 1 %}{% endif %}{{ a }}{% if true and slots.b %}b{% endif %}',
  'components/wrong.njk': '{{ slots.row(1) }}',
  'components/loaded.njk': '{% props text %}{{ length }}'
}, { options: withLater, limits: { timeout: 5000 } })
app.tagHelpers.component('loaded', { load: ({ text }) => ({ length: text.length }) })
app.tagHelpers.add('my-upper', ({ attrs }) => attrs.get('text').toUpperCase())

/** A helper that ends only when `count` of them have begun. */
let arrived = []
app.tagHelpers.add('my-gate', async ({ attrs, content }) => {
  await new Promise(resolve => {
    if (arrived.push(resolve) < Number(attrs.get('count'))) return
    for (const release of arrived) release()
    arrived = []
  })
  return content()
})

t.test('a slot that was tested still gets what is provided where it prints', t => table(t, view, [
  ['<x-dark><x-tone /></x-dark> <stack name="seen" />', 'dark dark'],
  ['<x-dark>a{{ 1 | later }}<x-tone /></x-dark> <stack name="seen" />', 'a1dark dark'],
  ['<x-dark><push to="seen" once="k">k</push><x-tone /></x-dark> <stack name="seen" />', 'dark kdark'],
  ['{% set c = cycler(1, 2) %}<x-dark>{{ c.next() }}{{ inject("other") }}</x-dark>', '1']
]))

t.test('tested slots load side by side', t => table(t, view, [
  ['<x-shell><x-slot name="a"><my-gate count="3" /></x-slot><x-slot name="c">1</x-slot><x-slot name="b"><my-gate count="3">1</my-gate></x-slot><my-gate count="3">1</my-gate></x-shell>', 'cbd'],
  ['<x-rows><x-slot name="row" let="n"><my-gate count="2">{{ n if n == 1 }}</my-gate></x-slot></x-rows>', '1-'],
  ['<x-sets>{{ 1 | later }}<x-slot name="b">{{ "" | later }}</x-slot></x-sets>', '1']
]))

t.test('statements around fills run once', async t => {
  await table(t, view, [
    ['{% set c = cycler("a", "b", "c") %}{% for n in [1, 2] %}<x-box>{% set k = c.next() %}{{ k }}<x-slot name="foot">{{ k }}</x-slot></x-box>{% endfor %}', 'a|ab|b'],
    ['<x-box>{% set x %}<push to="s">P</push>{% endset %}<x-slot name="foot">f</x-slot></x-box><stack name="s" />', '|fP'],
    ['<x-box>{% for n in keys %}{{ n }}{% if n == 2 %} <x-slot name="foot">f</x-slot>{% endif %}{% endfor %}</x-box>', '12 |f', { keys: new Set([1, 2]).keys() }]
  ])
  t.equal((await fail('<x-wrong><x-slot name="row" let="n">{{ n }}</x-slot></x-wrong>')).code, 'FST_TH_ARGUMENT')
})

t.test('an async part in an attribute is waited for', t => table(t, source => view(`{% macro m(a) %}{{ a | later }}{% endmacro %}${source}`), [
  ['<x-loaded text="{{ m("cat") }}" /><my-upper text="a{{ m("b") }}" />', '3AB'],
  ['<scripts src="/{{ m("a") }}.js" /><scripts><script src="/{{ m("b") }}.js"></script></scripts>', '<script src="/a.js"></script>\n<script src="/b.js"></script>'],
  ['<stack name="s" /><push to="{{ m("s") }}">1</push><partial name="components/{{ m("box") }}" optional>2</partial>', '12|'],
  ['<p th-version title="{{ m("a") }}"></p>', '<p title="a"></p>']
]))
