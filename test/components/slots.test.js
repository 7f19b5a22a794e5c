// Slots and scope.
import t from 'tap'
import { errorTable, table, viewsWith, withLater } from '../support/render.js'

const { app, view, fail } = await viewsWith(t, {
  'components/box.njk': '{% if slot %}[{{ slot }}]{% endif %}{{ slots.footer or "none" }}{{ slots.sideNote }}',
  'components/twice.njk': '{{ slot }}{{ slot }}',
  'components/never.njk': '',
  'components/rows.njk': '{% props rows %}{% for row in rows %}{{ slots.row(item=row, at=loop.index) or "-" }}{% endfor %}',
  'components/each.njk': '{% for n in [1, 2] %}{{ slot(n=n) }}{% endfor %}',
  'components/pick.njk': '{{ slots[which] }}',
  'components/pass.njk': '<x-box>{{ slot }}<x-slot name="footer">{{ slots.footer }}</x-slot></x-box>',
  'components/spy.njk': '{% props own?, site? %}{% set secret = "inner" %}{{ a }}{{ loop.index }}{{ site }}{{ user }}{{ range(1) }}{{ slot }}',
  'components/spy-macro.njk': '{% props own = 4 %}{% macro m() %}{{ own }}{% endmacro %}{% set a = 9 %}{{ m() }}{{ user }}{{ b }}{{ slot }}',
  'components/sum.njk': '{% props n: number %}{% for i in [1, 2] %}{% set n = n + i %}{% endfor %}{{ n | later }}',
  'components/tree.njk': '{% props node %}{{ node.name }}{% for child in node.children %}(<x-tree node="{{ child }}" />){% endfor %}',
  'components/dark.njk': '<provide tone="dark">{{ slot }}</provide>',
  'components/endless.njk': '\n<x-endless />',
  'macros.njk': '{% macro m() %}m{% endmacro %}'
}, { options: withLater, defaultContext: { site: 'S' } })
app.get('/', (request, reply) => {
  reply.locals.user = 'U'
  return reply.viewAsync({ raw: '{% for a in [1] %}<x-spy own="o">{{ a }}{{ own }}{{ secret }}</x-spy><x-spy-macro>{{ a }}</x-spy-macro>{{ a }}{% endfor %}' }, { b: 'B' })
})

t.test('default and named slots', t => table(t, view, [
  ['<x-box />', 'none'],
  ['<x-box> {{ nothing }}\n<x-slot name="footer"> </x-slot></x-box>', 'none'],
  ['<x-box>a<x-slot name="footer"><b>{{ "<" }}</b></x-slot>b<x-slot name="side-note">c</x-slot></x-box>', '[ab]<b>&lt;</b>c'],
  ['{% component "box" %}a{% slot "footer" %}b{% endslot %}{% endcomponent %}', '[a]b'],
  ['<x-box><x-box>a<x-slot name="footer">1</x-slot></x-box><x-slot name="footer">2</x-slot></x-box>', '[[a]1]2'],
  ['<x-pass>a<x-slot name="footer">b</x-slot></x-pass><x-pass />', '[a]bnone'],
  ['<x-pick which="b">{% for n in ["a", "b", "c"] %}<x-slot name="{{ n }}">{{ n }}{{ loop.index }}</x-slot>{% endfor %}</x-pick>', 'b2'],
  ['<x-box>{{ "a" | later }}</x-box>', '[a]none']
]))

t.test('a slot that async parts leave empty is false', t => table(t, view, [
  ['{% for text in ["", "a"] %}<x-box> {{ text | later }}<x-slot name="footer"><x-twice>{{ text | later }}</x-twice></x-slot></x-box>{% endfor %}', 'none[ a]aa'],
  ['<x-pass><x-twice>{{ " " | later }}<x-twice>{{ "" | later(5) }}</x-twice></x-twice></x-pass>', 'none'],
  ['<x-box>{{ "" | later }}<scripts src="/a.js" /></x-box>', 'none<script src="/a.js"></script>']
]))

