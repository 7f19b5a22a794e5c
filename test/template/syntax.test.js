// Where helper tags are found, and how their attributes are read.
import nunjucks from 'nunjucks'
import t from 'tap'
import { html } from 'fastify-tag-helpers'
import { errorTable, table, viewsWith } from '../support/render.js'

async function setUp (options) {
  const views = await viewsWith(t, {}, { options })
  views.app.tagHelpers.add('my-box', ({ content }) => html`[${content()}]`)
  views.app.tagHelpers.add('my-dump', ({ attrs }) => new nunjucks.runtime.SafeString(JSON.stringify(Object.fromEntries(attrs))))
  views.app.tagHelpers.add('[th-mark]', ({ tag, content }) => html`(${tag}:${content()})`)
  return views
}
const { view, fail } = await setUp()

t.test('what is a helper tag', t => table(t, view, [
  ['<my-box>a</my-box>', '[a]'],
  ['<my-box/><my-box /><my-box\n></my-box\n>', '[][][]'],
  ['<MY-BOX>a</My-Box>', '[a]'],
  ['<my-box><my-box>a</my-box></my-box>', '[[a]]'],
  ['<div th-mark><div>a</div></div>', '(div:<div>a</div>)'],
  ['<input TH-MARK>after', '(input:)after'],
  ['<p title="a > b" th-mark>x</p>', '(p:x)'],
  ['<p {% if on %}th-mark{% endif %}>x</p>', '(p:x)', { on: true }],
  ['<p {% if on %}th-mark{% endif %} id="a">x</p>', '<p id="a">x</p>'],
  ['{% if hide %}<!--{% endif %}<my-box />{% if hide %}-->{% endif %}', '[]'],
  ['a < b <my-box>c</my-box>', 'a < b [c]'],
  ['{% my_box %}a{% endmy_box %}', '[a]'],
  ['{% my_box %}<my-box>a</my-box>{% endmy_box %}', '[[a]]']
]))

t.test('what is not', t => table(t, view, [
  '<my-boxes>a</my-boxes><scripts-list></scripts-list><th>x</th><p th-other>x</p>',
  '<!-- <my-box> -->',
  '<script>"<my-box>"</script><style>/* <my-box> */</style><textarea><my-box></textarea>',
  '<p title="<my-box>" data-x=\'<my-box />\'>th-mark</p>'
].map(source => [source, source]).concat([
  ['{# <my-box> #}', ''],
  ['{% raw %}<my-box>{% endraw %}{% verbatim %}</my-box>{% endverbatim %}', '<my-box></my-box>'],
  ['{{ "<my-box>" | safe }}', '<my-box>'],
  ['<!-- {{ 1 }} <my-box> --><my-box />', '<!-- 1 <my-box> -->[]'],
  ['{{ text | safe }}', '<my-box />', { text: '<my-box />' }]
])))

t.test('attribute values', t => table(t, view, [
  ['open', { open: true }],
  ['a="A &amp; B" b=\'x\' c=3 d = "l\n2"', { a: 'A & B', b: 'x', c: '3', d: 'l\n2' }],
  ['a="{{ [1] }}" b={{ 2 }} c="{{ none }}"', { a: [1], b: 2, c: null }],
  ['a="Hi {{ "<" }}" b="a {% if true %}b{% endif %}" c=" {{ 1 }}"', { a: 'Hi <', b: 'a b', c: ' 1' }],
  ['id="a" class="x" {{ { id: 1, class: "y" } }}', { id: 1, class: 'x y' }],
  ['{% if true %}a{% else %}b{% endif %} {% for n in [1, 2] %}class="c{{ n }}" {% endfor %}', { a: true, class: 'c1 c2' }],
  ['@click="a" :class="b" x-on:a.b="c" hx-on::load="d"', { '@click': 'a', ':class': 'b', 'x-on:a.b': 'c', 'hx-on::load': 'd' }],
  ['a="{{ "x>\\"" }}" b="{% if 2 > 1 %}y{% endif %}"', { a: 'x>"', b: 'y' }],
  [`a="${'{{ 1 }}b'.repeat(60)}"`, { a: '1b'.repeat(60) }],
  ['{# note #} a=""', { a: '' }]
].map(([attributes, expected]) => [`<my-dump ${attributes} />`, JSON.stringify(expected)]).concat([
  ['{% my_dump a=1, data-b="x", { c: true } %}{% endmy_dump %}', '{"a":1,"data-b":"x","c":true}']
])))

