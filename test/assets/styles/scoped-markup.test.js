// Which elements get the attribute of a scoped sheet.
import { execFileSync } from 'node:child_process'
import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { setImmediate as tick } from 'node:timers/promises'
import t from 'tap'
import { html } from 'fastify-tag-helpers'
import forms, { defineForm } from 'fastify-tag-helpers/forms'
import navigation from 'fastify-tag-helpers/navigation'
import { appWith, folderWith, writeFiles } from '../../support/app.js'
import { PROJECT } from '../../support/docs.js'
import { elementsOf, urlsOf } from '../files/support.js'

/** Each sheet names its own template, so that an attribute can be shown as `@name`. */
function sheetsFor (...templates) {
  return Object.fromEntries(templates.map(path => [`${path}.scoped.css`, `.${path.split('/').at(-1)} { top: 0 }`]))
}

async function readable (app, page) {
  let text = page
  for (const url of urlsOf(page).filter(each => each.includes('.scoped'))) {
    const [, name, attribute] = /\.([\w-]+):where\(\[([\w-]+)\]\)/.exec((await app.inject(url)).body)
    text = text.replaceAll(attribute, `@${name}`)
  }

  const sorted = text.replace(/( @[\w-]+)+/g, names => names.split(/(?= )/).sort().join(''))
  return sorted.replace(/<link rel="(stylesheet|modulepreload)"[^>]*>\n?|<script type="module"[^>]*><\/script>\n?/g, '')
}

/** `page.njk` has a scoped sheet, and so have the templates in `scoped`. */
async function render (t, files, { scoped = [], setup, data } = {}) {
  const app = await appWith(t, { ...files, ...sheetsFor('page', ...scoped) }, { production: true })
  await setup?.(app)
  app.get('/', { config: { nav: { id: 'home', title: 'Home' } } }, (request, reply) => reply.viewAsync('page', data))

  const { statusCode, body } = await app.inject('/')
  if (statusCode !== 200) throw new Error(body)
  return readable(app, body)
}

t.test('the elements that are written in the file', async t => {
  const cases = [
    ['<p>a<br/><input value=1></p>', '<p @page>a<br @page/><input @page value=1></p>'],
    ['<svg><title>a <b></title><path d="M0"/></svg>', '<svg @page><title>a <b></title><path @page d="M0"/></svg>'],
    ['<h{{ 2 }} id="a">b</h{{ 2 }}><{{ "i" }}/>', '<h2 id="a" @page>b</h2><i @page/>'],
    ['<p{% if no %} hidden{% endif %}>', '<p @page>'],
    ['{% if no %}<a href="/"{% else %}<b{% endif %}>', '<b @page>'],
    ['<input value={{ no }}>', '<input @page value=>'],
    ['<p x-show="a<b " title=\'<i>\'>1 < 2</p>', '<p @page x-show="a<b " title=\'<i>\'>1 < 2</p>'],
    ['<!-- <p> --><script>"<p>"</script><textarea><p></textarea>', '<!-- <p> --><script>"<p>"</script><textarea @page><p></textarea>'],
    ['{% set a %}<b>{% endset %}{{ a | safe }}{{ "<i>" | safe }}', '<b @page><i>'],
    ['{% filter escape %}<b>{% endfilter %}{% raw %}<i>{% endraw %}', '&lt;b&gt;<i @page>'],
    ['{% for a in [] %}<b>{% else %}<i>{% endfor %}{% switch 1 %}{% case 1 %}<u>{% endswitch %}', '<i @page><u @page>'],
    ['<push to="a"><b></b></push><stack name="a" />', '<b @page></b>'],
    ['<scripts><template><p></p></template></scripts>', '<template><p></p></template>']
  ]
  for (const [source, expected] of cases) t.equal(await render(t, { 'page.njk': source }), expected, source)
})

