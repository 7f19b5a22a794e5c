// The attributes are the key, and all that the body can see.
import t from 'tap'
import { cachingApp } from './support.js'

const FILES = {
  'layout.njk': '{% block main %}L{% endblock %}',
  'part.njk': '{{ user }}',
  'ui.njk': '{% macro bold(text) %}<b>{{ text }}</b>{% endmacro %}',
  'components/who.njk': '[{{ user }}]',
  'components/own.njk': '{% for user in [1] %}{{ user }}{% endfor %}{% if 1 %}{% set title = "a" %}{% else %}{% set title = "b" %}{% endif %}{{ title }}',
  'components/framed.njk': '{% set title = "t" %}{% macro m() %}m{% endmacro %}{{ m() }}{{ title }}',
  'components/optional.njk': '{% props user? %}({{ user }})',
  'components/box.njk': '{{ slot }}',
  'components/slotted.njk': '<cache>{{ slot }}</cache>',
  'components/labelled.njk': '<label for="{{ uid }}"></label><cache><input id="{{ uid }}" name="{{ count() }}"></cache>',
  'components/reads.njk': '{{ value }}'
}

function onConfigure (env) {
  env.addGlobal('shop', 'Tea')
  env.addFilter('viaLookup', function (name) { return this.lookup(name) })
  env.addFilter('viaCtx', function (name) { return this.ctx[name] })
}

const { app, get, send } = await cachingApp(t, FILES, { core: { defaultContext: { lang: 'en' }, options: { onConfigure } } })
const seen = []
app.tagHelpers.addFunction('see', (context, value) => seen.push(value))
let read
app.tagHelpers.component('reads', { load: (props, context) => ({ value: read(context) }) })

