// Finding components, their props, and the attributes that they forward.
import assert from 'node:assert/strict'
import fc from 'fast-check'
import { parseFragment } from 'parse5'
import t from 'tap'
import { attributesOf, errorTable, table, viewsWith } from '../support/render.js'

const files = {
  'components/typed.njk': `{# All types. #}
{% props title: string, tone: "plain" | "warn" = "plain", maxRows: number = 10, open?: boolean, size?: 1 | -2 | "auto",
  list: array = [], dict?: object, run?: function, other? %}
{{ [title, tone, maxRows, open, size, list, other] | dump | safe }}{{ attrs }}
`,
  'components/fresh.njk': '{% props list = [], size = list.length + 1 %}{{ list.push(size) }}',
  'components/free.njk': '{{ maxRows }} {{ class }} {{ site }} {{ attrs }}',
  'components/free-include.njk': '{% include "rows.njk" %} {{ attrs }}',
  'components/free-macro.njk': '{% macro m() %}{% endmacro %}{{ maxRows }}',
  'rows.njk': '{{ maxRows }}',
  'components/form/row.njk': 'row\r\n',
  'components/form/Help/index.njk': '  {% props %}  \r\nhelp\n\n',
  'components/form/row.examples.njk': 'example',
  'components/outer.njk': '{% props %}<x-middle {{ attrs }} />',
  'components/middle.njk': '{% props %}<x-inner {{ attrs.merge(class="m") }} />',
  'components/inner.njk': '{% props text?, n?: number %}<p {{ attrs }}>{{ text }}{{ n + 1 if n }}</p>'
}
const { view, fail } = await viewsWith(t, files, { defaultContext: { site: 'S' } })

t.test('names', t => table(t, view, [
  ['<x-form.row />, <X-Form.Help />,', 'row, help\n,'],
  ['<x-component is="form.row" /><x-component is="{{ name }}" />{% component "form.row" %}{% endcomponent %}', 'rowrowrow', { name: 'form/row' }],
  ['{% component name, max_rows=1, maxRows=2 %}{% endcomponent %}', '2  S max_rows="1" maxRows="2"', { name: 'free' }]
]))

t.test('another folder and prefix', async t => {
  const other = await viewsWith(t, { 'ui/box.njk': '{% props %}\n\n[{{ slots.a }}]' }, { components: { dir: 'ui', prefix: 'ui-' }, options: { trimBlocks: true } })
  t.equal(await other.view('<ui-box><ui-slot name="a">1</ui-slot></ui-box><x-box></x-box>'), '\n[1]<x-box></x-box>')
})

t.test('values', async t => {
  for (const spread of ['', '{{ {} }}']) {
    await table(t, view, [
      ['title="a"', '["a","plain",10,null,null,[],null]'],
      ['title="" tone="warn" max-rows="0" open size="-2" other="1" id="i"', '["","warn",0,true,-2,[],"1"]id="i"'],
      ['TITLE="5" maxrows="1{{ 2 }}" open="false" size="auto" list="{{ [1] }}" other="{{ false }}"', '["5","plain",12,false,"auto",[1],false]'],
      ['title="{{ none }}" tone="{{ none }}" max-rows="{{ nothing }}" open="open"', '[null,"plain",10,true,null,[],null]']
    ].map(([attributes, expected]) => [`<x-typed ${attributes} ${spread} />`, expected]))
  }
  await table(t, view, [
    ['<x-typed title="a" open="{% if false %}true{% endif %}" /><x-typed title="a" open="" />', '["a","plain",10,false,null,[],null]["a","plain",10,true,null,[],null]'],
    ['<x-free-macro MAXROWS="2" />', '2'],
    ['<x-fresh /><x-fresh />', '11'],
    ['<x-free max-rows="2" class="c" />', '2 c S max-rows="2" class="c"'],
    ['<x-free site="own" {{ { maxRows: 3 } }} />', '3  own site="own" maxRows="3"'],
    ['<x-free-include max-rows="2" />', '2 max-rows="2"']
  ])
})

t.test('each kind of attribute passes through two levels of forwarding', t => table(t, view, [
  ['open', '<p class="m" open></p>'],
  ['title="A &amp; B" lang=\'x\' size=3 alt="a\nb"', '<p class="m" title="A &amp; B" lang="x" size="3" alt="a\nb"></p>'],
  ['text="{{ [1, 2] }}" data-a={{ [1] }} n="4"', '<p class="m" data-a="[1]">1,25</p>'],
  ['title="Hi {{ "<" }}" class="a {% if true %}b{% endif %}"', '<p class="m a b" title="Hi &lt;"></p>'],
  ['id="a" class="x" {{ { id: 1, class: "y" } }}', '<p class="m x y" id="1"></p>'],
  ['{% if true %}disabled{% endif %} {% if false %}hidden{% endif %}', '<p class="m" disabled></p>'],
  ['@click="a" :class="b" x-on:a.b="c" hx-on::load="d"', '<p class="m" @click="a" :class="b" x-on:a.b="c" hx-on::load="d"></p>']
].map(([attributes, expected]) => [`<x-outer ${attributes} />`, expected])))