t.test('includes, partials, macros and layouts belong to their own files', async t => {
  for (const [how, padding] of [['inlined', ''], ['too long to inline', `{# ${'.'.repeat(5000)} #}`]]) {
    t.equal(await render(t, {
      'page.njk': '{% include "own.njk" %}{% include "bare.njk" %}<partial name="own"><u></u></partial>',
      'own.njk': `<b>{{ slot }}</b>${padding}`,
      'bare.njk': `<i></i>${padding}`
    }, { scoped: ['own'] }), '<b @own></b><i></i><b @own><u @page></u></b>', how)
  }

  t.equal(await render(t, {
    'page.njk': '{% extends "base.njk" %}{% from "lib.njk" import box %}{% block a %}{{ super() }}{% call box() %}<u></u>{% endcall %}{% endblock %}',
    'base.njk': '<main>{% block a %}<i></i>{% endblock %}</main>',
    'lib.njk': '{% macro box() %}<b>{{ caller() }}</b>{% endmacro %}'
  }, { scoped: ['base', 'lib'] }), '<main @base><i @base></i><b @lib><u @page></u></b></main>')
})

t.test('a slot belongs to the file that wrote it, and forwarded attributes carry no scope', async t => {
  t.equal(await render(t, {
    'page.njk': '<x-card id="a"><u></u><x-slot name="foot"><s></s></x-slot></x-card>',
    'components/card.njk': '<div><x-field {{ attrs }}>{{ slot }}<i></i></x-field>{{ slots.foot }}</div>',
    'components/field.njk': '<p><input {{ attrs }}>{{ slot }}</p>'
  }, { scoped: ['components/card'] }), '<div @card @page><p @card><input id="a"><u @page></u><i @card></i></p><s @page></s></div>')
})

t.test('the first element of a component belongs to its caller too', async t => {
  const cases = [
    ['<p><b></b></p><i></i>', '<p @page><b></b></p><i></i>'],
    ['{% props a = 1 %}\n{% set b = 2 %}<!-- <u> -->text <p></p>', '<!-- <u> -->text <p @page></p>'],
    ['{% if no %}<a></a>{% elif no %}<s></s>{% else %}<b></b>{% endif %}<i></i>', '<b @page></b><i></i>'],
    ['{% if no %}<a></a>{% endif %}<i></i>', '<i @page></i>'],
    ['{% if not no %}<a></a>{% endif %}<i></i>', '<a @page></a><i></i>'],
    ['{% for a in [1, 2] %}<li></li>{% endfor %}', '<li @page></li><li></li>'],
    ['<h{{ 1 }}></h1>', '<h1 @page></h1>'],
    ['<style>a{}</style><p></p>', '<style>a{}</style><p @page></p>'],
    ['{{ slot }}<p></p>', '<u @page></u><p></p>'],
    ['<x-inner />', '<em @inner @page><b @inner></b></em>'],
    ['<x-empty /><p></p>', '<p @page></p>'],
    ['<x-slow /><p></p>', '<q @page></q><p></p>'],
    ['{% include "bare.njk" %}', '<i @page></i>'],
    ['{% extends "bare.njk" %}', '<i @page></i>'],
    ['only text', 'only text']
  ]
  const others = {
    'bare.njk': '<i></i>',
    'components/inner.njk': '<em><b></b></em>',
    'components/empty.njk': '',
    'components/slow.njk': '<q></q>'
  }
  const setup = app => app.tagHelpers.component('slow', { load: () => tick({}) })

  for (const [source, expected] of cases) {
    const files = { ...others, 'page.njk': '<x-child><u></u></x-child>', 'components/child.njk': source }
    t.equal(await render(t, files, { scoped: ['components/inner'], setup }), expected, source)
  }
})

t.test('however the component is used, and only for that use', async t => {
  t.equal(await render(t, {
    'page.njk': '<x-a {{ { id: 1 } }} /><x-component is="{{ "a" }}" />{% component "a" %}{% endcomponent %}{% include "bare.njk" %}',
    'bare.njk': '<x-a />',
    'components/a.njk': '<x-b />',
    'components/b.njk': '<p></p>'
  }, { scoped: ['components/a'] }), '<p @a @page></p><p @a @page></p><p @a @page></p><p @a></p>')
})