t.test('a helper adds no white space and takes none', async t => {
  const trimmed = await setUp({ trimBlocks: true, lstripBlocks: true })
  for (const render of [view, trimmed.view]) t.equal(await render('  <my-box>\n a\r\n  </my-box>\n  <my-box />\n'), '  [\n a\r\n  ]\n  []\n')
})

t.test('other delimiters', async t => {
  const other = await setUp({ tags: { variableStart: '<$', variableEnd: '$>', blockStart: '<%', blockEnd: '%>' } })
  t.equal(await other.view('<my-dump a="<$ 1 $>" <% if true %>b<% endif %> c="{{ 1 }}" />'), '{"a":1,"b":true,"c":"{{ 1 }}"}')
})

t.test('what does not parse is an error at its place', t => errorTable(t, fail, [
  ['a\n  <my-box>b', 'UNCLOSED_TAG', 2, 3],
  ['<my-box a="1"', 'UNCLOSED_TAG', 1, 1],
  ['<my-box a="1" <p>', 'UNCLOSED_TAG', 1, 1],
  ['<p th-mark>a', 'UNCLOSED_TAG', 1, 1],
  ['<my-box>\n<scripts></my-box>', 'UNCLOSED_TAG', 2, 1],
  ['{% if a %}<my-box>{% endif %}</my-box>', 'UNCLOSED_TAG', 1, 11],
  ['<my-box>{% if a %}</my-box>{% endif %}', 'UNCLOSED_TAG', 1, 1],
  ['\n{% my_box %}a', 'UNCLOSED_TAG', 2, 1],
  ['{% for a in b %}\n{% if a %}{% endfor %}', 'UNCLOSED_TAG', 2, 1],
  ['a</my-box>', 'SYNTAX', 1, 2],
  ['<my-box a="1 />', 'SYNTAX', 1, 9],
  ['<my-box a= />', 'SYNTAX', 1, 9],
  ['<my-box a"b" />', 'SYNTAX', 1, 9],
  ['<my-box data-{{ a }}="1" />', 'SYNTAX', 1, 9],
  ['<my-box {{ a }}b />', 'SYNTAX', 1, 9],
  ['<my-box {% set a = 1 %} />', 'SYNTAX', 1, 12],
  ['<my-box {% if a %}>{% endif %} />', 'SYNTAX', 1, 19],
  ['<x-{{ name }} />', 'SYNTAX', 1, 1],
  ['<{{ tag }} th-mark></p>', 'SYNTAX', 1, 12],
  ['\n {% nothing %}', 'SYNTAX', 2, 2],
  ['a\n{# b\n\n', 'SYNTAX', 2, 1],
  ['{% switch 1 %}\n{% case 1 in 2 %}{% endswitch %}', 'RENDER', 2, 9],
  ['{{ a', 'SYNTAX', 1, 1],
  ['{{ () }}', 'SYNTAX', 1, 4],
  ['{% macro m(1) %}{% endmacro %}', 'SYNTAX', 1, 12],
  ['{% block a %}{% endblock %}{% block a %}{% endblock %}', 'SYNTAX', 1, 31],
  ['{{ a | uper }}', 'UNKNOWN_FILTER', 1, 8],
  ['{% block a %}{{ super() }}{% endblock %}', 'UNKNOWN_BLOCK', 1, 17],
  ['<my-box {{ 3 }} />', 'ATTRIBUTE', 1, 9],
  ['<my-box {{ { "a b": 1 } }} />', 'ATTRIBUTE_NAME', 1, 9]
]))

t.test('a message says where, and ends with the fix', async t => {
  t.equal((await fail('\n<my-box>')).message,
    '(raw):2:1: <my-box> is not closed.\nAdd </my-box> inside the same block, `if` or `for`, or write <my-box … />.')
  t.match((await fail('{% my_box %}{% endfor %}')).message, /ends with \{% endmy_box %\}\.$/)
  t.match((await fail('{{ a | uper }}')).message, /did you mean `upper`\?$/)
  t.equal((await fail('<my-box>'.repeat(20_000) + '</my-box>'.repeat(20_000))).code, 'FST_TH_LIMIT_DEPTH')
})
