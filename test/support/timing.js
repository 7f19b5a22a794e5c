// Generates pages of components, helpers and stacks, and renders each twice: with all work synchronous, and with it async.
import Fastify from 'fastify'
import tagHelpers, { html } from 'fastify-tag-helpers'
import fc from 'fast-check'

export const FILES = {
  'part.njk': '{{ a }}{{ loop.index }}{{ a | wait }}{{ slot }}',
  'base.njk': '<styles render />{% block main %}b{{ a | wait }}<scripts src="/base.js" />{% endblock %}<stack name="s">none</stack><scripts render />',
  'components/box.njk': '{% if slot %}[{{ slot }}]{% endif %}{{ slots.foot or "-" }}',
  'components/loaded.njk': '{% props n? %}<scripts src="/{{ n }}.js" />{% if n %}{{ double }}{% endif %}{{ slot }}',
  'components/dark.njk': '{% if slot %}<provide tone="dark">{{ slot }}</provide>{% endif %}',
  'components/rows.njk': '{% for n in [1, 2] %}{{ slots.row(c=n) or "-" }}{% endfor %}',
  'components/never.njk': ''
}

const LEAVES = [
  'x', ' ', '{{ a }}', '{{ b }}', '{{ c }}', '{{ loop.index }}', '{{ a | wait }}', '{{ "" | wait }}', '{% set a = b %}', '{% set b = (a ~ "!") | wait %}', '{{ inject("tone") }}',
  '{% include "part.njk" %}', '<scripts src="/{{ a }}.js" />', '<scripts><script>{{ b | wait }}</script></scripts>', '<styles href="/a.css" />', '<x-loaded n="{{ b }}" />'
]
const PAIRS = [
  ['<x-box>', '</x-box>'], ['<x-box><x-slot name="foot">', '</x-slot></x-box>'], ['<x-box>{% if b %}<x-slot name="foot">{{ a }}</x-slot>{% endif %}', '</x-box>'],
  ['<x-loaded>', '</x-loaded>'], ['<x-never>', '</x-never>'], ['<x-rows><x-slot name="row" let="c">', '</x-slot></x-rows>'], ['<my-wait>', '</my-wait>'],
  ['<partial name="part" a="p">', '</partial>'], ['<provide tone="{{ a }}">', '</provide>'], ['<push to="s">', '</push>'], ['<push to="s" once>', '</push>'],
  ['{% if a %}', '{% endif %}'], ['{% for a in [1, 2] %}', '{% endfor %}'], ['{% for k, b in [[0, 3], [0, 4]] %}', '{% endfor %}'],
  ['{% set text %}', '{% endset %}{{ text | trim | safe }}'], ['{{ pass(a) }}', '']
]

const { nested } = fc.letrec(self => ({
  nested: fc.array(fc.oneof(
    { maxDepth: 4 },
    fc.constantFrom(...LEAVES),
    { weight: 2, arbitrary: fc.tuple(fc.constantFrom(...PAIRS), self('nested')).map(([[start, end], inner]) => start + inner + end) }
  ), { maxLength: 3 }).map(parts => parts.join(''))
}))

export const pages = nested.map(body =>
  `{% extends "base.njk" %}{% macro pass(v) %}<my-wait>{{ v }}</my-wait>{% endmacro %}{% block main %}{{ super() }}<x-never />${body}{% endblock %}`)

async function appOf (root, then) {
  const app = Fastify()
  const onConfigure = env => env.addFilter('wait', (value, done) => { then(() => done(null, value)) }, true)
  await app.register(tagHelpers, { root, production: true, options: { onConfigure } })
  app.tagHelpers.add('my-wait', ({ content }) => then(() => html`${content()}`))
  app.tagHelpers.component('loaded', { load: ({ n }) => then(() => ({ double: `${n}${n}` })) })
  return app
}

/** Gives a function from a page to `{ sync, async }`, each its HTML or the code of its error. */
export async function bothTimings (root) {
  let calls = 0
  const later = async work => {
    for (let turn = calls++ * 7 % 5; turn >= 0; turn--) await new Promise(setImmediate)
    return work()
  }
  const apps = [await appOf(root, work => work()), await appOf(root, later)]
  return async raw => {
    calls = 0
    const [sync, async] = await Promise.all(apps.map(app => app.view({ raw }, { a: 'A', b: 'B' }).catch(error => error.code)))
    return { sync, async }
  }
}
