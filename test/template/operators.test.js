// JavaScript's operators get an error that says how Nunjucks spells them.
import t from 'tap'
import { table, viewsWith } from '../support/render.js'

const { view, fail } = await viewsWith(t, { 'components/box.njk': '{% props a? %}{{ a }}' })

t.test('the error stands at the operator, and names the other spelling', async t => {
  const rows = [
    ['{% if a && b %}{% endif %}', '&&', '`and`'],
    ['{% if a&& b %}{% endif %}', '&&', '`and`'],
    ['{% if a %}{% elif (a &&b) %}{% endif %}', '&&', '`and`'],
    ['{% props a = b && c %}', '&&', '`and`'],
    ['{{ a || "b" }}', '||', '`or`'],
    ['<x-box a="{{ f(a||b) }}" />', '||', '`or`'],
    ['{% if !a %}{% endif %}', '!', '`not`'],
    ['{{ a and !(b) }}', '!', '`not`'],
    ['{{ a ? "b" : "c" }}', '?', '`a if test else b`'],
    ['{% set x = a?b:c %}', '?', '`a if test else b`'],
    ['{{ { a: b > 1 ? 2 : 3 } }}', '?', '`a if test else b`'],
    ['{% if ![a] %}{% endif %}', '!', '`not`'],
    ['{{ f()?.b }}', '?.', 'a plain `.`'],
    ['{{ a ?? b }}', '??', '`a or b`']
  ]
  for (const [source, operator, spelling] of rows) {
    const { code, column, fix } = await fail(source)
    t.same([code, column], ['FST_TH_SYNTAX', source.indexOf(operator) + 1], source)
    t.match(fix, `Write ${spelling}`, source)
  }
})

t.test('another error is not blamed on an operator', async t => {
  for (const source of ['{{ "a && b" c }}', '{{ a b c || d }}', '{{ hello! }}', '{{ f({ a: b?.c, d: }) }}', 'a && b #}']) {
    t.notMatch((await fail(source)).message, 'Nunjucks has no', source)
  }
})

t.test('what Nunjucks takes for a name renders as it does there', t => table(t, view, [
  ['[{{ a&&b }}{{ a?.b }}{{ a??b }}]', '[]', { a: { b: 1 }, b: 1 }],
  ['{{ a != b }} {{ "a || !b ? c : d" }}', 'true a || !b ? c : d', { a: 1 }]
]))
