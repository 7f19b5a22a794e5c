import { join } from 'node:path'
import Fastify from 'fastify'
import tagHelpers from 'fastify-tag-helpers'
import forms from 'fastify-tag-helpers/forms'
import navigation from 'fastify-tag-helpers/navigation'
import nunjucks from 'nunjucks'
import t from 'tap'
import { appWith, failure, folderWith, writeFiles } from '../support/app.js'
import { PROJECT } from '../support/docs.js'
import { expectPlanted, places } from './support.js'

t.test('components and their props', async t => {
  const messages = await expectPlanted(t, [
    '«UNKNOWN_COMPONENT»<x-pannel title="a" />',
    '<x-panel title="a" «WRONG_PROP»tone="wran" />',
    '<x-panel title="a" «UNKNOWN_PROP»max-row="5" />',
    '«MISSING_PROP»<x-panel />',
    '«MISSING_PROP»<x-panel {% if a %}«WRONG_PROP»max-rows="many"{% endif %} />',
    '<x-panel {{ attrs }} «WRONG_PROP»items="a" «WRONG_PROP»title="{{ [1] }}" «WRONG_PROP»open="{{ { a: 1 } }}" />',
    '<x-panel title="a" «UNKNOWN_PROP»max_rows="5" «UNKNOWN_PROP»tones="warn" /><x-icon name="a" «UNKNOWN_PROP»lable="b" />',
    '«UNKNOWN_COMPONENT»<x-component is="nope" /> «MISSING_PROP»{% component "panel" %}{% endcomponent %} «UNKNOWN_COMPONENT»<x-shop.cart />',
    '{% macro a() %}{% call b() %}«MISSING_PROP»{% x_icon %}{% endx_icon %}{% endcall %}{% endmacro %}'
  ])
  t.strictSame(messages.slice(0, 4), [
    'There is no component <x-pannel>. Check the spelling: did you mean `x-panel`?',
    'The prop `tone` of <x-panel> is "wran". Check the spelling: did you mean `warn`?',
    '<x-panel> has no prop `max-row`. Check the spelling: did you mean `max-rows`?',
    '<x-panel> needs the prop `title`, and it is missing or undefined. Give it title="…", or make the prop optional: `title?`.'
  ])
})

t.test('asset tags that cannot be meant', t => expectPlanted(t, [
  '«SYNTAX»<scripts>\n  start({{ a }})</scripts>«SYNTAX»<styles>p { color: red }</styles>',
  '«SYNTAX»<styles><style>a {}</style> p { color: red }</styles><styles><noscript><style>a {}</style> text</noscript></styles>',
  '«ATTRIBUTE»<styles />«ATTRIBUTE»<scripts at="head"> </scripts>',
  '<scripts> <!-- a --> <script>a</script></scripts><scripts>{{ markup | safe }}</scripts><scripts {{ attrs }} />'
]))

t.test('slots', async t => {
  const messages = await expectPlanted(t, [
    '<x-panel title="a">«UNKNOWN_SLOT»<x-slot name="foter">b</x-slot></x-panel>',
    '«UNKNOWN_SLOT»<x-icon name="a">lost</x-icon><x-icon name="a">«UNKNOWN_SLOT»<x-slot>lost</x-slot></x-icon>',
    '<x-panel title="a">{% for a in b %}«UNKNOWN_SLOT»<x-slot name="header">b</x-slot>{% endfor %}</x-panel>',
    '<x-split><x-slot name="side">a</x-slot>«UNKNOWN_SLOT»<x-slot name="top">a</x-slot></x-split>',
    '«MISPLACED_SLOT»<x-slot name="a">«UNKNOWN_COMPONENT»<x-nope /></x-slot>'
  ], { more: { 'components/split.njk': '{% include "parts/side.njk" %}{% from "macros.njk" import field %}', 'parts/side.njk': '{{ slots.side }}' } })
  t.equal(messages[0], '<x-panel> never prints the slot "foter". Check the spelling: did you mean `footer`?')
})

