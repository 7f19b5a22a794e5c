// Text that a `set` block, a macro or a slot gives while async parts in it are still to come.
import t from 'tap'
import { html } from 'fastify-tag-helpers'
import { viewsWith } from '../support/render.js'

const FILES = {
  'components/empty.njk': ' ',
  'components/word.njk': 'word',
  'components/quote.njk': '"',
  'components/five.njk': '5',
  'components/test.njk': '{% props text %}{{ "yes" if text | trim else "no" }}',
  'components/count.njk': '{% props n: number %}{{ n + 1 }}',
  'components/upper.njk': '{{ slot | upper }}{{ slot | length }}',
  'components/rows.njk': '{% set cell %}<x-word />{% endset %}{{ slots.row(cell=cell) }}',
  'test.njk': '{{ "yes" if a | trim else "no" }}',
  'base.njk': '{% if side | trim %}<aside>{{ side | safe }}</aside>{% endif %}{% block main %}{% endblock %}',
  'word.njk': '{% set a %}<x-word />{% endset %}',
  'macros.njk': '{% macro panel(params) %}{{ params.items[0].html | length }}{% endmacro %}' +
    '{% macro add(list, text) %}{% set _ = list.push(text) %}{% endmacro %}'
}

async function viewWith (load) {
  const { app, view } = await viewsWith(t, FILES, { limits: { timeout: 5000 } })
  for (const name of ['empty', 'word', 'five', 'quote']) app.tagHelpers.component(name, { load })
  return { app, view }
}

const sync = await viewWith(() => {})
const { app, view } = await viewWith(async () => {})

const EMPTY = '{% set a %}<x-empty />{% endset %}'
const WORD = '{% set a %}<x-word />{% endset %}'
const MACRO = '{% macro m() %}<x-word />{% endmacro %}'

/** Asserts each `[source, expected]`, with async loads and with synchronous ones. */
async function bothWays (t, rows) {
  const data = { shout: text => text.toUpperCase() }
  for (const [source, expected] of rows) {
    t.same([await view(source, data), await sync.view(source, data)], [expected, expected], source)
  }
}

t.test('tests wait for it', t => bothWays(t, [
  [`${EMPTY}{% if a | trim %}yes{% else %}no{% endif %}`, 'no'],
  [`${WORD}{% if a | trim %}yes{% else %}no{% endif %}`, 'yes'],
  [`${EMPTY}{% if true and a | trim %}{% set b = 1 %}{% endif %}[{{ b }}]`, '[]'],
  [`${EMPTY}{% set b = a | trim %}{{ b or "none" }}`, 'none'],
  [`${WORD}{{ a == "word" }} {{ "or" in a }} {{ a is lower }} {{ a.length }} {{ not a }}`, 'true true true 4 false'],
  [`${WORD}{% switch a %}{% case "word" %}yes{% default %}no{% endswitch %}`, 'yes'],
  [`${WORD}{% if a.startsWith("wo") %}yes{% endif %}`, 'yes'],
  [`${EMPTY}{% set b %}{{ a }}{% endset %}{{ "yes" if b | trim else "no" }}`, 'no'],
  [`${MACRO}{{ m() | length }} {{ m() == "word" }}`, '4 true']
]))

t.test('filters and functions wait for it', t => bothWays(t, [
  [`${WORD}{{ a | upper }} {{ a | truncate(2, true, "") }} {{ a | list | join("-") }}`, 'WORD wo w-o-r-d'],
  [`${WORD}{{ "a x" | replace("x", a) | title }} {{ [a, "b"] | join | upper }}`, 'A Word WORDB'],
  [`${EMPTY}{{ a | trim | default("none", true) }}`, 'none'],
  [`${WORD}{{ shout(a) }}`, 'WORD'],
  ['{% filter upper %}<x-word />{% endfilter %}', 'WORD'],
  [`${MACRO}{% for text in [m(), m()] %}{{ text | upper }}{% endfor %}`, 'WORDWORD'],
  ['<x-upper><x-word /></x-upper>', 'WORD4']
]))