const refusal = async (raw, options) => {
  const { code, message } = (await send(raw, options)).json()
  return `${code} ${/`([^`]+)`|\{% \w+ %\}|super\(\)/.exec(message)?.[0]}`
}

t.test('values that a template can tell apart have entries of their own', async t => {
  const values = [
    1, '1', 0, -0, NaN, null, undefined, true, 'true', 1n, '', [], {}, [undefined], [null], { a: undefined }, { a: 1, b: 2 }, { b: 2, a: 1 },
    new Date(0), new Date(0).toJSON(), { '~': ['date', 0] }, '\ud800', '\ud801', JSON.parse('{ "__proto__": 1 }')
  ]
  const page = value => get('<cache v="{{ value }}">{{ see(v) }}</cache>', { data: { value } })

  for (const value of [...values, ...values]) await page(value)
  t.strictSame(seen, values)
})

t.test('what is no plain data is refused', async t => {
  const circle = {}
  circle.self = circle

  for (const value of [new Map(), () => {}, { user: new class User {}() }, circle, Promise.resolve(), Symbol('a')]) {
    t.equal(await refusal('<cache the-value="{{ value }}">a</cache>', { data: { value } }), 'FST_TH_CACHE_INPUT `theValue`')
  }
  for (const wrong of ['ttl="soon"', 'ttl="-1"', 'stale="1w"', 'ttl']) {
    t.match(await refusal(`<cache ${wrong}>a</cache>`), /^FST_TH_ATTRIBUTE/)
  }
  t.match(await refusal('<cache tags="{{ [{}] }}">a</cache>'), /^FST_TH_ARGUMENT/)
})

t.test('the body sees its attributes, what is common, and its file\'s macros', async t => {
  const options = { data: { title: 'page', item: 'page' }, locals: { user: 'ann', title: 'local' } }
  const cases = [
    ['<cache user="{{ user }}">{{ user }} <x-who /> {% include "part.njk" %}</cache>', 'ann [ann] ann'],
    ['<cache user="bob"><x-who /></cache>', '[bob]'],
    ['{% cache ttl=60, maxRows=2 %}{{ maxRows }}{% endcache %}', '2'],
    ['<cache>{{ shop }} {{ lang }} {{ "lang" | viaCtx }} {{ range(2) }} {{ nothing }}</cache>', 'Tea en en 0,1 '],
    ['{% from "ui.njk" import bold %}{% macro twice(a) %}{{ bold(a) }}{{ bold(a) }}{% endmacro %}<cache>{{ twice(1) }}</cache>', '<b>1</b><b>1</b>'],
    ['{% extends "layout.njk" %}{% import "ui.njk" as ui %}{% block main %}<cache><cache>{{ ui.bold(1) }}</cache></cache>{% endblock %}', '<b>1</b>'],
    ['<cache><x-own /><x-framed /><x-optional /></cache>', '1amt()'],
    ['<cache>{% set title = 1 %}<x-box>{% set item = 2 %}{{ title }}{{ item }}</x-box></cache>{{ title }}', '12page'],
    ['<cache><x-box><cache>{% for item in [1] %}{{ item }}{% endfor %}</cache></x-box></cache>', '1'],
    ['<cache><provide tone="a">{{ inject("tone") }}</provide>{{ inject("size", "b") }}</cache>', 'ab'],
    ['{% for n in [1, 2, 1] %}<cache n="{{ n }}">{{ n }}</cache>{% endfor %}', '121']
  ]
  for (const [raw, expected] of cases) t.strictSame([await get(raw, options), await get(raw, options)], [expected, expected], raw)
})

t.test('the `uid` of the template around it is each copy\'s own', async t => {
  const page = await get('<x-labelled /><x-labelled />')
  const [first, second] = [...page.matchAll(/for="(.+?)"><\/label><input id="(.+?)" name="(\d+)"/g)].map(match => match.slice(1))

  t.strictSame([first[1], second[1], second[2]], [first[0], second[0], first[2]])
  t.not(first[0], second[0])
})

t.test('any other read is an error that names it, on a miss and on a hit', async t => {
  const bodies = [
    '{{ user }}',
    '{% if user %}a{% endif %}',
    '{% set user = user or "nobody" %}',
    '<x-box>{% set user = user or "nobody" %}</x-box>',
    '{% include "part.njk" %}',
    '{% include "par" ~ "t.njk" %}',
    '<partial name="part" />',
    '<x-who />',
    '{{ "user" | viaLookup }}',
    '{{ "user" | viaCtx }}',
    '<cache>{{ user }}</cache>',
    '<cache><x-who /></cache>'
  ]
  for (const body of bodies) {
    const raw = `<cache>${body}</cache>`
    t.equal(await refusal(raw, { locals: { user: 'ann' } }), 'FST_TH_CACHE_INPUT `user`', body)
    t.equal((await send(raw)).statusCode, 200)
    t.equal(await refusal(raw, { locals: { user: 'ann' } }), 'FST_TH_CACHE_INPUT `user`', 'after a visitor with none')
  }

  const cases = [
    ['{% for user in [1] %}<cache>{{ user }}</cache>{% endfor %}', '`user`'],
    ['{% for user in [1] %}<cache>{% include "part.njk" %}</cache>{% endfor %}', '`user`'],
    ['{% for user in [1] %}<cache>{% include "par" ~ "t.njk" %}</cache>{% endfor %}', '`user`'],
    ['{% for n in [1] %}<cache>{{ loop.index }}</cache>{% endfor %}', '`loop`'],
    ['{% set user = 1 %}{% macro m() %}{{ user }}{% endmacro %}<cache>{{ m() }}</cache>', '`user`'],
    ['{% set lang = "cy" %}<cache>{{ lang }}</cache>', '`lang`'],
    ['{% set shop = "Gin" %}<cache>{{ shop }}</cache>', '`shop`'],
    ['<x-slotted>a</x-slotted>', '`slot`'],
    ['<provide tone="a"><cache>{{ inject("tone") }}</cache></provide>', '`tone`'],
    ['<provide tone="a"><cache><cache>{{ inject("tone").length.toFixed() }}</cache></cache></provide>', '`tone`'],
    ['<cache>{% block main %}{% endblock %}</cache>', '`main`'],
    ['{% extends "layout.njk" %}{% block main %}<cache>{{ super() }}</cache>{% endblock %}', 'super()']
  ]
  for (const [raw, name] of cases) t.equal(await refusal(raw), `FST_TH_CACHE_INPUT ${name}`, raw)
  t.match((await send('\n<cache>\n  {{ user }}</cache>', { data: { user: 1 } })).json().message, /:3:\d+: The cached part reads `user`/)
})

t.test('of the request, code may use only `memo`, `log` and `server`', async t => {
  const cases = {
    'request.headers': ({ request }) => request.headers.cookie,
    'request.user': ({ request }) => request.user,
    'reply.locals.seen': ({ reply }) => { reply.locals.seen = true },
    'reply.header': ({ reply }) => reply.header('a', 'b'),
    'request.params': ({ reply }) => reply.request.params,
    'request.seen': ({ request }) => { request.seen = true },
    'assets.list()': ({ assets }) => assets.list()
  }
  for (const [name, use] of Object.entries(cases)) {
    read = use
    t.equal(await refusal('<cache><x-reads /></cache>'), `FST_TH_CACHE_INPUT \`${name}\``)
  }

  let loads = 0
  read = ({ request }) => request.memo('key', () => `${++loads} ${typeof request.log.info} ${request.server === app}`)
  t.equal(await get('<x-reads />, <cache a><x-reads /></cache>, <cache b><x-reads /></cache>'), '1 function true, 2 function true, 2 function true')
})