t.test('layouts, includes, imports and partials', async t => {
  const messages = await expectPlanted(t, [
    '{% «TEMPLATE_NOT_FOUND»extends "layuot.njk" %}',
    '{% «TEMPLATE_NOT_FOUND»include "parts/aside" %}',
    '«TEMPLATE_NOT_FOUND»<partial name="parts/asid" />',
    '{% «TEMPLATE_NOT_FOUND»include "./parts/asid.njk" %}',
    '{% from "macros.njk" import «RENDER»feild, gap %}',
    '{% «TEMPLATE_NOT_FOUND»import "../outside.njk" as a %}{% «TEMPLATE_NOT_FOUND»from "nope.njk" import a %}',
    '{% «TEMPLATE_NOT_FOUND»extends ("modal.njk" if isFragment else "layout.njk") %}',
    '«TEMPLATE_NOT_FOUND»<partial name="parts/{{ a }}" fallback="nope" /> «TEMPLATE_NOT_FOUND»<partial name="a" optional="false" />',
    '«ATTRIBUTE»<partial /> «ATTRIBUTE»<partial name="parts/aside" optional="maybe" />',
    '{% include "icon.svg" %}'
  ], { more: { 'icon.svg': '{{ a + «SYNTAX»}}', 'unused.svg': '{{' } })
  t.strictSame(messages.slice(0, 5).map(message => /did you mean `(.+)`/.exec(message)?.[1]), ['layout.njk', 'parts/aside.njk', 'parts/aside.njk', './parts/aside.njk', 'field'])
})

t.test('what the app registers', t => expectPlanted(t, [
  '{{ a | money }} {{ a | «UNKNOWN_FILTER»mony }} {% filter «UNKNOWN_FILTER»nope %}{% endfilter %} {{ a is odd }} {{ a is «RENDER»od(1) }}',
  '<scripts needs="jquery" /> «UNKNOWN_LIBRARY»<scripts needs="jqeury" /> «UNKNOWN_LIBRARY»«UNKNOWN_LIBRARY»<styles needs="a b" priority="{{ n }}" />',
  '«ATTRIBUTE»<scripts priority="high" /> «ATTRIBUTE»<stack />',
  '<a th-route="home" th-params="{{ {} }}">a</a> «UNKNOWN_ROUTE»<a th-route="hoem">a</a> <a th-route="{{ id }}">a</a>',
  '«UNKNOWN_ROUTE»<a {% if a %}th-route="nope"{% endif %}>a</a> «UNKNOWN_ROUTE»<a th-loud th-route="nope">a</a>',
  '{{ url("home") }} {{ «UNKNOWN_ROUTE»url("hoem") }} {{ url(id) }}',
  '{% from "own.njk" import url %}{{ url("anything") }}',
  '<a «ATTRIBUTE»th-rout="home">a</a> <div «ATTRIBUTE»th-for="a"></div> <b-table th-class="a"></b-table>',
  '<x-shop.cart count="1" /> <x-shop.cart «WRONG_PROP»count="a" />',
  '<late-check /> «RENDER»<late-check wrong />'
], {
  more: { 'own.njk': '{% macro url(a) %}{% endmacro %}' },
  options: { assets: { libraries: { jquery: {} } }, options: { onConfigure: env => env.addFilter('money', String) } },
  async setup (app) {
    await app.register(forms)
    await app.register(navigation)
    app.get('/', { config: { nav: { id: 'home', title: 'Home' } } }, () => '')
    app.tagHelpers.add('[th-loud]', ({ attrs }) => attrs)
    app.tagHelpers.add('late-check', () => '', { async check (attrs) { if (attrs.has('wrong')) throw new Error('Wrong.') } })
    app.tagHelpers.addComponents({ namespace: 'shop', root: folderWith(t, { 'cart.njk': '{% props count: number %}{{ count }}' }) })
  }
}))

