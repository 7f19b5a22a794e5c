// Markup that is only measured or tested is dropped, with all that it declared.
import { join } from 'node:path'
import t from 'tap'
import navigation from 'fastify-tag-helpers/navigation'
import { appWith, folderWith } from '../support/app.js'
import { PROJECT } from '../support/docs.js'
import { table, viewsWith, withLater } from '../support/render.js'

const { view } = await viewsWith(t, {
  'components/flag.njk': '{% if slot %}yes{% else %}no{% endif %}',
  'components/size.njk': '{{ slot | length }}',
  'components/row.njk': '{% if slots.row(n=1) %}{{ slots.row(n=1) }}{% endif %}',
  'components/framed.njk': '{% macro m() %}{{ slot }}{% endmacro %}{% if m() | trim %}{{ m() }}{% endif %}',
  'components/pushed.njk': '<push to="s">{{ slot }}</push><push to="s">last</push>{% if slot %}yes{% endif %}',
  'components/twice.njk': '<stack name="t">{{ slot }}</stack><push to="s">between</push>{{ slot }}',
  'components/waiting.njk': '{% macro m() %}{% if "a" | later == "a" %}{{ slot }}{% endif %}{% endmacro %}{{ m() }}<push to="s">between</push>{{ slot }}',
  'base.njk': '{% block main %}b<push to="s">B</push>{% endblock %}[<stack name="s" />]'
}, { options: withLater })

const IF_FILLED = '{% macro m() %}{% if caller() | trim | length > 0 %}({{ caller() }}){% endif %}{% endmacro %}'
const withStack = source => view(`${source}[<stack name="s">none</stack>]`)

t.test('a call that is only measured', t => table(t, withStack, [
  [`${IF_FILLED}{% call m() %}a<push to="s">P</push>{% endcall %}`, '(a)[P]'],
  [`${IF_FILLED}{% call m() %}{{ "a" | later }}<push to="s">P</push>{% endcall %}`, '(a)[P]'],
  [`${IF_FILLED}{% call m() %}a<push to="s" once="k">P</push>{% endcall %}`, '(a)[P]'],
  [`${IF_FILLED}{% call m() %}<stack name="t">T<push to="s">P</push></stack>{% endcall %}`, '(T)[P]'],
  ['{% macro m() %}a<push to="s">P</push><scripts src="/a.js" />{% endmacro %}{{ m() | length }}', '1[none]'],
  ['{% macro m() %}a<push to="s">P</push>{% endmacro %}{% if m() %}<if-stack name="s">filled</if-stack>{% endif %}', '[none]'],
  ['<x-row><x-slot name="row" let="n">{{ n }}<push to="s">P</push></x-slot></x-row>', '1[P]']
]))

t.test('super() that is only measured', async t => {
  const block = '{% block main %}<provide a="1">{% if super() | trim %}{{ super() }}{% endif %}</provide>{% endblock %}'
  t.equal(await view(`{% extends "base.njk" %}${block}`), 'b[B]')
})

t.test('a slot that is only tested', t => table(t, withStack, [
  ['<x-flag>a<push to="s">P</push><scripts src="/a.js" /></x-flag>', 'yes[none]'],
  ['<x-flag>{{ "a" | later }}<push to="s">P</push></x-flag>', 'yes[none]'],
  ['<x-size>ab<push to="s">P</push></x-size>', '2[none]']
]))

t.test('a slot that first renders in dropped markup counts where it is printed', t => table(t, withStack, [
  ['<x-framed>a<push to="s">P</push></x-framed>', 'a[P]']
]))

t.test('what a slot declares stands at its first use', t => table(t, withStack, [
  ['<x-pushed>a<push to="s">P</push></x-pushed>', 'yes[aPlast]'],
  ['{{ "" | later }}<x-pushed>a<push to="s">P</push></x-pushed>', 'yes[aPlast]']
]))

t.test('that use may render after a later one', t => table(t, withStack, [
  ['<x-twice>a<push to="s">P</push></x-twice>', 'aa[Pbetween]'],
  ['<x-waiting>a<push to="s">P</push></x-waiting>', 'aa[Pbetween]']
]))

t.test('blank markup keeps what it declares, once, since no test would let it be printed', t => table(t, withStack, [
  [`${IF_FILLED}{% call m() %} <push to="s">P</push>{% endcall %}`, '[P]'],
  [`${IF_FILLED}{% call m() %}{{ "" | later }}<push to="s">P</push>{% endcall %}`, '[P]'],
  ['{% macro m(n) %}<push to="s">{{ n }}</push>{% endmacro %}{% if not m(1) | trim | length %}{{ m(1) }}{{ m(2) }}{% endif %}', '[12]'],
  ['<x-flag> <push to="s">P</push></x-flag>', 'no[P]']
]))

t.test('the header blocks of govuk/template.njk', async t => {
  const page = blocks => `{% extends "govuk/template.njk" %}${blocks}{% block bodyEnd %}[<stack name="s" />]{% endblock %}`
  const root = folderWith(t, {
    'menu.njk': page('{% block headerEnd %}<nav th-menu></nav>{% endblock %}'),
    'stack.njk': page('{% block headerEnd %}(<stack name="h" />){% endblock %}{% block content %}<push to="h">H</push>{% endblock %}'),
    'async.njk': page('{% block govukHeader %}<x-slow />{% endblock %}'),
    'blank.njk': page('{% block govukHeader %}<x-nothing />{% endblock %}'),
    'push.njk': page('{% block headerStart %}<push to="s">P</push>{% endblock %}'),
    'uid.njk': page('{% block headerStart %}<x-search />{% endblock %}'),
    'client.njk': page('{% block headerStart %}<i></i><x-slow />{% endblock %}{% block content %}<p></p>{% endblock %}'),
    'client.client.js': 'export default () => {}',
    'components/slow.njk': '<b>slow</b>',
    'components/nothing.njk': '',
    'components/search.njk': '<input id="{{ uid }}"><scripts><script>start("{{ uid }}")</script></scripts>'
  })

  const app = await appWith(t, {}, { root: [root, join(PROJECT, 'node_modules/govuk-frontend/dist')] })
  await app.register(navigation)
  for (const name of ['slow', 'nothing']) app.tagHelpers.component(name, { async load () {} })
  app.get('/home', { config: { nav: { id: 'home', title: 'Home' } } }, () => '')
  app.get('/:page', (request, reply) => reply.view(request.params.page))

  const get = async name => (await app.inject(`/${name}`)).body
  const headerOf = async name => /<header[^]*<\/header>/.exec(await get(name))?.[0]

  t.match(await headerOf('menu'), /<nav[^]*href="\/home"/)
  t.match(await headerOf('stack'), '(H)')
  t.match(await headerOf('async'), '<b>slow</b>')
  t.equal(await headerOf('blank'), undefined)
  t.match(await get('push'), '[P]')

  const search = await get('uid')
  t.same(search.match(/(?<=start\(")[^"]+/g), search.match(/(?<=<input id=")[^"]+/g))
  t.same((await get('client')).match(/<\w+ data-th-[a-z\d]+/g), ['<i data-th-client'])
})
