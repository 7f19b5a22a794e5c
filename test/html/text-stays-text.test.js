// Values that must not get out of their attribute, their declaration or their link.
import assert from 'node:assert/strict'
import fc from 'fast-check'
import t from 'tap'
import { attributesOf, table, viewsWith, withLater } from '../support/render.js'

const { app, view, fail } = await viewsWith(t, {
  'lib.njk': '{% macro at(v) %}data-a="{{ v | json }}"{% endmacro %}{% macro data(v) %} {{ v | json }} {% endmacro %}',
  'attributes.njk': 'id="i"\n  data-a="{{ v | json }}"',
  'code.js': 'a = \'b="\'; c = {{ v | json }}',
  'components/bag.njk': '{% props %}{{ attrs }}',
  'components/merged.njk': '{% props %}{{ attrs.merge(style={ top: 0 }, draggable=true) }}',
  'components/has.njk': '{{ attrs.has("draggable") }} {{ attrs.has("hidden") }}'
}, { options: withLater })

t.test('json in attributes that are written apart from their tag', async t => {
  const v = { a: '" onclick="go()', b: ['\'', '<&>'] }
  for (const source of [
    '{% macro at(v) %}data-a="{{ v | json }}"{% endmacro %}<p {{ at(v) }}>',
    '{% import "lib.njk" as lib %}<p {{ lib.at(v) }}>',
    '{% macro at(j) %}{% if j %} id="{{ 1 }}" data-a="{{ j }}"{% endif %}{% endmacro %}<p {{ at(v | json) }}>',
    '{% macro at(v) %}{% if false %}b="{% else %}data-a="{% endif %} {{ v | json }}"{% endmacro %}<p {{ at(v) }}>',
    '{% set at %}data-a="{{ v | json }}"{% endset %}<p {{ at | safe }}>',
    '<p {% include "attributes.njk" %}>',
    '{% import "lib.njk" as lib %}<p data-a="{{ lib.data(v) }}">',
    '{% import "lib.njk" as lib %}<p <x-bag data-a="{{ lib.data(v) }}" />>',
    '{% macro data(v) %}{{ v | later | json }}{% endmacro %}<p data-a="{{ data(v) }}">'
  ]) {
    t.same(JSON.parse(attributesOf(await view(source, { v }))['data-a']), v, source)
  }
})

t.test('json in a macro or a file that is printed in a script keeps its quotes', t => table(t, view, [
  ['{% macro m(v) %}a="b"; c={{ v | json }}{% endmacro %}<script>{{ m("x") }}</script>', '<script>a="b"; c="x"</script>'],
  ['{% import "lib.njk" as lib %}<script>{{ lib.data("x") }}</script>', '<script> "x" </script>'],
  ['<script>a = \' b="\'; c = {{ "x" | json }}</script>', '<script>a = \' b="\'; c = "x"</script>'],
  ['{% include "code.js" %}', 'a = \'b="\'; c = "x"', { v: 'x' }],
  ['{% macro a() %}b="{% endmacro %}{% macro m() %}{{ "x" | json }};{% endmacro %}{{ m() }}', '"x";']
]))

const styleOf = async style => attributesOf(`<p ${await view('<x-bag style="{{ style }}" />', { style })}>`).style

t.test('an entry of a style dict is one declaration', async t => {
  for (const value of [
    'red !important', 'calc((1px + 2px) * 3)', '"a;b", \'c"\'', '"a\\"; b"', '[full-start] 1fr', 'var(--a, 1px)',
    'url(data:image/png;base64,AA==)', 'URL( "a);b.png" )', 'url(a\\).png)', '1 / 2', '"a b"\n"c d"'
  ]) {
    t.equal(await styleOf({ a: value, top: 0 }), `a: ${value}; top: 0`, value)
  }
  const image = `url(data:image/png;base64,${'AA/'.repeat(2_000_000)})`
  t.equal((await view('<x-bag style="{{ { a: image } }}" />', { image })).length, `style="a: ${image}"`.length)
  t.equal(await styleOf({ '--é_1': 'red; ', top: 0 }), '--é_1: red; top: 0')
})

t.test('or none', async t => {
  for (const value of [
    'red; position: fixed', 'red}', 'a{} b: c', '"a', '\'a', 'a(', 'a)', '[a)', 'red /*', 'red\\', '"a\n; b: c"',
    'url(a");b:c;(")', 'url(a(b);c:d;)', 'u\\72l(a");b:c;(")', 'url(/*);b:c;*/)', ['a;b:c']
  ]) {
    t.equal(await styleOf({ a: value, top: 0 }), 'top: 0', String(value))
  }
  for (const name of ['a:b;c', 'a b', '/*', '', '@a']) t.equal(await styleOf({ [name]: 1, top: 0 }), 'top: 0', name)
  t.equal(await view('<x-merged style="{{ { a: "b;c:d", left: 0 } }}" />'), 'style="top: 0; left: 0" draggable="true"')
})