t.test('asset files', async t => {
  const root = folderWith(t, { 'public/js/app.js': '', 'public/site.css': '', 'public/logo.png': '', 'dark/dark.css': '' })
  const assets = { root: join(root, 'public'), themes: { roots: { dark: join(root, 'dark') }, select: () => 'dark' } }
  const messages = await expectPlanted(t, [
    '«ASSET_NOT_FOUND»<scripts src="/js/ap.js" /> «ASSET_NOT_FOUND»<styles href="/nope.css" media="{{ a }}" />',
    '<scripts>{% if a %}«ASSET_NOT_FOUND»<script src="/nope.js"></script>{% endif %}</scripts><styles>«ASSET_NOT_FOUND»<link rel="stylesheet" href="/a.css"></styles>',
    '{{ «ASSET_NOT_FOUND»asset("/logo.jpg") }} «ASSET_NOT_FOUND»<img th-version src="/logo.png" srcset="/logo-2.png 2x">',
    '<scripts src="/js/app.js?a#b" /><scripts src="https://example.org/a.js" /><scripts src="/config.js?v=1" /><scripts src="/js/{{ a }}.js" />',
    '<scripts src="/vendor/lib/a.js" /> <styles href="/thumbs/7" /> «ASSET_NOT_FOUND»<scripts src="/vendro/a.js" />',
    '<styles href="/dark.css" /><styles><link rel="canonical" href="/page"></styles><script src="/not-ours.js"></script>{{ asset("/logo.png") }}'
  ], { options: { assets }, setup: app => ['/config.js', '/*', '/:lang/:page', '/js/*', '/vendor/*', '/thumbs/:id'].forEach(url => app.get(url, () => '')) })
  t.match(messages[0], 'did you mean `/js/app.js`?')

  const app = await appWith(t, {}, { assets: { ...assets, libraries: { chart: { scripts: ['/js/app.js', '/js/chart.js'] } } } })
  t.strictSame(places(await app.tagHelpers.check()), ['assets.libraries.chart:0:0 FST_TH_ASSET_NOT_FOUND'])
})

t.test('client code', t => expectPlanted(t, ['«CLIENT»{% client a=1 %}'], {
  more: {
    'components/a.njk': '<b></b>',
    'components/a.client.ts': 'let a\nconst b = «ASSET_BUILD»;',
    'components/b.njk': '<b></b>',
    'components/b.client.js': 'import «ASSET_BUILD»"./nope.js"',
    'components/c.njk': '{% client a=1 %}<b></b>',
    'components/c.client.js': 'export default () => {}'
  }
}))

t.test('correct templates get no report', t => expectPlanted(t, [
  '<x-panel TITLE="a" maxRows="5" tone="warn" open class="a" id="b" data-tone="c" hx-get="/" @click="d" item-id="e">{{ a }}</x-panel>',
  '<x-panel {{ props }} /> <x-panel {% if a %}title="a"{% else %}title="b"{% endif %} /> <x-component is="{{ a }}" />',
  '<x-panel title="{{ none }}" items="{{ [1] }}"><x-slot name="Footer">a</x-slot><x-slot name="{{ b }}">c</x-slot></x-panel>',
  '<x-icon name="a">\n {# none #} <!-- none --> {% set a = 1 %}</x-icon> <x-form.row anything="a">b</x-form.row>',
  '<x-field name="a" type="b" for="c" flags="d" /> <x-any><x-slot name="a">b</x-slot></x-any> <x-open>a<x-slot name="b">c</x-slot></x-open>',
  '{% include "nope.njk" ignore missing %}{% include name %}<partial name="nope" optional /><partial name="nope" fallback="parts/aside" />',
  '<partial name="parts/{{ a }}" /><partial name="nope" fallback="{{ a }}" /><partial {{ attrs }} />{% include "in-memory.njk" %}',
  '{% raw %}<x-nope>{{ a + }}{% endraw %}<!-- <x-nope> --><script>"<x-nope>"</script>{# <x-nope> #}',
  '{% shout %}<x-icon name="a" />{% endshout %}'
], {
  more: {
    'components/field.njk': '{% props names?, types?, form?, flag? %}<input {{ attrs.without("flags") }}>',
    'components/any.njk': '{% for name, slot in slots %}{{ slot }}{% endfor %}',
    'components/open.njk': '{% include template %}'
  },
  options: {
    options: {
      onConfigure (env) {
        env.loaders.push(Object.assign(new nunjucks.Loader(), { getSource: path => path === 'in-memory.njk' ? { src: 'a', path } : null }))
        env.addExtension('shout', {
          tags: ['shout'],
          parse (parser, nodes) {
            parser.advanceAfterBlockEnd()
            const body = parser.parseUntilBlocks('endshout')
            parser.advanceAfterBlockEnd()
            return new nodes.CallExtension(this, 'run', null, [body])
          }
        })
      }
    }
  }
}))

