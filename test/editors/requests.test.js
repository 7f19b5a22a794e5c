// Completion, hover and definition, in text that is not saved and often not finished.
import fc from 'fast-check'
import t from 'tap'
import { startEditor } from './client.js'
import { SHOP, shopWith } from './shop.js'

t.setTimeout(240_000)
const PAGE = 'views/page.njk'
const editor = await startEditor(shopWith(t), { app: 'src/app.ts' })
t.teardown(() => editor.leave())

const complete = text => editor.ask('completion', PAGE, text)
const labels = async text => (await complete(text)).map(({ label }) => label)

t.test('completion gives just these', async t => {
  const members = ['maker', 'name', 'price']
  const rows = [
    ['{{ product.‸ }}', members],
    ['<p>{{ product.pr‸', members],
    ['{% if not (products | first).‸', members],
    ['{% for each in products %}\n{{ each.‸', members],
    ['{% for each in products %}<x-panel title="{{ each.‸', members],
    ['{% extends "layout.njk" %}{% block content %}{% for each in products %}{% if each.‸\n<p>\n{% endblock %}', members],
    ['{% macro m(p) %}{{ p.‸ }}{% endmacro %}{{ m(product) }}', members],
    ['{{ f(1, products[0].maker.‸) }}', ['city']],
    ['{{ nothing.‸ }}', []],
    ['{{ 1.‸ }}', []],
    ['{# {{ product.‸ #}', []],
    ['{{ "product.‸" }}', []],
    ['{% set ‸', []],
    ['<x-panel size="‸">', ['l', 's']],
    ['<x-panel open="‸', ['false', 'true']],
    ['<x-panel tone="‸" />', ['calm', 'loud']],
    ['{% component "panel", size="‸', ['l', 's']],
    ['{% component "‸', ['panel']],
    ['<x-component is="‸" />', ['panel']],
    ['<x-panel title="a">{% if a %}<x-slot name="‸', ['footer']],
    ['{% component "panel" %}{% slot "‸" %}', ['footer']],
    ['<x-panel></x-panel><x-slot name="‸">', []],
    ['{% extends "layout.njk" %}{% block ‸', ['content', 'title']],
    ['{% from "macros.njk" import gap, ‸ %}', ['badge', 'gap']],
    ['<scripts at="‸" />', ['body', 'head']],
    ['<form th-form="{{ form }}"><input th-for="‸"></form>', ['count', 'email']],
    ['<form th-form="{{ form }}"><editor for="‸', ['count', 'email']]
  ]
  for (const [text, expected] of rows) t.strictSame((await labels(text)).sort(), expected, text)
})

t.test('completion gives these among others, and not those', async t => {
  const rows = [
    ['<‸', ['x-panel', 'partial', 'count-down', 'editor', 'div']],
    ['<p>{% if a %}<x-pa‸{% endif %}</p>', ['x-panel']],
    ['<x-panel title="a" ‸>', ['size', 'max-rows', 'open', 'class'], ['maxRows']],
    ['<x-panel size="s" m‸', ['max-rows'], ['size']],
    ['<x-component is="panel" ‸', ['max-rows']],
    ['{% component "panel", size="s", ‸', ['maxRows', 'product'], ['size']],
    ['<count-down ‸', ['until']],
    ['<input {{ attrs }} ‸>', ['th-for', 'placeholder']],
    ['<div ‸>', ['th-form'], ['th-for']],
    ['<input type="‸">', ['checkbox']],
    ['<ul>{% if a < b %}x{% endif %}</‸', ['/ul']],
    ['{% set total = 1 %}{{ ‸ }}', ['product', 'products', 'total', 'range'], ['div']],
    ['{% for each in ‸', ['products']],
    ['{% for each in products %}{{ loop.‸ }}{% endfor %}', ['index', 'last']],
    ['{{ product.price | ‸', ['money', 'round'], ['product']],
    ['{% if product is not ‸', ['defined']],
    ['{% for a in b %}{% if a %}{% endif %}{% ‸', ['endfor', 'else', 'include', 'count_down'], ['endif']],
    ['{% extends "‸', ['layout.njk', 'parts/aside.njk'], ['page.njk']],
    ['{% include "./‸" %}', ['./parts/aside.njk']],
    ['<partial name="parts/‸" />', ['parts/aside.njk']],
    ['{% import type { Product } from "../src/db.js" %}{% props a: ‸', ['Product', 'string']]
  ]
  for (const [text, wanted, unwanted = []] of rows) {
    const found = await labels(text)
    t.strictSame([...wanted, ...unwanted].filter(label => found.includes(label)), wanted, text)
  }
})