t.test('a style dict with an async part', async t => {
  const source = '{% macro c(v) %}{{ v | later }}{% endmacro %}<x-bag style="{{ { color: c(v), top: 0 } }}" />'
  t.equal(await view(source, { v: 'red' }), 'style="color: red; top: 0"')
  t.equal(await view(source, { v: 'red; left: 0' }), 'style="top: 0"')

  app.tagHelpers.add('[th-pass]', ({ attrs }) => attrs.without('th-pass'))
  const onElement = source.replace('<x-bag', '<hr th-pass')
  t.equal(await view(onElement, { v: 'red' }), '<hr style="color: red; top: 0">')
  t.equal(await view(onElement, { v: 'red; left: 0' }), '<hr style="top: 0">')
})

t.test('attributes that are turned off by a word', t => table(t, view, [
  ['draggable', 'draggable="true"', 'draggable="false"'],
  ['spellcheck', 'spellcheck', 'spellcheck="false"'],
  ['contentEditable', 'contentEditable', 'contentEditable="false"'],
  ['writingsuggestions', 'writingsuggestions', 'writingsuggestions="false"'],
  ['translate', 'translate', 'translate="no"'],
  ['autocorrect', 'autocorrect', 'autocorrect="off"'],
  ['autocomplete', 'autocomplete="on"', 'autocomplete="off"'],
  ['autocapitalize', 'autocapitalize="on"', 'autocapitalize="off"'],
  ['focusable', 'focusable="true"', 'focusable="false"'],
  ['preserveAlpha', 'preserveAlpha="true"', 'preserveAlpha="false"'],
  ['hidden', 'hidden', '']
].map(([name, on, off]) => [
  `<x-bag ${name}="{{ true }}" />|<x-bag {{ { ${name}: false } }} />|<x-bag ${name}="{{ none }}" />`,
  `${on}|${off}|`
]).concat([
  ['<x-merged draggable="{{ false }}" />', 'style="top: 0" draggable="false"'],
  ['<x-has draggable="{{ false }}" hidden="{{ false }}" />', 'true false']
])))

const hrefOf = async url => attributesOf(await view('<a href="{{ url | safeUrl }}">', { url })).href

t.test('safeUrl keeps a link', async t => {
  for (const url of [
    'https://example.org/é?a=1&b=%20#c', 'HTTP://example.org', 'mailto:a@example.org', 'tel:+123',
    '/a:b', '//example.org', 'a/b:c', '?a=b:c&d', '#a:b', ''
  ]) {
    t.equal(await hrefOf(url), url, url)
  }
  t.equal(await hrefOf(new URL('https://example.org/')), 'https://example.org/')
  t.equal(await hrefOf(' /a "b"\n'), '/a%20%22b%22')
  t.same([await hrefOf(null), await hrefOf(undefined), await hrefOf(7)], ['', '', '7'])
  t.equal(await view('{{ "SMS:1" | safeUrl(["sms"]) }} {{ "https://a" | safeUrl(["sms"]) }}'), 'SMS:1 about:invalid')
})

t.test('safeUrl refuses all else', async t => {
  for (const url of [
    'javascript:go()', ' \x01JaVa\tScript\n:go()', 'data:text/html,a', 'vbscript:a', 'file:///a', 'blob:a',
    'javascript&colon;go()', '&#106;avascript:go()', ['javascript:go()'], Object.create(null)
  ]) {
    t.equal(await hrefOf(url), 'about:invalid', JSON.stringify(url))
  }
  t.match(await fail('{{ "a" | safeUrl("sms") }}'), { code: 'FST_TH_ARGUMENT', line: 1 })
})

t.test('whatever safeUrl is given, a browser reads a safe scheme, also without autoescape', async t => {
  const raw = await viewsWith(t, {}, { options: { autoescape: false } })
  const piece = fc.constantFrom('java', 'script', 'javascript', ':', '&#58;', '&Tab;', '\t', '\0', ' ', '"', '/', '#', '\\', '\ud800')

  await fc.assert(fc.asyncProperty(fc.array(piece, { maxLength: 6 }), async pieces => {
    for (const render of [view, raw.view]) {
      const { href, ...others } = attributesOf(await render('<a href="{{ url | safeUrl }}">', { url: pieces.join('') }))
      const base = 'https://example.org'
      assert.deepEqual(others, {})
      if (URL.canParse(href, base)) assert.match(new URL(href, base).protocol, /^(https|about):$/)
    }
  }), { seed: 3, numRuns: 1000 })
  t.same(await app.tagHelpers.check(), [])
})

t.test('the app\'s own safeUrl wins', async t => {
  const own = await viewsWith(t, {}, { options: { onConfigure: env => env.addFilter('safeUrl', () => 'own') } })
  t.equal(await own.view('{{ "/a" | safeUrl }}'), 'own')
})