t.test('govuk-frontend gets no report', async t => {
  const app = await appWith(t, {}, { root: join(PROJECT, 'node_modules/govuk-frontend/dist'), viewExt: 'njk' })
  t.strictSame(await app.tagHelpers.check(), [])
})

t.test('of an installed package, only what the app uses is checked', async t => {
  const app = await appWith(t, { 'page.njk': '<x-shop.used />' })
  const root = join(folderWith(t, { 'node_modules/shop/used.njk': '{{ a + }}', 'node_modules/shop/unused.njk': '{{' }), 'node_modules/shop')
  app.tagHelpers.addComponents({ namespace: 'shop', root })
  t.strictSame(places(await app.tagHelpers.check()), ['used.njk:1:8 FST_TH_SYNTAX'])
})

t.test('each call sees the files as they are, and leaves the app working', async t => {
  const app = await appWith(t, { 'page.html': '<x-new />' })
  t.strictSame(await app.tagHelpers.check(), [
    { template: 'page.html', line: 1, column: 1, code: 'FST_TH_UNKNOWN_COMPONENT', message: 'There is no component <x-new>. Create components/new.njk.' }
  ])
  writeFiles(app.root, { 'components/new.njk': 'new' })
  t.strictSame(await app.tagHelpers.check(), [])
  t.equal(await app.view('page.html'), 'new')
})

t.test('`check: true`', async t => {
  async function build (t, page) {
    const app = await appWith(t, { 'page.njk': page }, { check: true })
    await app.register(async inner => {
      await inner.register(navigation)
      inner.get('/', { config: { nav: { id: 'home', title: 'Home' } } }, () => '')
    })
    return app
  }

  t.test('stops start-up with all problems', async t => {
    const error = await failure((await build(t, '<x-nope />\n{{ url("hoem") }}')).ready())
    t.equal(error.code, 'FST_TH_CHECK')
    t.match(error.message, /^The templates have 2 problems\.[^]*page\.njk:2:4 FST_TH_UNKNOWN_ROUTE .*did you mean `home`\?\n {2}2 \| \{\{ url/)
    t.strictSame(places(error.problems), ['page.njk:1:1 FST_TH_UNKNOWN_COMPONENT', 'page.njk:2:4 FST_TH_UNKNOWN_ROUTE'])
  })

  t.test('does so in an app with no other plugin', async t => {
    await t.rejects((await appWith(t, { 'page.njk': '{{' }, { check: true })).ready(), { code: 'FST_TH_CHECK' })
  })

  t.test('runs after the `onReady` hooks of later plugins', async t => {
    await t.resolves((await build(t, '{{ url("home") }}')).ready())
    const app = await appWith(t, { 'page.njk': '<x-late.a />' }, { check: true })
    app.addHook('onReady', async () => app.tagHelpers.addComponents({ namespace: 'late', root: folderWith(t, { 'a.njk': '' }) }))
    await t.resolves(app.ready())
  })

  t.test('does not keep `check()` from listing', async t => {
    t.equal((await (await build(t, '<x-nope />')).tagHelpers.check()).length, 1)
  })
})

t.test('`check()` works in an `onReady` hook and in an inner context, and rejects when the app does not start', async t => {
  const app = Fastify()
  const root = folderWith(t, { 'page.njk': '<x-nope />' })
  let inner
  let inHook
  await app.register(async context => {
    await (inner = context).register(tagHelpers, { root })
    context.addHook('onReady', async () => { inHook = await context.tagHelpers.check() })
  })
  t.equal((await inner.tagHelpers.check()).length, 1)
  t.equal(inHook.length, 1)

  const broken = await appWith(t)
  broken.addHook('onReady', async () => { throw new Error('No database') })
  await t.rejects(broken.tagHelpers.check(), { message: 'No database' })
})
