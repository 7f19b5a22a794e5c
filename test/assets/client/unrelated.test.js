// Files beside a template that are not meant as its client code.
import Fastify from 'fastify'
import tagHelpers from 'fastify-tag-helpers'
import t from 'tap'
import { failure, folderWith } from '../../support/app.js'
import { inBothModes, pageOf, siteWith, urlsOf } from '../files/support.js'

const BROKEN = '@import "./missing.css";'

inBothModes(t, 'a file that its template includes is no client code', async (t, production) => {
  const app = await siteWith(t, {
    'views/p.njk': '<style>{% include "p.css" %}</style>',
    'views/p.css': '@import "{{ 1 }}.css";',
    'views/near.njk': '{% include "mail/a.njk" %}',
    'views/mail/a.njk': '<style>{% include "./a.css" %}</style><script>{% include "mail/a.client.js" %}</script>',
    'views/mail/a.css': 'a{}',
    'views/mail/a.client.js': 'go({{ 2 }})',
    'views/computed.njk': '<style>{% include "./" ~ "computed.css" %}</style>',
    'views/computed.css': 'b{}',
    'views/a.njk': '{# include "a.css" #}<style>{% include "mail/a.css" %}</style>',
    'views/a.css': 'i{top:0}'
  }, { production })

  t.equal(await pageOf(app, 'p'), '<style>@import "1.css";</style>')
  t.equal(await pageOf(app, 'near'), '<style>a{}</style><script>go(2)</script>')
  t.equal(await pageOf(app, 'computed'), '<style>b{}</style>')
  t.match(urlsOf(await pageOf(app, 'a')), [/_client\/a-/], 'another sheet of that name does not count')
  t.same([await app.tagHelpers.check(), app.warnings], [[], []])
})

inBothModes(t, '`clientCode: false` turns the convention off, but not for plugins', async (t, production) => {
  const kit = folderWith(t, { 'tag.njk': '<b></b>', 'tag.css': 'b{top:0}' })
  const app = await siteWith(t, {
    'views/page.njk': '<p></p>',
    'views/page.css': BROKEN,
    'views/page.client.js': 'export default (',
    'views/kit.njk': '<x-kit.tag />',
    'views/data.njk': '{% client a=1 %}<p></p>',
    'views/data.client.js': ''
  }, { production, assets: { clientCode: false } })
  app.tagHelpers.addComponents({ namespace: 'kit', root: kit })

  t.equal(await pageOf(app), '<p></p>')
  t.match(urlsOf(await pageOf(app, 'kit')), [/_client\/tag-/])
  t.match(await failure(app.view('data')), { code: 'FST_TH_CLIENT', fix: /assets\.clientCode/ })
})

t.test('`clientCode` is true or false', t => {
  return t.rejects(siteWith(t, {}, { assets: { clientCode: 'no' } }), { code: 'FST_TH_OPTION' })
})

t.test('where the root is the whole project, a broken file fails only its own template', async t => {
  const folder = folderWith(t, {
    'package.json': '{}',
    'public/index.html': '<p></p>',
    'public/index.css': BROKEN,
    'views/page.njk': '<p></p>',
    'views/page.css': 'p{top:0}'
  })
  const cwd = process.cwd()
  t.teardown(() => process.chdir(cwd))

  for (const root of [folder, undefined]) {
    if (root === undefined) process.chdir(folder)
    const warnings = []
    const app = Fastify({ logger: { level: 'warn', stream: { write: line => warnings.push(JSON.parse(line).msg) } } })
    await app.register(tagHelpers, { root, production: true }).ready()

    const errors = [await failure(app.view('public/index.html')), await failure(app.view('public/index.html'))]
    t.match(errors, Array(2).fill({ code: 'FST_TH_ASSET_BUILD', template: 'public/index.css' }))
    t.not(errors[0], errors[1])
    t.equal((await app.inject(urlsOf(await app.view('views/page'))[0])).body, 'p{top:0}\n')
    t.match(warnings, { length: 1, 0: /public\/index\.css/ })
  }
  process.chdir(cwd)
})