t.test('a macro is taken along only where its name can mean nothing else', async t => {
  const same = [
    ['{% macro a() %}<cache>{{ z() }}</cache>{% endmacro %}{% macro z() %}Z{% endmacro %}{{ a() }}', 'Z'],
    ['{% if 1 %}{% import "ui.njk" as ui %}<cache>{{ ui.bold(1) }}</cache>{% endif %}', '<b>1</b>'],
    ['{% macro m() %}1{% endmacro %}<cache>{{ m() }}</cache>{% macro m() %}2{% endmacro %}<cache>{{ m() }}</cache>', '12'],
    ['{% macro down(n) %}<cache n="{{ n }}">{{ n }}{{ down(n - 1) if n }}</cache>{% endmacro %}{{ down(3) }}', '3210']
  ]
  for (const [raw, expected] of same) t.strictSame([await get(raw), await get(raw)], [expected, expected], raw)

  const refused = [
    '{% if 1 %}{% macro m() %}1{% endmacro %}{% else %}{% macro m() %}2{% endmacro %}{% endif %}<cache>{{ m() }}</cache>',
    '{% import "ui.njk" as m %}{% if 0 %}{% import "part.njk" as m %}{% endif %}<cache>{{ m.bold(1) }}</cache>',
    '{% macro m() %}{% endmacro %}{% for m in ["a"] %}<cache>{{ m }}</cache>{% endfor %}',
    '{% import "ui.njk" as m %}{% set m = 1 %}<cache>{{ m }}</cache>',
    '{% import "ui.njk" as m %}{% macro outer(m) %}<cache>{{ m }}</cache>{% endmacro %}{{ outer(1) }}'
  ]
  for (const raw of refused) t.equal(await refusal(raw), 'FST_TH_CACHE_INPUT `m`', raw)
})

t.test('the advice can be followed', async t => {
  const advice = async (name, value) => (await send(`<cache>{{ ${name} }}</cache>`, { data: { [name]: value } })).json().message

  t.match(await advice('user', 1), '<cache user="{{ user }}">')
  t.match(await advice('tags', ['a']), '<cache my-tags="{{ tags }}">')
  t.match(await advice('uid', 'user-7'), '<cache my-uid="{{ uid }}">')
  t.match(await advice('translate', () => {}), '`addFunction`')
})

t.test('`reply.locals` has the attributes, and refuses the rest', async t => {
  read = ({ reply }) => reply.locals.user
  t.equal(await get('<cache user="{{ user }}"><x-reads /></cache>', { locals: { user: 'ann' } }), 'ann')
  t.equal(await refusal('<cache><x-reads /></cache>', { locals: { user: 'ann' } }), 'FST_TH_CACHE_INPUT `user`')

  read = ({ reply }) => 'user' in reply.locals
  t.equal(await refusal('<cache><x-reads /></cache>', { locals: { user: 'ann' } }), 'FST_TH_CACHE_INPUT `user`')
})

t.test('an id can be made a name for JavaScript', async t => {
  const name = '{{ uid | replace("-", "_") | capitalize }}'
  const { get } = await cachingApp(t, { 'components/named.njk': `${name} <cache>${name}</cache> ` })
  const names = (await get('<x-named /><cache><x-named /></cache>'.repeat(2))).trim().split(' ')

  t.equal(new Set(names).size, 4)
  for (const [index, each] of names.entries()) {
    t.match(each, /^U\w{8,14}_\d$/)
    t.equal(each, names[index ^ 1])
  }
})
