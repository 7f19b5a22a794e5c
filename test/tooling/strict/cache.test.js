// `<cache>` and `<defer>`, with the app and without it.
import { join } from 'node:path'
import t from 'tap'
import cache from 'fastify-tag-helpers/cache'
import { standaloneViews } from '../../../dist/lib/tooling/standalone.js'
import { Workspace } from '../../../dist/lib/tooling/strict/workspace.js'
import { command } from '../support.js'
import { expectMarked, markedProject, placeOf } from './support.js'

const FILES = {
  // With `noResolve` the program is small, and the import is still seen.
  'tsconfig.json': '{ "compilerOptions": { "lib": ["es5"], "types": [], "noResolve": true } }',
  'app.ts': `
    import 'fastify-tag-helpers/cache'
    declare const reply: any, app: any, text: string
    const options = { defaultContext: { site: 'Shop' } }
    reply.locals = { user: { name: 'Ann' }, lang: 'en' }
    app.tagHelpers.component('cart', { cache: false })
    reply.view('page', { product: { id: 1, name: text } })`,
  'views/page.njk': `
    {% from "macros.njk" import badge %}{% macro own() %}{{ id.toFixed() }}{{ «CACHE_INPUT»product.name }}{% endmacro %}
    {% for n in [1] %}
    <cache ttl="10m" tags="product:{{ product.id }}" id="{{ product.id }}" lang="{{ lang }}">
      {{ id.«UNKNOWN_PROPERTY»length }}{{ lang }}{{ site }}{{ range(2) }}{{ «UNKNOWN_VARIABLE»ttl }}{{ badge() }}{{ own() }}
      {{ «CACHE_INPUT»product.id }}{% if «CACHE_INPUT»user %}{% endif %}{{ «CACHE_INPUT»loop.index }}{% set n = 2 %}{{ n }}
      {% include "part.njk" %}<x-reviews /><x-cart />
    </cache>
    {% endfor %}
    <cache {{ product }}>{{ name }}</cache>
    {% include "part.njk" %}{{ user.name }}{{ «UNKNOWN_VARIABLE»id }}
    <x-button onclick="{{ «UNSAFE_OUTPUT»product.name }}" on-done="{{ product.name }}" onblur="{{ product.id }}" />`,
  'views/macros.njk': '{% set mark = "*" %}{% macro badge() %}{{ mark }}<x-inner />{% endmacro %}',
  'views/part.njk': '{{ id }}{{ «CACHE_INPUT»product.name }}',
  'views/components/reviews.njk': '{{ id.toFixed() }}{{ lang }}{{ site }}{{ «CACHE_INPUT»user.name }}',
  'views/components/inner.njk': '{{ id }}{{ «CACHE_INPUT»user.name }}',
  'views/components/cart.njk': '{{ user.name }}<x-name />',
  'views/components/name.njk': '{{ user.«UNKNOWN_PROPERTY»nmae }}',
  'views/components/button.njk': '{% props onDone?: string %}<button {{ attrs }}>{{ slot }}</button>'
}

const DEFERRED = `
  <x-button><defer timeout="5s">a<x-slot name="fallback">b</x-slot>{% if 1 %}<x-slot name="error">c</x-slot>{% endif %}</defer></x-button>
  <defer>{% set a = 1 %}{{ loop.x }}<x-slot name="fallback">«UNKNOWN_COMPONENT»<x-spinner /></x-slot></defer>`

t.test('with the app', async t => {
  const problems = await expectMarked(t, FILES, {
    options: { defaultContext: { site: 'Shop' } },
    async setup (app) {
      await app.register(cache)
      app.tagHelpers.component('cart', { cache: false })
    }
  })
  t.match(problems.find(({ template }) => template === 'part.njk').message, /^The cached part reads `product`, which is not in its key\. Write <cache product=/)
})

t.test('without it', async t => {
  const { root, expected } = markedProject(t, { ...FILES, 'views/slow.njk': DEFERRED })
  const check = async (...flags) => JSON.parse((await command(root, ['check', 'views', '--json', ...flags])).stdout).map(placeOf)
  t.strictSame(await check('--strict'), expected)
  t.strictSame(await check(), expected.filter(place => place.includes('slow.njk')))

  const workspace = new Workspace(standaloneViews({ root: join(root, 'views') }), { knowsApp: false })
  t.match(workspace.project.engine.tags.element('cache').attributes, { ttl: /fresh/ })
  t.match(workspace.project.engine.tags.element('defer').attributes, { timeout: /5s/ })
  t.equal((await workspace.findingsIn(join(root, 'views/slow.njk'))).length, 1)
})