t.test('so does another template that is given it', t => bothWays(t, [
  [`${EMPTY}<x-test text="{{ a }}" /> <x-test {{ { text: a } }} />`, 'no no'],
  ['{% set a %}<x-five />{% endset %}<x-count n="0{{ a }}" />', '6'],
  [`${EMPTY}{% include "test.njk" %} <partial name="test" />`, 'no no'],
  [`${EMPTY}{% macro test(text) %}{{ "yes" if text | trim else "no" }}{% endmacro %}{{ test(a) }}{{ test(text=a) }}`, 'nono'],
  ['{% extends "base.njk" %}{% set side %}<x-empty />{% endset %}{% block main %}m{% endblock %}', 'm'],
  [`{% from "macros.njk" import panel %}${WORD}{{ panel({ items: [{ html: a }] }) }}`, '4'],
  [`{% from "macros.njk" import panel %}${WORD}{% set all = [] %}{% set _ = all.push({ html: a }) %}{{ panel({ items: all }) }}`, '4'],
  ['<x-rows><x-slot name="row" let="cell">{{ cell | length }}</x-slot></x-rows>', '4']
]))

t.test('it may be escaped any number of times', t => bothWays(t, [
  ['{% set a %}<x-quote />{% endset %}{% set b %}{{ a }}{% endset %}{% set c %}{{ b }}{% endset %}{{ c }}', '&amp;amp;quot;'],
  ['{% set a %}<x-quote />{% endset %}{% set b %}{{ a }}{% endset %}{% set c %}{{ b }}{% endset %}{{ c | length }}', '10']
]))

t.test('what waits sees the variables of its own place', t => bothWays(t, [
  [`${WORD}{% set n = 1 %}{% if a | trim %}{{ n }}{% endif %}{% set n = 2 %}{{ n }}`, '12'],
  [`${WORD}{% macro m(text) %}{{ text | length }}{{ n }}{% endmacro %}{% set n = 1 %}{{ m(a) }}{% set n = 2 %}`, '41'],
  [`{% macro m() %}${WORD}{% set b = a | upper %}{{ n }}{% endmacro %}{% set n = 1 %}{{ m() }}{% set n = 2 %}`, '1']
]))

t.test('methods, loops and imports wait for it', t => bothWays(t, [
  [`${WORD}{% for part in a.split("o") %}{{ part }},{% endfor %}{% set all = a.split("r") %}{{ all | length }}`, 'w,rd,2'],
  [`${WORD}{{ a[0] }} {% for letter in a %}{{ letter }}.{% endfor %} {{ r/^word$/.test(a) }}`, 'w w.o.r.d. true'],
  ['{% from "word.njk" import a %}{% import "word.njk" as file %}{{ a | upper }}{{ file.a | length }}', 'WORD4'],
  [`{% set page = { all: [] } %}${WORD}{% set _ = page.all.push(a) %}{{ page.all[0] | length }}`, '4']
]))

t.test('statements that change a list or a counter keep their order', t => bothWays(t, [
  [`{% from "macros.njk" import add %}{% set all = [] %}${WORD}{{ add(all, a) }}{{ add(all, "b") }}{{ all | join | safe }}`, 'wordb'],
  [`{% set comma = joiner(", ") %}${WORD}{% if a %}{{ comma() }}{{ a }}{% endif %}{{ comma() }}end`, 'word, end'],
  [`{% set c = cycler(1, 2) %}{% macro m(text) %}{{ c.next() }}{{ text | upper }}{% endmacro %}${WORD}{{ m(a) }}{{ m("b") }}`, '1WORD2B'],
  [`{% set all = [1, 2] %}${WORD}{% if a %}{{ all[0] }}{% endif %}{% set _ = all.shift() %}`, '1']
]))

t.test('captured parts still load side by side', async t => {
  let arrived = []
  app.tagHelpers.add('my-gate', () => new Promise(resolve => {
    if (arrived.push(resolve) < 3) return
    for (const release of arrived) release(html`g`)
    arrived = []
  }))

  const eachOfThree = body => view(`{% for n in [1, 2, 3] %}{% set a %}<my-gate />{% endset %}${body}{% endfor %}`)
  t.equal(await eachOfThree('{{ a | upper }}'), 'GGG')
  t.equal(await eachOfThree('{% if a | trim %}{{ loop.index }}{% endif %}'), '123')
  t.equal(await eachOfThree('<x-test text="{{ a }}" />'), 'yesyesyes')
  t.equal(await eachOfThree('{% from "macros.njk" import panel %}{{ panel({ items: [{ html: a }] }) }}'), '111')
})
