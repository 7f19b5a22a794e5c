// TypeScript's types in `{% props %}`, and `{% import type %}`, as a render sees them.
import t from 'tap'
import { filesOf } from '../support/docs.js'
import { errorTable, table, viewsWith } from '../support/render.js'

const TYPES = [
  'Product',
  'Product[]',
  'readonly Product[] | null',
  'Array<Map<string, { a: 1 }>>',
  '{ a: { b: "%}" }}',
  '{\n  // It\'s a comment, with a } in it.\n  percent: number\n}',
  '[first: string, ...rest: number[]]',
  '(id: number, name?: string) => string | undefined',
  '<T>(value: T) => value is T',
  'new () => Date',
  'keyof typeof db.tables',
  'Product["price"] & Brand<\'euro\'>',
  'import("./db.js").Product',
  '`${number}px`',
  'Product extends { id: infer Id } ? Id : never',
  '| unknown\n| bigint',
  'row'
]

const declaring = type => `{% import type { Product, Row as row } from "./db.js" %}
{% props a: ${type}, b: ${type}= "B", c?: ${type} -%}
{{ a }}{{ b }}{{ c }}`

const { view, fail } = await viewsWith(t, {
  ...Object.fromEntries(TYPES.map((type, index) => [`components/t${index}.njk`, declaring(type)])),
  'components/mixed.njk': '{% props n?: number | Auto, open?: boolean | undefined, id?: Id %}{{ [n, open, id] | dump | safe }}',
  'components/header.njk': `{# A comment. #}
{% import type { A } from "./a.js" %}

{% import type * as b from "./b.js" %}
{% props a?: A %}
text
`,
  'components/price.njk': filesOf('docs/components.md', 'TypeScript types')['views/components/price.njk'],
  'part.njk': '{% import type A from "a" %}\n({% block a %}{% endblock %})',
  'macros.njk': '{% macro hi() %}hi{% endmacro %}'
})

t.test('a prop has any TypeScript type, and any value passes for it', async t => {
  for (const [index, type] of TYPES.entries()) t.equal(await view(`<x-t${index} a="A" c="{{ 1 }}" />`), 'AB1', type)
  t.equal((await fail('<x-t0 />')).code, 'FST_TH_MISSING_PROP')
})

t.test('the example in the docs', async t => {
  t.equal(await view('<x-price product="{{ { price: 5 } }}" sale="{{ { percent: 10 } }}" />'), '<b>5</b> less 10%')
})

t.test('text becomes a number or a boolean only where the prop itself says so', async t => {
  await table(t, view, [
    ['<x-mixed n="5" open="false" id="5" />', '[5,false,"5"]'],
    ['<x-mixed n="auto" open id="" />', '["auto",true,""]']
  ])
  t.equal((await fail('<x-mixed open="maybe" />')).code, 'FST_TH_WRONG_PROP')
})

t.test('the import prints nothing, nor does its line', async t => {
  await table(t, view, [
    ['[<x-header />]', '[text]'],
    ['{% import type { A, B as C, } from "./none.js" %}\r\n<p>', '<p>'],
    ['{% import type A from \'none\' %}\n\n<p>', '\n<p>'],
    ['a {%- import type {} from "none" %}\nb', 'a\nb'],
    ['{% import type A from "a" %}\n{% extends "part.njk" %}{% block a %}1{% endblock %}', '(1)'],
    ['{% include "part.njk" %}<partial name="part" />', '()()'],
    ['{% import type as m %}{{ m.hi() }}', 'hi', { type: 'macros.njk' }]
  ])

  const trimming = await viewsWith(t, {}, { options: { trimBlocks: true } })
  t.equal(await trimming.view('{% import type A from "a" %}\n\n<p>'), '\n<p>')
})

t.test('what does not parse is an error at its place', t => errorTable(t, fail, [
  ['{% props a: %}', 'SYNTAX', 1, 13],
  ['{% props a: string | , b %}', 'SYNTAX', 1, 22],
  ['{% props a: { b: string %}{{ a }}', 'SYNTAX', 1, 13],
  ['{% props a: Array<string] %}', 'SYNTAX', 1, 18],
  ['{% props a: Product b %}', 'SYNTAX', 1, 21],
  ['{% props a: Id // Why. %}\n<p>', 'SYNTAX', 1, 16],
  ['{% props a: int %}', 'SYNTAX', 1, 13],
  ['{% import type { A B } from "a" %}', 'SYNTAX', 1, 20],
  ['{% import type { A } "a" %}', 'SYNTAX', 1, 22],
  ['{% import type { A } from a %}', 'SYNTAX', 1, 27],
  ['{% import type { A', 'SYNTAX', 1, 1]
]))