t.test('any string is read back unchanged', async t => {
  const pieces = fc.constantFrom('"', '\'', '<', '>', '&', '&amp;', '\\', '\n', ' ', '{{', '$&', '</p>', '<scripts render />')
  // HTML has no way to write a zero, and a parser makes a line feed of a carriage return in text.
  const strings = fc.array(fc.oneof(pieces, fc.string({ unit: 'binary' }))).map(parts => parts.join('').replaceAll('\0', ''))
  await fc.assert(fc.asyncProperty(strings, async value => {
    const html = await view('<x-outer text="{{ value }}" title="{{ value }}" lang="-{{ value }}\r" />', { value })
    assert.deepEqual(attributesOf(html), { class: 'm', title: value, lang: `-${value}\r` })
    assert.equal(parseFragment(html).childNodes[0].childNodes[0]?.value ?? '', value.replace(/\r\n?/g, '\n'))
  }), { seed: 3, numRuns: 300 })
  t.pass()
})

t.test('errors stand at the caller', async t => {
  await errorTable(t, fail, [
    ['\n <x-tyepd />', 'UNKNOWN_COMPONENT', 2, 2],
    ['<x-form.row.examples />', 'UNKNOWN_COMPONENT', 1, 1],
    ['\n<x-component is="{{ "../rows" | lower }}" />', 'UNKNOWN_COMPONENT', 2, 1],
    ['<x-component />', 'UNKNOWN_COMPONENT', 1, 1],
    ['\n<x-typed />', 'MISSING_PROP', 2, 1],
    ['\n<x-typed {{ {} }} />', 'MISSING_PROP', 2, 1],
    ['<x-typed title="{{ nothing }}" />', 'MISSING_PROP', 1, 10],
    ['<x-typed title />', 'WRONG_PROP', 1, 10],
    ['<x-typed title="a" tone="loud" />', 'WRONG_PROP', 1, 20],
    ['<x-typed title="a" max-rows="0x10" />', 'WRONG_PROP', 1, 20],
    ['<x-typed title="a" max-rows="1e999" />', 'WRONG_PROP', 1, 20],
    ['<x-typed title="a" list="items" />', 'WRONG_PROP', 1, 20],
    ['<x-typed title="a" dict="{{ [] }}" />', 'WRONG_PROP', 1, 20],
    ['<x-typed title="a" run="{{ 1 + 1 }}" />', 'WRONG_PROP', 1, 20]
  ])
  t.match((await fail('<x-tyepd />')).message, /did you mean `x-typed`\?$/)
  t.match((await fail('<x-typed titel="a" />')).message, /did you mean `title`\?$/)
  t.match((await fail('<x-component is="x-typed" />')).message, /without its prefix: "typed"/)
  t.match(await fail('<x-outer n="many" />'), { code: 'FST_TH_WRONG_PROP', template: 'components/middle.njk', chain: [{ tag: 'x-middle' }, { tag: 'x-outer' }] })
  t.equal(await view('{% if false %}<x-tyepd />{% endif %}'), '')
})

t.test('in production, literals are checked and computed values are not', async t => {
  const production = await viewsWith(t, files, { production: true })
  t.match(await production.view('<x-typed title="{{ 1 + 1 }}" />'), /^\[2,/)
  t.equal((await production.fail('<x-typed title="a" tone="loud" />')).code, 'FST_TH_WRONG_PROP')
  t.equal((await production.fail('<x-typed title="{{ nothing }}" />')).code, 'FST_TH_MISSING_PROP')
})

t.test('a wrong declaration', async t => {
  const rows = [
    ['{% props a: strnig %}', 'SYNTAX', 13], ['{% props a b %}', 'SYNTAX', 12], ['{% props max-rows %}', 'SYNTAX', 10], ['{% props slot %}', 'SYNTAX', 10],
    ['{% props a, A %}', 'SYNTAX', 13], ['{% props a: number = "x" %}', 'WRONG_PROP', 22], ['{% props %}{% props %}', 'SYNTAX', 12], ['{% props a', 'SYNTAX', 1]
  ]
  const wrong = await viewsWith(t, Object.fromEntries(rows.map(([source], index) => [`components/c${index}.njk`, source])))
  for (const [index, [source, code, column]] of rows.entries()) {
    t.match(await wrong.fail(`<x-c${index} />`), { code: `FST_TH_${code}`, template: `components/c${index}.njk`, line: 1, column }, source)
  }
})