t.test('a component that starts with itself keeps its instances in one attribute', async t => {
  const page = await render(t, {
    'page.njk': '<x-tree depth="2" />',
    'components/tree.njk': '{% props depth: number %}{% client n=depth %}{% for a in [1] %}{% if depth %}<x-tree depth="{{ depth - 1 }}" />{% else %}<p></p>{% endif %}{% endfor %}',
    'components/tree.client.js': 'export default () => {}'
  }, { scoped: ['components/tree'] })
  t.match(page, /^<p data-th-tree-\w+="[^"]*2[^"]*1[^"]*0[^"]*" @page @tree><\/p>$/)
})

t.test('what a helper prints, but not what passes through it', async t => {
  function setup ({ tagHelpers }) {
    tagHelpers.component('slow', { load: () => tick({}) })
    tagHelpers.add('[th-same]', ({ attrs }) => attrs.without('th-same'))
    tagHelpers.add('box', ({ content }) => html`<div title="${'<b>'}"><!-- <a> -->${content()}<hr></div>`)
    tagHelpers.add('twice', ({ content }) => html`<p>${[content(), content()]}</p>`)
    tagHelpers.add('waits', async ({ content, settle }) => html`<div>${await settle(content())}<b></b></div>`)
    tagHelpers.add('uses', ({ component, partial }) => html`${component('card')}${partial('late.njk', { given: html`<u></u>` })}`)
    tagHelpers.add('names', ({ attrs }) => [...attrs].map(([name]) => name).join())
    tagHelpers.add('changes', ({ content }) => html`<hr>${html([content().toString().replace('<b', '<b hidden')])}<b></b>`)
    tagHelpers.add('wraps', ({ content }) => html([content().toString().replace('<b', '<i></i><b hidden')]))
  }
  const files = { 'components/card.njk': '<p><b></b></p>', 'components/slow.njk': '<q><b></b></q>', 'late.njk': '<waits></waits>{{ given }}<x-card />{% include "bare.njk" %}', 'bare.njk': '<i></i>' }
  const cases = [
    ['<a th-same id="a"><x-card /></a>', '<a @page id="a"><p @page><b></b></p></a>'],
    ['<box> <x-card /> </box>', '<div @page title="&lt;b&gt;"><!-- <a> --> <p @page><b></b></p> <hr @page></div>'],
    ['<twice><x-card /></twice>', '<p @page><p @page><b></b></p><p @page><b></b></p></p>'],
    ['<twice><x-slow /></twice>', '<p @page><q @page><b></b></q><q @page><b></b></q></p>'],
    ['<waits><x-slow /></waits>', '<div @page><q @page><b></b></q><b @page></b></div>'],
    ['<twice><stack name="a" /></twice>', '<p @page></p>'],
    ['<uses />', '<p @page><b></b></p><div @page><b @page></b></div><u @page></u><p @page><b></b></p><i @page></i>'],
    ['{% include "bare.njk" %}', '<i></i>'],
    ['<p th-stack="a"><x-card /></p>', '<p data-th-stack="a" @page><p @page><b></b></p></p>'],
    ['<names a b />', 'a,b'],
    ['<changes><x-card /></changes>', '<hr @page><p @page><b hidden></b></p><b @page></b>'],
    ['<wraps><x-card /></wraps>', '<p @page><i @page></i><b hidden></b></p>']
  ]
  for (const [source, expected] of cases) t.equal(await render(t, { ...files, 'page.njk': source }, { setup }), expected, source)
})

