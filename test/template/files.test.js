// Template files: their encodings, their roots, and changes to them.
import fs, { rmSync, symlinkSync } from 'node:fs'
import { syncBuiltinESMExports } from 'node:module'
import { join } from 'node:path'
import t from 'tap'
import { appWith, failure, folderWith, writeFiles } from '../support/app.js'
import { viewsWith } from '../support/render.js'

const utf16 = text => Buffer.from(`\ufeff${text}`, 'utf16le')

t.test('encodings', async t => {
  const text = 'é€😀\r\n<scripts src="/é.js" />{{ 1 }}'
  const app = await appWith(t, {
    'plain.njk': text,
    'mark.njk': `\ufeff${text}`,
    'little.njk': utf16(text),
    'big.njk': utf16(text).swap16(),
    'latin.njk': Buffer.concat([Buffer.from('\ufffd é\nab'), Buffer.from('é', 'latin1')]),
    'unmarked.njk': Buffer.from('<p>text</p>', 'utf16le'),
    'cut.njk': utf16('a\n😀').subarray(0, -2)
  })
  for (const name of ['plain', 'mark', 'little', 'big']) t.equal(await app.view(name), 'é€😀\r\n1<script src="/é.js"></script>', name)
  t.match(await failure(app.view('latin')), { code: 'FST_TH_ENCODING', template: 'latin.njk', line: 2, column: 3, message: /Save it as UTF-8\.$/ })
  t.match(await failure(app.view('unmarked')), { code: 'FST_TH_ENCODING', line: 1 })
  t.match(await failure(app.view('cut')), { code: 'FST_TH_ENCODING', line: 2 })
})

t.test('no name leads out of the roots', async t => {
  const folder = folderWith(t, { 'views/a/b.njk': '{% include "../c.njk" %}', 'views/c.njk': 'c', 'views-private/secret.njk': 'secret' })
  symlinkSync(join(folder, 'views-private'), join(folder, 'views/link'))
  const { app, fail } = await viewsWith(t, {}, { root: join(folder, 'views') })
  t.equal(await app.view('a/b'), 'c')
  for (const name of ['../views-private/secret.njk', join(folder, 'views-private/secret.njk'), 'link/secret.njk', 'a\0.njk', 'x'.repeat(5000)]) {
    const errors = [await failure(app.view(name)), await fail('{% include name %}', { name }), await fail('<partial name="{{ name }}" />', { name })]
    t.same(errors.map(({ code }) => code), Array(3).fill('FST_TH_TEMPLATE_NOT_FOUND'), name.slice(-30))
  }
  t.match(await fail('{% include 3 %}'), { code: 'FST_TH_TEMPLATE_NOT_FOUND' })
})

t.test('outside production, a change shows on the next render', async t => {
  const { app, view, fail } = await viewsWith(t, { 'page.njk': '1', 'components/tag.njk': '{% props a = 1 %}{{ a }}' })
  const source = '{% include "page.njk" %}<partial name="new" optional /><x-tag b="3" />'
  t.equal(await view(source), '11')
  writeFiles(app.root, { 'page.njk': '2', 'new.njk': 'n', 'components/tag.njk': '{% props b %}{{ b }}' })
  t.equal(await view(source), '2n3')
  t.equal((await fail('<x-added />')).code, 'FST_TH_UNKNOWN_COMPONENT')
  writeFiles(app.root, { 'components/added.njk': 'added' })
  t.equal(await view('<x-added />'), 'added')
  rmSync(join(app.root, 'page.njk'))
  t.equal((await fail(source)).code, 'FST_TH_TEMPLATE_NOT_FOUND')
})

t.test('in production, a warm render touches no file', async t => {
  const app = await appWith(t, {
    'page.njk': '{% extends "base.njk" %}{% block a %}<partial name="none" fallback="part" /><x-tag /><x-component is="{{ "tag" | lower }}" />{% endblock %}',
    'base.njk': '{% block a %}{% endblock %}{% include "none.njk" ignore missing %}',
    'part.njk': 'p',
    'components/tag.njk': 't'
  }, { production: true })
  t.equal(await app.view('page'), 'ptt')
  const calls = ['statSync', 'readFileSync', 'readdirSync', 'realpathSync', 'existsSync'].map(name => t.capture(fs, name, fs[name]))
  syncBuiltinESMExports()
  const html = await app.view('page')
  const touched = calls.flatMap(results => results.args())
  t.same([html, touched], ['ptt', []])
  writeFiles(app.root, { 'part.njk': 'q' })
  t.equal(await app.view('page'), 'ptt')
  app.view.clearCache()
  t.equal(await app.view('page'), 'qtt')
})

t.test('a plugin\'s templates do not depend on the app\'s options', async t => {
  const options = { autoescape: false, tags: { variableStart: '[[', variableEnd: ']]' } }
  const { app, view } = await viewsWith(t, { 'own.html': 'app' }, { viewExt: 'html', options })
  app.tagHelpers.addTemplates(folderWith(t, { 'own.njk': 'plugin', 'extra.njk': '{{ text }}' }))
  app.tagHelpers.addComponents({ namespace: 'kit', root: folderWith(t, { 'tag.njk': '{{ text }}' }) })
  t.equal(await view('[[ text ]] <partial name="own" /> <partial name="extra" /> <x-kit.tag text="[[ text ]]" />', { text: '<' }), '< app &lt; &lt;')
})

t.test('a plugin that is installed below the root keeps the default options', async t => {
  const { app, view } = await viewsWith(t, { 'node_modules/kit/note.njk': '{{ text }}' }, { options: { autoescape: false } })
  app.tagHelpers.addComponents({ namespace: 'kit', root: `${app.root}/node_modules/kit` })

  t.equal(await view('{{ text }}<x-kit.note text="{{ text }}" />', { text: '<' }), '<&lt;')
})
