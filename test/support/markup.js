// Generates arbitrary template text from the pieces that the scanner tells apart, and says what rendering it must do.
import assert from 'node:assert/strict'
import Fastify from 'fastify'
import tagHelpers, { html } from 'fastify-tag-helpers'
import fc from 'fast-check'
import nunjucks from 'nunjucks'

const PLAIN = [
  '<', '>', '/>', '</', '<p', '</p>', '<p>', '<script>', '</script>', '<textarea>', '</textarea>', '<!--', '-->', ' ', '\n', '\r\n', '=', '"', '\'', 'a', ' a="', '&amp;', 'é',
  '{{ a }}', '{{', '}}', '{%', '%}', '{#', '#}', '{# c #}', '{% if a %}', '{% else %}', '{% endif %}', '{%- for a in [1] -%}', '{% endfor %}', '{% raw %}', '{% endraw %}',
  '{% set a %}', '{% endset %}', '{% if a %}"{% endif %}', '{% if a %}>{% else %} {% endif %}'
]
const HELPERS = [
  '<my-box', '<my-box>', '</my-box>', '</my-box', '<my-box />', ' th-mark', '<p th-mark>', '<x-box>', '</x-box>', '<x-box', '<x-slot name="a">', '</x-slot>', '<x-slot />',
  '<scripts>', '</scripts>', '<scripts render />', '<link href="a">', '<noscript>', '<push to="a">', '</push>', '<stack name="a" />', '<partial name="part"', '{% my_box %}',
  '{% endmy_box %}', '{% props a %}', '{% props', '{{ { b: 1 } }}', '{% component "box" %}', '{% endcomponent %}'
]
const PAIRS = [
  ['<my-box>', '</my-box>'], ['<x-box>', '</x-box>'], ['<x-slot name="a">', '</x-slot>'], ['<scripts>', '</scripts>'], ['<script>', '</script>'], ['<push to="a">', '</push>'],
  ['<stack name="a">', '</stack>'], ['<if-stack name="a">', '</if-stack>'], ['<p th-mark>', '</p>'], ['<my-box ', ' />'], ['<x-box a="', '" />'], ['<partial name="part">', '</partial>'],
  ['<provide a="1">', '</provide>'], ['<my-slow>', '</my-slow>'], ['{% if a %}', '{% endif %}'], ['{% for a in [1, 2] %}', '{% endfor %}'], ['{% set b %}', '{% endset %}{{ b | safe }}'],
  ['{% macro m() %}', '{% endmacro %}{{ m() }}'], ['{% macro n() %}{{ caller() }}{% endmacro %}{% call n() %}', '{% endcall %}'], ['{% block b %}', '{% endblock %}']
]
const WHOLE = ['a', ' ', '{{ a }}', '{{ slot }}', '{{ loop.index }}', '{% set a = 2 %}', '{% include "part.njk" %}', '{{ a | later }}', '<scripts render />', '<x-box />']

const soup = pieces => fc.array(fc.constantFrom(...pieces), { maxLength: 14 }).map(parts => parts.join(''))

export const plainText = soup(PLAIN)

const { nested } = fc.letrec(self => ({
  nested: fc.array(fc.oneof(
    { maxDepth: 5 },
    fc.constantFrom(...WHOLE),
    { weight: 2, arbitrary: fc.tuple(fc.constantFrom(...PAIRS), self('nested')).map(([[start, end], inner]) => start + inner + end) }
  ), { maxLength: 3 }).map(parts => parts.join(''))
}))

export const anyText = fc.oneof(soup([...PLAIN, ...HELPERS]), nested, fc.tuple(nested, soup(HELPERS), nested).map(parts => parts.join('')), fc.string({ unit: 'binary' }))

export const FILES = { 'part.njk': '{{ a }}{{ slot }}', 'components/box.njk': '{% if slot %}[{{ slot }}]{% endif %}{{ slots.a }}' }

export async function markupApp (root) {
  const app = Fastify()
  const onConfigure = env => env.addFilter('later', (value, done) => setImmediate(done, null, value), true)
  await app.register(tagHelpers, { root, production: true, limits: { timeout: 2000 }, options: { onConfigure } })
  app.tagHelpers.add('my-box', ({ content }) => html`[${content()}]`)
  app.tagHelpers.add('my-slow', async ({ content }) => (await null, content()))
  app.tagHelpers.add('[th-mark]', ({ attrs }) => attrs.without('th-mark'))
  return app
}

/** Any text gives a page with no marker in it, or a coded error at a place in that text. */
export async function checkAnyText (app, raw) {
  const result = await app.view({ raw }, { a: 1 }).catch(error => error)
  if (typeof result === 'string') return assert.ok(!result.includes('tH"') && !result.includes('tH&quot;'), 'a marker is left')
  assert.match(result.code, /^FST_TH_/)
  assert.ok(result.line >= 1 && result.column >= 1 && (result.template !== '(raw)' || result.line <= raw.split('\n').length), 'the error has no place')
  assert.notEqual(result.code, 'FST_TH_LIMIT_TIMEOUT')
  // A fault in the generated code would show as one of JavaScript's own errors.
  if (result.code === 'FST_TH_RENDER') assert.ok(!(result.cause instanceof TypeError || result.cause instanceof ReferenceError), result.message)
  if (result.code === 'FST_TH_SYNTAX') assert.ok(!(result.cause instanceof SyntaxError), result.message)
}

const stock = new nunjucks.Environment([])

/** Text with no helper tag gives the same bytes as in stock Nunjucks, however broken its HTML is. */
export async function checkPlainText (app, raw) {
  let expected
  try {
    expected = stock.renderString(raw, { a: 1 })
  } catch {
    return checkAnyText(app, raw)
  }
  assert.equal(await app.view({ raw }, { a: 1 }), expected)
}
