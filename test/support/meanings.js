// Generates a page with its components, and renders it in ways that must all mean the same.
import assert from 'node:assert/strict'
import { mkdirSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import Fastify from 'fastify'
import tagHelpers, { html } from 'fastify-tag-helpers'
import { writeFiles } from './app.js'

/** Stands wherever an include that never runs may be put. */
const SPOT = '{# spot #}'
const UNUSED_INCLUDE = '{% if false %}{% include "part.njk" %}{% include computed %}{% endif %}'

const LEAVES = [
  '~',
  ' ',
  SPOT,
  '{{ a }}',
  '{{ b }}',
  '{{ site }}',
  '{{ uid }}',
  '{{ loop.index }}',
  '{{ "a" | lookUp }}',
  '{{ "b" | lookUp }}',
  '{{ lookUp("site") }}',
  '{{ a | upper }}',
  '{% if (a or "") | trim %}T{% else %}F{% endif %}',
  '{{ b | wordcount }}',
  '{% set a = b %}',
  '{% set b = a ~ "!" %}',
  '{% set site = "own" %}',
  '{{ inject("tone") }}',
  '<my-wait />',
  '<my-wait> </my-wait>',
  '<my-wait>w</my-wait>',
  '<scripts src="/{{ b | wordcount }}.js" />',
  '<push to="s" once="key">{{ a }}<styles href="/{{ a | wordcount }}.css" /></push>',
  '{% include "part.njk" %}'
]

const SLOT_LEAVES = [
  '{{ slot }}',
  '{{ slot | upper }}',
  '{{ slots.foot or "-" }}',
  '{% if slot %}S{% endif %}',
  '{% if slot | trim | length > 1 %}L{% endif %}',
  '{{ attrs }}'
]

const PAIRS = [
  ['{% if a %}', '{% endif %}'],
  ['{% for n in [1, 2] %}', '{% endfor %}'],
  ['{% set a %}', '{% endset %}'],
  ['{% set b %}', '{% endset %}{% if b | trim %}{{ b | safe }}{% endif %}'],
  ['{% filter replace("~", "^") %}', '{% endfilter %}'],
  ['<my-wait>', '</my-wait>'],
  ['<provide unread="1">', '</provide>'],
  ['<push to="s">', '</push>'],
  ['<partial name="part" b="p">', '</partial>']
]

const HEADERS = [
  '',
  '{% props a?, b = "B" %}',
  '{% props a = slot, b = uid %}',
  '{% props a = "A", b = ("a" | lookUp), site? %}'
]

const usesOf = name => [
  [`<x-${name}>`, `</x-${name}>`],
  [`<x-${name} a="{{ b }}" class="c">`, `</x-${name}>`],
  [`<x-${name} b="{{ a }}"><x-slot name="foot">`, `</x-slot></x-${name}>`]
]

function markup (leaves, pairs) {
  return fc.letrec(self => ({
    list: fc.array(self('one'), { maxLength: 4 }).map(parts => parts.join('')),
    one: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(...leaves),
      fc.tuple(fc.constantFrom(...pairs), self('list')).map(([[start, end], inner]) => start + inner + end)
    )
  })).list
}

function component (pairs) {
  const body = markup([...LEAVES, ...SLOT_LEAVES], pairs)
  return fc.tuple(fc.constantFrom(...HEADERS), body).map(([header, text]) => header + text + SPOT)
}

/** Only the page provides what is read: a slot renders once, with what is provided where it is first used. */
const PAGE_PAIRS = [
  ['<provide tone="{{ a | upper }}">', '</provide>'],
  ['{% call ifFilled() %}', '{% endcall %}']
]

export const sites = fc.record({
  inner: component(PAIRS),
  outer: component([...PAIRS, ...usesOf('inner')]),
  page: markup(LEAVES, [...PAIRS, ...PAGE_PAIRS, ...usesOf('inner'), ...usesOf('outer'), ...usesOf('outer')])
})

const PAGE_START = '{% macro ifFilled() %}{% if caller() | trim %}({{ caller() }}){% endif %}{% endmacro %}'
const PAGE_END = '<x-outer>o<my-wait>w</my-wait></x-outer>|<stack name="s">none</stack>'

/** The ways to render a site. */
const WAYS = {
  plain: {},
  withInclude: { spot: UNUSED_INCLUDE },
  withLoad: { load: () => {} },
  withAsyncLoad: { load: async () => {} },
  withAsyncHelper: { isAsync: true },
  withAll: { spot: UNUSED_INCLUDE, load: async () => ({}), isAsync: true }
}

function onConfigure (env) {
  function lookUp (name) {
    return this.lookup(name)
  }
  env.addFilter('lookUp', lookUp)
  env.addGlobal('lookUp', lookUp)
}

async function rendererFor (root, { spot = '', load, isAsync }) {
  mkdirSync(root)
  const app = Fastify()
  await app.register(tagHelpers, { root, production: true, defaultContext: { site: 'S' }, options: { onConfigure } })

  let calls = 0
  const now = ({ content }) => html`${content()}`
  async function later (context) {
    for (let turns = calls++ * 7 % 5; turns >= 0; turns--) await new Promise(setImmediate)
    return now(context)
  }

  app.tagHelpers.add('my-wait', isAsync ? later : now)
  for (const name of load ? ['inner', 'outer'] : []) app.tagHelpers.component(name, { load })

  return async ({ inner, outer, page }) => {
    calls = 0
    writeFiles(root, {
      'part.njk': '{{ a }}{{ b | upper }}{% if a %}{{ slot }}{% endif %}',
      'components/inner.njk': inner.replaceAll(SPOT, spot),
      'components/outer.njk': outer.replaceAll(SPOT, spot),
      'page.njk': PAGE_START + page.replaceAll(SPOT, spot) + PAGE_END
    })
    app.view.clearCache()
    return app.view('page', { a: 'a', b: 'b' }).then(withIdsInOrder, error => error.message)
  }
}

/** Ids are random, and numbered as they are asked for. */
function withIdsInOrder (text) {
  const ids = []
  return text.replace(/u[a-z2-7]{8}-(?:00\d{3}|0\d\d|\d)/gi, found => {
    const id = found.toLowerCase()
    if (!ids.includes(id)) ids.push(id)
    return `id${ids.indexOf(id)}`
  })
}

/** Gives a function from a site to its page in each of the ways. */
export async function allWays (folder) {
  const renderers = []
  for (const [name, way] of Object.entries(WAYS)) renderers.push([name, await rendererFor(join(folder, name), way)])

  return async site => {
    const pages = {}
    for (const [name, render] of renderers) pages[name] = await render(site)
    return pages
  }
}

/** `render` is what `allWays` gave. */
export async function checkOneMeaning (render, site) {
  const { plain, ...others } = await render(site)
  assert.match(plain, /\|/, plain)
  for (const [way, page] of Object.entries(others)) assert.equal(page, plain, `${way}:\n${page}\nand not\n${plain}`)
}
