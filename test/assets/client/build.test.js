// Which client files reach a page, and what happens when they do not compile.
import { execFileSync } from 'node:child_process'
import { rmSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { failure, folderWith, writeFiles } from '../../support/app.js'
import { elementsOf, hashOf, inBothModes, integrityOf, layout, pageOf, siteWith, urlsOf, utf16 } from '../files/support.js'

const names = html => urlsOf(html).map(url => decodeURI(url).replace(/^\/_assets\/_client\/|-\w{16}/g, ''))
const textOf = async (app, html) => (await Promise.all(urlsOf(html).map(async url => (await app.inject(url)).body))).join('\n')
const START = 'export default () => {}'

inBothModes(t, 'the files beside each template that renders reach the page once, after the classic scripts', async (t, production) => {
  const app = await siteWith(t, {
    'views/base.njk': layout('{% block main %}{% endblock %}<scripts src="/late.js" defer priority="-5" />'), 'views/base.css': 'a{top:0}', 'views/base.client.js': START,
    'views/page.njk': '{% extends "base.njk" %}{% block main %}<x-vote /><x-vote />{% include "part.njk" %}<partial name="aside" />{% if no %}<x-unused />{% endif %}{% endblock %}',
    'views/page.css': 'b{top:0}',
    'views/part.njk': '<i></i>', 'views/part.client.ts': START, 'views/part.client.js': 'stale',
    'views/aside.njk': '<i></i>', 'views/aside.css': 'c{top:0}',
    'views/components/vote/index.njk': '<b></b>', 'views/components/vote/index.css': 'd{top:0}', 'views/components/vote/index.client.js': START,
    'views/components/unused.njk': '<u></u>', 'views/components/unused.css': 'e{top:0}'
  }, { production, assets: { root: undefined } })
  for (const turn of ['cold', 'warm']) {
    t.same(names(await pageOf(app)), ['base.css', 'page.css', 'components/vote/index.css', 'aside.css', '/late.js', 'base.js', 'components/vote/index.js', 'part.js'], turn)
  }
  t.notMatch(await textOf(app, await pageOf(app)), 'stale')
})

inBothModes(t, 'packages and added template roots bring theirs', async (t, production) => {
  const files = { 'cart.njk': '<p></p>', 'cart.css': 'p{color:red}', 'cart.client.js': 'export default () => "shop"' }
  const app = await siteWith(t, { 'views/page.njk': '<x-shop.cart />{% include "cart.njk" %}' }, { production })
  app.tagHelpers.addComponents({ namespace: 'shop', root: folderWith(t, files) })
  app.tagHelpers.addTemplates(folderWith(t, { ...files, 'cart.client.js': 'export default () => "added"' }))
  const html = await pageOf(app)
  t.match(await textOf(app, html), /"shop"[^]*"added"/)
  t.equal(new Set(elementsOf(html, 'p').map(element => Object.keys(element)[0])).size, 2, 'two files of one name are two scripts')
})

inBothModes(t, 'imports: packages, CSS, images and JSON', async (t, production) => {
  const files = {
    'package.json': '{ "sideEffects": false }',
    'node_modules/picker/package.json': '{ "main": "main.js" }', 'node_modules/picker/main.js': 'exports.pick = "picked"', 'node_modules/picker/picker.css': '.picker{top:0}',
    'public/logo.png': 'logo', 'views/dot é.png': 'dot', 'views/words.json': '{ "hello": "hallo" }', 'views/more.css': '.more{top:0}', 'views/page.js': 'server secret',
    'views/page.njk': '<p></p>',
    'views/page.css': '@import "more.css"; p { background: url("dot é.png#a"), url(/logo.png), url(#b), url(data:,c) }',
    'views/page.client.js': 'import { pick } from "picker"; import "picker/picker.css"; import dot from "./dot é.png"; import words from "./words.json"\nconsole.log(pick, dot, words)'
  }
  const html = await pageOf(await siteWith(t, files, { production }))
  t.same(names(html), ['page.client.css', 'page.css', 'page.js'])
  const unrendered = await siteWith(t, files, { production })
  const text = await textOf(unrendered, html)
  const dot = `/_assets/_client/dot%20%C3%A9-${hashOf('dot')}.png`
  for (const part of ['.picker', '.more', `${dot}#a`, `/_assets/logo-${hashOf('logo')}.png`, 'url(#b)', 'data:,c', 'picked', `"${dot}"`, 'hallo']) t.match(text, part)
  t.notMatch(text, 'secret')
  t.equal((await unrendered.inject(dot)).body, 'dot')
})

t.test('shared modules are preloaded, with integrity, in either form of URL', async t => {
  const app = await siteWith(t, {
    'views/page.njk': '<p></p>{% include "other.njk" %}', 'views/page.client.js': START, 'views/other.njk': '<p></p>', 'views/other.client.js': START
  }, { production: true, assets: { integrity: true, fingerprint: 'query' } })
  const tags = elementsOf(await pageOf(app), 'link', 'script')
  t.same(tags.map(({ rel, type }) => rel ?? type), ['modulepreload', 'module', 'module'])
  for (const { src, href, integrity } of tags) {
    const { body } = await app.inject(src ?? href)
    t.match(src ?? href, /\.js\?v=\w{16}$/)
    t.equal(integrity, integrityOf(body))
    if (src) t.match(body, `"${tags[0].href}"`)
  }
})

inBothModes(t, 'names with spaces and accents, and byte-order marks', async (t, production) => {
  const app = await siteWith(t, {
    'views/page.njk': '{% include "mes vues/été.njk" %}{% include "wide.html" %}',
    'views/mes vues/été.njk': '<p></p>', 'views/mes vues/été.css': '\ufeff.first{top:0}', 'views/mes vues/été.client.ts': '\ufeffexport default (): string => "summer"',
    'views/wide.html': '<p></p>', 'views/wide.css': utf16('.wide{top:0}'), 'views/wide.client.js': utf16('export default () => "sixteen"')
  }, { production })
  const html = await pageOf(app)
  t.same(names(html), ['mes vues/été.css', 'wide.css', 'mes vues/été.js', 'wide.js'])
  t.match(await textOf(app, html), /^\.first[^]*^\.wide[^]*summer[^]*sixteen/m)
})

const BROKEN = [
  [{ 'views/page.client.ts': 'const é = 1\nlet é2 = ;' }, { code: 'FST_TH_ASSET_BUILD', template: 'page.client.ts', line: 2, column: 10, message: /^page\.client\.ts:2:10: .*Unexpected ";"/ }],
  [{ 'views/page.client.ts': '\n\nimport "./gone.js"' }, { code: 'FST_TH_ASSET_BUILD', template: 'page.client.ts', line: 3, message: /install the package/ }],
  [{ 'views/page.client.ts': 'import "./lib/deep.js"', 'views/lib/deep.js': '\n)' }, { code: 'FST_TH_ASSET_BUILD', template: 'lib/deep.js', line: 2 }],
  [{ 'views/page.css': 'p {\n background: url(gone.png) }' }, { code: 'FST_TH_ASSET_BUILD', template: 'page.css', line: 2, message: /gone\.png/ }],
  [{ 'views/page.client.ts': Buffer.from('\n"é"', 'latin1') }, { code: 'FST_TH_ENCODING', template: 'page.client.ts', line: 2 }]
]

t.test('in production a file that does not compile stops start-up', async t => {
  for (const [files, expected] of BROKEN) t.match(await failure((await siteWith(t, { 'views/page.njk': '<p></p>', ...files }, { production: true })).ready()), expected)
})

t.test('otherwise it fails the pages that use it, until it is put right', async t => {
  for (const [files, expected] of BROKEN) {
    const app = await siteWith(t, { 'views/page.njk': '<p></p>', 'views/other.njk': '<p></p>', 'views/other.client.js': START, ...files })
    await app.ready()
    for (const error of await Promise.all([failure(app.view('page')), failure(app.view('page'))])) t.match(error, expected)
    t.match(await textOf(app, await pageOf(app, 'other')), 'register')
    writeFiles(app.folder, { 'views/page.client.ts': 'console.log("mended")', 'views/gone.png': '' })
    t.match(await textOf(app, await pageOf(app)), 'mended')
  }
})

t.test('outside production, an added, edited or removed file shows on the next request', async t => {
  const app = await siteWith(t, { 'views/page.njk': '<p></p>' })
  t.equal(await pageOf(app), '<p></p>')
  writeFiles(app.folder, { 'views/page.client.js': 'import "./dep.js"', 'views/dep.js': 'console.log("one")' })
  t.match(await textOf(app, await pageOf(app)), '"one"')
  writeFiles(app.folder, { 'views/dep.js': 'console.log("two")' })
  t.match(await textOf(app, await pageOf(app)), '"two"')
  writeFiles(app.folder, { 'views/page.css': 'p { color red }' })
  t.same(names(await pageOf(app)), ['page.css', 'page.js'])
  t.match(app.warnings, [/^page\.css:1:\d+: Expected ":"/])
  for (const name of ['page.css', 'page.client.js']) rmSync(join(app.folder, 'views', name))
  t.equal(await pageOf(app), '<p></p>')
})

t.test('a page that meets a new client file takes all its modules from one build', async t => {
  const script = 'import "./shared.js"'
  const app = await siteWith(t, { 'views/page.njk': '<p></p>{% include "new.njk" %}', 'views/page.client.js': script, 'views/shared.js': 'console.log("shared")', 'views/new.njk': '<p></p>' })
  await pageOf(app)
  writeFiles(app.folder, { 'views/new.client.js': script })
  const text = await textOf(app, await pageOf(app))
  t.equal(text.match(/_client\/chunk-/g).length, 2)
  t.notMatch(text, 'console.log("shared")')
})

inBothModes(t, 'a link that leaves the root is no client file', async (t, production) => {
  const app = await siteWith(t, { 'views/page.njk': '<p></p>', 'server.js': 'console.log("secret")' }, { production })
  symlinkSync(join(app.folder, 'server.js'), join(app.folder, 'views/page.client.js'))
  t.equal(await pageOf(app), '<p></p>')
})

t.test('esbuild is loaded only when there is something to build', async t => {
  const script = `
    import { createRequire } from 'node:module'
    import Fastify from 'fastify'
    import tagHelpers from 'fastify-tag-helpers'
    const app = await Fastify().register(tagHelpers, { root: process.argv[1] + '/views', production: true, assets: { root: process.argv[1] + '/public' } })
    await app.ready()
    console.log(Object.keys(createRequire(import.meta.url).cache).some(path => path.includes('esbuild')))`
  const loads = files => execFileSync(process.execPath, ['--input-type=module', '-e', script, folderWith(t, { 'public/a.css': 'a{}', 'views/page.njk': '', ...files })], { encoding: 'utf8' })
  t.same([loads({}), loads({ 'views/page.css': 'a{}' })], ['false\n', 'true\n'])
})