t.test('fills in `if`', t => table(t, view, [1, 2, 3].map(n => [
  '<x-box>{% if n == 1 %}a<x-slot name="footer">1</x-slot>{% elif n == 2 %} <x-slot name="footer">2</x-slot>{% else %}c{% endif %}</x-box>',
  ['[a]1', '2', '[c]none'][n - 1], { n }
]).concat([
  ['<x-box>{% set a = 1 %}{% from "macros.njk" import m %}{{ a }}<x-slot name="footer">{{ a }}{{ m() }}</x-slot></x-box>{{ a }}', '[1]1m'],
  ['<x-box>{% if true | later %}<x-slot name="footer">f</x-slot>{% endif %}</x-box>', 'f']
])))

t.test('a slot renders on first use, once', t => table(t, view, [
  ['{% set c = cycler(1, 2) %}<x-twice>{{ c.next() }}</x-twice>', '11'],
  ['<x-never>{{ nothing() }}<scripts src="/a.js" /><x-slot name="a"><styles href="/a.css" /></x-slot></x-never>', '']
]))

t.test('scoped slots', t => table(t, view, [
  ['{% for o in ["x"] %}<x-rows rows="{{ [5, 6] }}"><x-slot name="row" let="item, at">{{ o }}{{ item }}{{ at }}{{ loop.index }} </x-slot></x-rows>{% endfor %}', 'x511 x621 '],
  ['<x-rows rows="{{ [5] }}" />', '-'],
  ['<x-rows rows="{{ [5] }}"><x-slot name="row" let="item">{% include "macros.njk" %}{{ item }}{{ row }}</x-slot></x-rows>', '5'],
  ['<x-each> <x-slot let="n">{{ n }}</x-slot> </x-each>', '12']
]))

t.test('scope', async t => {
  t.equal((await app.inject('/')).body, 'U014U11')
  await table(t, view, [
    ['<x-sum n="1" />{{ n }}', '4n', { n: 'n' }],
    ['<x-tree node="{{ node }}" />', 'a(b(c))(d)', { node: { name: 'a', children: [{ name: 'b', children: [{ name: 'c' }] }, { name: 'd' }] } }],
    ['<x-dark>{{ 1 | later }}{{ inject("tone") }}</x-dark>{{ inject("tone", "light") }}', '1darklight'],
    ['{{ slots.a }}{{ slot }}', '12', { slots: { a: 1 }, slot: 2 }]
  ])
})

t.test('errors', async t => {
  await errorTable(t, fail, [
    ['\n<x-slot name="a" />', 'MISPLACED_SLOT', 2, 1],
    ['<x-box><provide a="1"><x-slot name="a" /></provide></x-box>', 'MISPLACED_SLOT', 1, 23],
    ['<x-box><x-slot name="a" />\n<x-slot name="A" /></x-box>', 'MISPLACED_SLOT', 2, 1],
    ['<x-box>text<x-slot>lost</x-slot></x-box>', 'MISPLACED_SLOT', 1, 1],
    ['<x-box><x-never /><x-slot>lost</x-slot></x-box>', 'MISPLACED_SLOT', 1, 1],
    ['<x-box>{% for n in [1, 2] %}<x-slot name="a" />{% endfor %}</x-box>', 'MISPLACED_SLOT', 1, 29],
    ['<x-box><x-slot nmae="a" /></x-box>', 'ATTRIBUTE', 1, 8],
    ['<x-box><x-slot name="a" let="{{ b }}" /></x-box>', 'ATTRIBUTE', 1, 8]
  ])
  const error = await fail('<x-endless />')
  t.match(error, { code: 'FST_TH_LIMIT_DEPTH', template: 'components/endless.njk', line: 2 })
  t.match(error.chain.at(-1), { tag: 'x-endless', template: '(raw)' })
})
