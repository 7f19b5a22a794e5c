// The order on which the cascade and modules depend: nested layouts, wrapped components, import maps and layers.
import forms, { defineForm } from 'fastify-tag-helpers/forms'
import t from 'tap'
import { appWith, folderWith, listen } from '../support/app.js'
import { browserTest, openPage } from '../support/browser.js'

/** The files of a page by their bare names, in order. */
const filesIn = html => [...html.matchAll(/(?:href|src)="[^"]*?(\w+)(?:-[\da-f]{16})?\.(css|js)"/g)].map(([, name, type]) => `${name}.${type}`).join(' ')
const sheets = (...names) => Object.fromEntries(names.map(name => [`${name}.css`, `.${name.split('/').at(-1)} { top: 0 }`]))

t.test('layouts come outermost first', async t => {
  const app = await appWith(t, {
    'layout.njk': '<head><styles render /></head>{% block main %}{% endblock %}<scripts src="/layout.js" /><scripts render />',
    'bare.njk': '<!doctype html>{% block main %}{% endblock %}',
    'section.njk': '{% extends outer %}{% block main %}{% block inner %}{% endblock %}<scripts src="/section.js" />{% endblock %}',
    'area.njk': '{% extends "section.njk" %}',
    'p.njk': '{% extends inner %}<scripts src="/p.js" />{% block inner %}<styles href="/early.css" priority="1" />{% endblock %}',
    ...sheets('layout', 'bare', 'section', 'area', 'p')
  })
  const order = async (inner, outer) => filesIn(await app.view('p', { inner, outer }))

  t.equal(await order('section.njk', 'layout.njk'), 'early.css layout.css section.css p.css layout.js section.js p.js')
  t.equal(await order('area.njk', 'layout.njk'), 'early.css layout.css section.css area.css p.css layout.js section.js p.js')
  t.equal(await order('area.njk', 'bare.njk'), 'early.css bare.css section.css area.css p.css section.js p.js')
  t.equal(filesIn(await app.view('section', { outer: 'layout.njk' })), 'layout.css section.css layout.js section.js')
})

t.test('a wrapper\'s styles come after those of what it wraps, on every page', async t => {
  const app = await appWith(t, {
    'components/btn.njk': '<styles href="/base.css" /><styles href="/round.css" />',
    'components/ok.njk': '<styles href="/base.css" /><x-btn />{% if broken %}<x-none />{% endif %}',
    'components/plain.njk': '<x-component is="ok" />',
    'components/dialog.njk': '<x-plain />{% if again %}<x-dialog />{% endif %}',
    'components/themed.njk': '<p><x-ok /></p>',
    'components/themed.scoped.css': 'p { top: 0 }',
    'components/first.njk': '<styles href="/first.css" priority="1" /><styles once="k" href="/mine.css" /><x-second />',
    'components/second.njk': '<styles once="k" href="/theirs.css" /><styles href="/second.css" />',
    ...sheets('components/btn', 'components/ok', 'components/dialog')
  })
  const order = async raw => filesIn(await app.view({ raw }))

  for (const page of ['<x-ok />', '<x-btn /><x-ok />', '<x-ok /><x-btn />', '<x-ok /><x-ok />']) {
    t.equal(await order(page), 'btn.css base.css round.css ok.css', page)
  }
  for (const page of ['<x-dialog />', '<x-ok /><x-dialog />', '<x-dialog /><x-btn />']) {
    t.equal(await order(page), 'btn.css base.css round.css ok.css dialog.css', page)
  }
  t.equal(await order('<x-themed />'), 'btn.css base.css round.css ok.css scoped.css')
  t.equal(await order('<x-first />'), 'first.css second.css mine.css', 'priority and `once` hold')
})

t.test('a file is off only if every request for it says so', async t => {
  const app = await appWith(t)
  const cases = [
    ['<scripts src="/p.js" nomodule /><scripts src="/p.js" />', '<script src="/p.js"></script>'],
    ['<scripts src="/p.js" /><scripts src="/p.js" nomodule />', '<script src="/p.js"></script>'],
    ['<scripts src="/p.js" nomodule /><scripts src="/p.js" nomodule />', '<script src="/p.js" nomodule></script>'],
    ['<scripts src="/p.js" nomodule /><scripts src="/p.js" type="module" />', '<script src="/p.js" type="module"></script>'],
    ['<styles href="/p.css" disabled /><styles href="/p.css" />', '<link rel="stylesheet" href="/p.css">'],
    ['<styles href="/p.css" /><styles href="/p.css" disabled />', '<link rel="stylesheet" href="/p.css">']
  ]
  for (const [raw, expected] of cases) t.equal(await app.view({ raw }), expected)
})

const importMap = text => `<scripts><script type="importmap">${text}</script></scripts>`

t.test('import maps become one', async t => {
  const app = await appWith(t)
  const raw = [
    '<styles><link rel="modulepreload" href="/m.js"></styles>',
    '<scripts src="/m.js" type="module" at="head" priority="9" />',
    importMap('{ "imports": { "a": "/1.js" }, "scopes": { "/s/": { "a": "/2.js" } } }'),
    importMap('{ "imports": { "a": "/3.js", "b": {{ b | json }} }, "scopes": { "/s/": { "c": "/4.js" } } }'),
    importMap('{ broken')
  ].join('')

  for (const b of ['/5.js', '/</script>.js']) {
    const [map, ...rest] = (await app.view({ raw }, { b })).split('\n')
    const text = /^<script type="importmap">([^<]*)<\/script>$/.exec(map)[1]

    t.strictSame(JSON.parse(text), { imports: { a: '/1.js', b }, scopes: { '/s/': { a: '/2.js', c: '/4.js' } } })
    t.strictSame(rest, ['<script type="importmap">{ broken</script>', '<link rel="modulepreload" href="/m.js">', '<script src="/m.js" type="module"></script>'])
  }
})

browserTest(t, 'in a browser', async (t, browser) => {
  const app = await appWith(t, {
    'layout.njk': '<!doctype html><head><link rel="icon" href="data:,"><styles render /></head><body>{% block main %}{% endblock %}<scripts render /></body>',
    'layout.css': '@layer base, utilities; @layer utilities { .wide { max-width: 900px } }',
    'page.njk': `{% extends "layout.njk" %}
      <scripts><script type="module">import a from 'a'; import b from 'b'; document.title = a + b</script></scripts>
      ${importMap('{ "imports": { "a": "/assets/a.js" } }')}${importMap('{ "imports": { "b": "/assets/b.js" } }')}
      {% block main %}<form th-form="{{ form }}"><editor for="a" class="wide" /><editor for="b" /></form>{% endblock %}`
  }, { assets: { root: folderWith(t, { 'a.js': 'export default "a"', 'b.js': 'export default "b"' }), prefix: '/assets' } })
  await app.register(forms)
  const form = defineForm({ type: 'object', properties: { a: { type: 'string' }, b: { type: 'string' } } })
  app.get('/', (request, reply) => reply.viewAsync('page', { form: form.from() }))

  const { page, problems } = await openPage(t, browser)
  await page.goto(await listen(app))
  const widths = await page.locator('input[type=text]').evaluateAll(all => all.map(input => getComputedStyle(input).maxWidth))

  t.strictSame(widths, ['900px', '480px'], 'a rule in the app\'s layer wins over the sheet of the forms')
  t.equal(await page.title(), 'ab', 'the maps count for a module that was declared before them')
  t.strictSame(problems, [])
})