t.test('an item replaces the word at the cursor', async t => {
  const edit = async (text, label) => {
    const { range: { start, end }, newText } = (await complete(text)).find(item => item.label === label).textEdit
    const line = text.replace('‸', '')
    return line.slice(0, start.character) + newText + line.slice(end.character)
  }
  t.equal(await edit('😀 {{ product.p‸ri }}', 'price'), '😀 {{ product.price }}')
  t.equal(await edit('<x-p‸>', 'x-panel'), '<x-panel>')
  t.equal(await edit('<x-panel max-‸>', 'max-rows'), '<x-panel max-rows="$1">')
  t.equal(await edit('<x-panel max‸="1">', 'max-rows'), '<x-panel max-rows="1">')
  t.equal(await edit('<x-panel ‸>', 'open'), '<x-panel open>')
  t.equal(await edit('{% include "parts/a‸" %}', 'parts/aside.njk'), '{% include "parts/aside.njk" %}')
})

t.test('hover', async t => {
  const rows = [
    ['{{ pro‸duct.name }}', 'product: Product'],
    ['{{ product.pr‸ice }}', /price: number[^]*In cents\./],
    ['<x-pa‸nel />', /^A box with a heading\.\n\n- `title`: `string`, required[^]*`tone`: `Tone`, optional[^]*`footer`/],
    ['<x-panel></x-pa‸nel>', 'A box with a heading.'],
    ['{% component "pa‸nel" %}', 'A box with a heading.'],
    ['<x-panel si‸ze="l" />', '`"s" | "l"`, default `"s"`'],
    ['<count-d‸own />', /Counts down\.[^]*When it ends\./],
    ['{{ a }}<di‸v>', 'The div element']
  ]
  for (const [text, expected] of rows) t.match((await editor.ask('hover', PAGE, text))?.contents.value ?? '', expected, text)
  t.equal(await editor.ask('hover', PAGE, 'Some te‸xt'), null)
})

t.test('definition', async t => {
  const rows = [
    ['<x-pa‸nel />', 'views/components/panel.njk', '{# A box'],
    ['<x-panel max-r‸ows="1" />', 'views/components/panel.njk', 'maxRows'],
    ['{% component "panel", maxR‸ows=1 %}', 'views/components/panel.njk', 'maxRows'],
    ['<x-panel><x-slot name="foo‸ter">', 'views/components/panel.njk', 'slots.footer'],
    ['<partial name="parts/as‸ide" />', 'views/parts/aside.njk', '<aside>'],
    ['{% extends "lay‸out.njk" %}', 'views/layout.njk', '<title>'],
    ['{% extends "layout.njk" %}{% block con‸tent %}{% endblock %}', 'views/layout.njk', 'content'],
    ['{% from "macros.njk" import ba‸dge %}', 'views/macros.njk', 'badge('],
    ['{% import "macros.njk" as ui %}{{ ui.ba‸dge(1) }}', 'views/macros.njk', 'badge('],
    ['{{ product.maker.ci‸ty }}', 'src/db.ts', 'city']
  ]
  for (const [text, name, start] of rows) {
    const { uri, range } = await editor.ask('definition', PAGE, text) ?? {}
    const there = SHOP[name].split('\n')[range?.start.line]?.slice(range.start.character)
    t.strictSame([uri, there?.slice(0, start.length)], [editor.uri(name), start], text)
  }
  t.equal(await editor.ask('definition', PAGE, '<x-no‸ne />'), null)
})

t.test('it answers at any place of a template that is cut anywhere', async t => {
  const names = Object.keys(SHOP).filter(name => name.startsWith('views/'))
  const share = fc.integer({ min: 0, max: 1000 }).map(number => number / 1000)
  const cases = fc.record({
    name: fc.constantFrom(PAGE, PAGE, PAGE, ...names), from: share, to: share, at: share, isAtCut: fc.boolean(), keepsEnd: fc.boolean()
  })
  let withItems = 0

  for (const { name, from, to, at, isAtCut, keepsEnd } of fc.sample(cases, { seed: 14, numRuns: 200, unbiased: true })) {
    const whole = SHOP[name]
    const start = whole.slice(0, Math.min(from, to) * whole.length)
    const text = start + (keepsEnd ? whole.slice(Math.max(from, to) * whole.length) : '')
    const offset = isAtCut ? start.length : Math.floor(at * text.length)
    const marked = `${text.slice(0, offset)}‸${text.slice(offset)}`

    const [items] = await Promise.all(['completion', 'hover', 'definition'].map(request => editor.ask(request, name, marked)))
    if (items.length > 0) withItems++
    if (editor.logged.length > 0) return t.fail(marked, { logged: editor.logged })
    editor.type(name, whole)
  }

  t.ok(withItems > 60, `${withItems} places had something to complete`)
  t.strictSame(await editor.diagnostics(PAGE, 0), [], 'and the whole page is clean after that')
  t.strictSame([editor.shown, editor.logged], [[], []])
})