t.test('the form tags and menus', async t => {
  const schema = { type: 'object', properties: { name: { type: 'string' }, size: { enum: ['S', 'M'] }, ok: { type: 'boolean' } } }

  for (const readOnly of [false, true]) {
    const page = await render(t, {
      'page.njk': `<nav th-menu with-root></nav><form th-form="{{ form }}">
        <label th-for="size"></label><select th-for="size"></select><input th-for="ok"><editor for="name" /><x-card />
      </form>`,
      'components/card.njk': '<p><input id="foreign"></p>'
    }, {
      data: { form: defineForm(schema, { csrf: false }).from({}, { readOnly }) },
      setup: app => app.register(forms).register(navigation)
    })

    const elements = elementsOf(page).filter(({ tag }) => !['html', 'head', 'body'].includes(tag))
    t.same(elements.filter(element => !('@page' in element)).map(({ id }) => id), ['foreign'])
    for (const tag of ['nav', 'li', 'form', 'label', 'select', 'option', 'div']) t.match(page, `<${tag} `)
    t.notMatch(page, '@page @page')
  }
})

t.test('the attribute depends on no folder, process, order of use or other plugin', async t => {
  const files = { 'card.njk': '<p></p>', 'card.scoped.css': 'p { top: 0 }' }
  const program = `
    import Fastify from 'fastify'
    import tagHelpers from 'fastify-tag-helpers'
    const [root, shop, other] = process.argv.slice(1)
    const app = await Fastify().register(tagHelpers, { root, production: other === undefined })
    if (other !== undefined) app.tagHelpers.addTemplates(other)
    app.tagHelpers.addComponents({ namespace: 'shop', root: shop })
    if (other !== undefined) await app.view({ raw: '<x-shop.card />' })
    console.log((await app.view({ raw: '{% include "card.njk" %}<x-shop.card />' })).match(/<p .*?>/g).join(''))`
  const run = (...folders) => execFileSync(process.execPath, ['--input-type=module', '--eval', program, ...folders], { cwd: PROJECT, encoding: 'utf8' })

  const expected = '<p data-s-gs59e7><p data-s-anu6bl>\n'
  t.equal(run(folderWith(t, files), folderWith(t, files)), expected)
  t.equal(run(folderWith(t, { ...files, 'card.scoped.css': '' }), folderWith(t, files), folderWith(t)), expected)
})

t.test('outside production a scoped sheet may come and go', async t => {
  const app = await appWith(t, { 'page.njk': '<p></p>' }, { production: false })
  t.equal(await app.view('page'), '<p></p>')

  writeFiles(app.root, sheetsFor('page'))
  t.equal(await readable(app, await app.view('page')), '<p @page></p>')

  rmSync(join(app.root, 'page.scoped.css'))
  t.equal(await app.view('page'), '<p></p>')
})

t.test('the sheet of a template that is named .scoped stays its plain sheet', async t => {
  const app = await appWith(t, { 'a.njk': '<p></p>', 'a.scoped.njk': '<b></b>', 'a.scoped.css': 'b{top:0}' }, { production: true })
  t.equal(await app.view('a'), '<p></p>')
  t.equal((await app.inject(urlsOf(await app.view('a.scoped.njk'))[0])).body, 'b{top:0}\n')
})

t.test('an app with plain sheets loads no code for scopes or Tailwind', async t => {
  const program = `
    import { Session } from 'node:inspector'
    const session = new Session()
    session.connect()
    session.on('Debugger.scriptParsed', ({ params }) => console.log(params.url))
    session.post('Debugger.enable')
    const { default: Fastify } = await import('fastify')
    const app = await Fastify().register(import('fastify-tag-helpers'), { root: process.argv[1], production: true })
    await app.view('page')`
  function optionalCode (files) {
    const root = folderWith(t, { 'page.njk': '<p></p>', ...files })
    const loaded = execFileSync(process.execPath, ['--input-type=module', '--eval', program, root], { cwd: PROJECT, encoding: 'utf8' })
    return [...new Set(loaded.match(/\/(scoped|tailwind|@tailwindcss|postcss)\//g))].sort()
  }

  t.same(optionalCode({ 'page.css': '/* @apply */ p { content: "@reference" }' }), [])
  t.same(optionalCode(sheetsFor('page')), ['/postcss/', '/scoped/'])
})
