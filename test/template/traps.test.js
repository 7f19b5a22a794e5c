// What goes wrong in Nunjucks and @fastify/view, and does not here.
import nunjucks from 'nunjucks'
import t from 'tap'
import { html } from 'fastify-tag-helpers'
import { failure } from '../support/app.js'
import { assetsIn, table, viewsWith, withLater } from '../support/render.js'

const { app, view, fail } = await viewsWith(t, {
  'macros.njk': '{% macro widget() %}<scripts src="/w.js" />w{% endmacro %}',
  'broken.njk': 'fine\n{% if %}',
  'base.njk': '{% block main %}base{% endblock %}',
  'assets.njk': '{% block main %}<scripts src="/base.js" />{{ a }}{{ inject("tone") }}{% endblock %}{% if false %}{% block inner %}i{% endblock %}{% endif %}',
  'marked.njk': '\ufeffmarked',
  'throws.njk': 'one\ntwo\n  {{ boom() }}'
}, { options: withLater })
app.tagHelpers.add('my-box', ({ content }) => html`[${content()}]`)
app.get('/broken', (request, reply) => reply.viewAsync({ raw: '<my-box>{{ 1 | later }}{% include "broken.njk" %}</my-box>' }))
app.get('/status', (request, reply) => reply.view('throws', { boom () { throw Object.assign(new Error('Gone'), { statusCode: 410 }) } }))
app.get('/locals', (request, reply) => {
  request.assets.script('/kept.js')
  reply.locals = { name: 'Ann' }
  return reply.viewAsync({ raw: '{{ name }}<scripts render />' })
})

t.test('tags in a macro imported without context reach the collector', async t => {
  t.equal(await view('<scripts render />{% from "macros.njk" import widget %}{{ widget() }}'), '<script src="/w.js"></script>w')
})

t.test('a syntax error in a file included from a body fails that request', async t => {
  const reply = await app.inject('/broken')
  t.equal(reply.statusCode, 500)
  t.match(reply.json(), { code: 'FST_TH_SYNTAX', message: /^broken\.njk:2:7:/ })
})

t.test('async filters and super() work in bodies and macros', t => table(t, view, [
  ['<my-box>{{ "a" | later }}</my-box>', '[a]'],
  ['{% my_box %}{{ "a" | later }}{% endmy_box %}', '[a]'],
  ['{% macro m(x) %}({{ x | later }}){% endmacro %}{% for x in [1, 2] %}{{ m(x) }}{% endfor %}', '(1)(2)'],
  ['{% macro m() %}({{ caller() }}){% endmacro %}{% for x in [1, 2] %}{% call m() %}{{ x | later }}{{ x }}{% endcall %}{% endfor %}', '(11)(22)'],
  ['{% set text %}{{ "a" | later }}{% endset %}{{ text | upper }}', 'A'],
  ['{% extends "base.njk" %}{% block main %}<my-box>{{ super() }}!</my-box>{% endblock %}', '[base!]']
]))

t.test('with helper tags, super() renders where it stands', t => table(t, source => view(`{% extends "assets.njk" %}{% block main %}${source}{% endblock %}`), [
  ['{% set a = "child" %}<scripts src="/child.js" /><provide tone="dark">{{ super() }}</provide>', 'dark<script src="/base.js"></script>\n<script src="/child.js"></script>'],
  ['<my-box>{% if false %}{{ super() }}{% endif %}{% block inner %}{{ super() }}{% endblock %}</my-box>', '[i]']
]))

t.test('a run-time error has its true line, its cause and its status', async t => {
  const cause = Object.assign(new Error('Gone'), { statusCode: 410 })
  const error = await failure(app.view('throws', { boom () { throw cause } }))
  t.match(error, { code: 'FST_TH_RENDER', template: 'throws.njk', line: 3, column: 6, statusCode: 410 })
  t.equal(error.cause, cause)
  t.equal((await app.inject('/status')).statusCode, 410)
  t.match(await fail('{{ 1 | later }}\n\n{{ x.y() }}'), { line: 3, column: 4 })
})

t.test('a byte-order mark is dropped', async t => {
  t.equal(await view('{% include "marked.njk" %}'), 'marked')
})

t.test('the collector survives new locals', async t => {
  t.equal((await app.inject('/locals')).body, 'Ann<script src="/kept.js"></script>')
})

t.test('each app.view() has a collector of its own', async t => {
  const pages = await Promise.all(['a', 'b'].map(name => view('{{ 1 | later }}<scripts src="/{{ name }}.js" />', { name })))
  t.same(pages.map(assetsIn), [['/a.js'], ['/b.js']])
})

t.test('another Nunjucks environment does not notice us', async t => {
  const env = new nunjucks.Environment([])
  t.equal(env.renderString('<scripts src="/a.js" /><x-none />'), '<scripts src="/a.js" /><x-none />')
  t.throws(() => env.renderString('{{ 1 | json }}'), /filter not found/)
  t.throws(() => nunjucks.renderString('{% scripts %}{% endscripts %}'), /unknown block tag/)
})
