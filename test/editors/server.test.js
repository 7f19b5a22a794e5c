// Diagnostics as files change, the settings, and when the server runs the app.
import { existsSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { folderWith, writeFiles } from '../support/app.js'
import { projectWith } from '../support/docs.js'
import { startEditor } from './client.js'
import { SHOP, shopWith } from './shop.js'

t.setTimeout(240_000)
const PAGE = 'views/page.njk'
const PANEL = 'views/components/panel.njk'

const appWith = body => `import { writeFileSync } from 'node:fs'
import Fastify from 'fastify'
import tagHelpers from 'fastify-tag-helpers'
export default async function () {
  writeFileSync('ran.js', '')
  const app = await Fastify({ logger: true }).register(tagHelpers, { root: 'views' })
  ${body}
  return app
}`

t.test('diagnostics follow the text, the components and the routes', async t => {
  const root = shopWith(t)
  const editor = await startEditor(root)
  t.teardown(() => editor.server.kill())

  editor.type(PAGE, '<x-panel title="a">\n  {{ product.stock }}</x-panel>')
  t.match(await editor.diagnostics(PAGE, 1), [{
    code: 'FST_TH_UNKNOWN_PROPERTY',
    message: /`Product` has no `stock`/,
    range: { start: { line: 1, character: 13 }, end: { line: 1, character: 18 } },
    relatedInformation: [{ message: 'rendered here', location: { uri: editor.uri('src/app.ts') } }]
  }])

  writeFiles(root, { 'src/db.ts': SHOP['src/db.ts'].replace('name: string', 'stock: number') })
  t.ok(await editor.diagnostics(PAGE, 0), 'a source file that is saved by another program')

  editor.type(PANEL, '{% props title, level %}{{ slot }}')
  t.match(await editor.diagnostics(PAGE, 1), [{ code: 'FST_TH_MISSING_PROP' }], 'a component that is not saved')
  editor.close(PANEL)
  t.ok(await editor.diagnostics(PAGE, 0), 'and is closed again')

  editor.type(PAGE, '<x-cards.new />{% include "new/part.njk" %}<x-late />')
  await editor.diagnostics(PAGE, 2)
  writeFiles(root, { 'views/new/part.njk': '', 'views/components/late.njk': '' })
  t.ok(await editor.diagnostics(PAGE, 0), 'new files, also in a new folder')
  rmSync(join(root, 'views/new'), { recursive: true })
  t.match(await editor.diagnostics(PAGE, 1), [{ message: /name the roots in the setting `tagHelpers.roots`/ }])

  editor.type('src/app.ts', SHOP['src/app.ts'].replace('\'page\'', '\'pgae\''))
  t.match(await editor.diagnostics('src/app.ts', 1), [{ code: 'FST_TH_TEMPLATE_NOT_FOUND' }], 'a source file that is open')

  t.strictSame([editor.shown, editor.logged, await editor.leave()], [[], [], 0])
})

t.test('the app runs only when the settings name it, and again when its code changes', async t => {
  const { root } = projectWith(t, { 'app.js': appWith(''), [PAGE]: '' })
  const editor = await startEditor(root)
  t.teardown(() => editor.leave())

  editor.type(PAGE, '{% shout %}{% endshout %}')
  await editor.diagnostics(PAGE, 0)
  t.notOk(existsSync(join(root, 'ran.js')))

  editor.configure({ app: 'app.js' })
  t.match(await editor.diagnostics(PAGE, 1), [{ code: 'FST_TH_SYNTAX' }])

  writeFiles(root, { 'app.js': appWith('app.tagHelpers.add("shout", () => "")') })
  await editor.diagnostics(PAGE, 0)

  writeFiles(root, { 'app.js': appWith('throw new Error("Half done")') })
  await editor.until(() => editor.logged.length > 0)
  t.match(editor.logged, [/did not start: Half done/])
  t.ok((await editor.ask('completion', PAGE, '<‸')).some(({ label }) => label === 'shout'), 'what it registered before stays known')
})

t.test('with an app that does not start, or a wrong setting, it says so and goes on', async t => {
  const { root } = projectWith(t, { 'app.js': 'process.exit(3)', 'pages/ui/box.html': '{% props a %}' })
  const editor = await startEditor(root, { app: 'app.js', roots: ['pages', 'none'], components: 'ui', prefix: 'ui-', projekt: 'a', ext: 1 })
  t.teardown(() => editor.leave())

  editor.type('pages/deep/new.html', '<ui-box />')
  t.match(await editor.diagnostics('pages/deep/new.html', 1), [{ code: 'FST_TH_MISSING_PROP' }])
  t.match(editor.shown, [/did you mean `project`/, /names none, which does not exist/, /`tagHelpers.ext` has 1/, /ended its process \(status 3\)/])
})

t.test('a folder with no package, and what is no template', async t => {
  const editor = await startEditor(folderWith(t, { 'site/components/box.njk': '' }))
  t.teardown(() => editor.leave())

  t.ok((await editor.ask('completion', 'site/a/b.njk', '<‸')).some(({ label }) => label === 'x-box'))
  t.strictSame(await editor.ask('completion', 'site/notes.md', '{{ <‸'), [])
  t.strictSame(await editor.diagnostics('site/notes.md', 0), [])

  const unnamed = { textDocument: { uri: 'untitled:1' }, position: { line: 9, character: 9 } }
  t.equal(await editor.connection.sendRequest('textDocument/hover', unnamed), null)
})
