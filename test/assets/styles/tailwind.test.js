// Sheets that the real Tailwind builds.
import { execFileSync } from 'node:child_process'
import { cpSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { failure, folderWith, writeFiles } from '../../support/app.js'
import { PROJECT } from '../../support/docs.js'
import { hashOf, inBothModes, pageOf, siteWith, urlsOf } from '../files/support.js'
import { cssOf, placeOf } from './support.js'

const IMPORT = '@import "tailwindcss";\n'
const pageCss = async app => cssOf(app, await pageOf(app))
const margins = css => [...new Set(css.match(/(?<=\.m-)\d+/g))].map(Number).sort((a, b) => a - b)

inBothModes(t, 'classes are found in all roots and packages, and where @source says', async (t, production) => {
  const app = await siteWith(t, {
    'views/page.njk': '<p class="m-1 {% if a %}m-2{% endif %}">',
    'views/page.css': `${IMPORT}@source "../src"; @source not "./old"; @source inline("m-9");`,
    'views/page.client.ts': 'document.body.className = "m-3"',
    'views/never/rendered.html': '{{ attrs.merge(class="m-4") }}',
    'views/old/page.njk': 'm-20',
    'views/notes.md': 'm-21',
    'src/routes.js': '"m-5"',
    'node_modules/kit/components/card.njk': '<p class="m-6">',
    'node_modules/kit/components/card.css': '.card { @apply p-7 }'
  }, { production })
  app.tagHelpers.addComponents({ namespace: 'kit', root: join(app.folder, 'node_modules/kit/components') })
  app.tagHelpers.addTemplates(folderWith(t, { 'added.njk': 'm-7' }))

  t.same(margins(await pageCss(app)), [1, 2, 3, 4, 5, 6, 7, 9])
  t.match(await cssOf(app, await app.view({ raw: '<x-kit.card />' })), /\.card ?{\s*padding: ?calc\(var\(--spacing, ?0?\.25rem\) ?\* ?7\)/)
})

t.test('source(none) leaves the roots out', async t => {
  const app = await siteWith(t, { 'views/page.njk': 'm-1', 'views/page.css': '@import "tailwindcss" source(none); @source inline("m-2");' })
  t.same(margins(await pageCss(app)), [2])
})

inBothModes(t, 'imports, references, plugins and URLs', async (t, production) => {
  const app = await siteWith(t, {
    'views/page.njk': '<p class="bg-brand wide bg-[url(/logo.png)] bg-[url(gone.png)]"><x-card />',
    'views/page.css': '@import "/plain.css"; @import "./styles/base.css"; @import "./styles/theme.css"; @import "kit";',
    'node_modules/kit/package.json': '{ "exports": { ".": { "style": "./dist/kit.css" } } }',
    'node_modules/kit/dist/kit.css': '.kit { @apply p-1; background: url(kit.svg) }',
    'node_modules/kit/dist/kit.svg': 'kit',
    'views/styles/base.css': `${IMPORT}@plugin "./plugin.mjs";`,
    'views/styles/plugin.mjs': 'export default ({ addUtilities }) => addUtilities({ ".wide": { width: "77px" } })',
    'views/styles/theme.css': '@theme { --color-brand: #123456 } .a { background: url(./dot.png), image-set("dot.png" 2x) }',
    'views/styles/dot.png': 'dot',
    'views/components/card.njk': '<b></b>',
    'views/components/card.scoped.css': '@reference "../page.css"; b { @apply text-brand }',
    'public/plain.css': 'plain',
    'public/logo.png': 'logo'
  }, { production })

  const css = await pageCss(app)
  t.match(css, /--color-brand: ?#123456[^]*\.bg-brand/)
  t.match(css, /b:where\(\[data-s-\w+\]\) ?{\s*color: ?var\(--color-brand, ?#123456\)/)
  for (const part of ['77px', `/_assets/_client/kit-${hashOf('kit')}.svg`, `/_assets/plain-${hashOf('plain')}.css`, `/_assets/logo-${hashOf('logo')}.png`]) t.match(css, part)
  t.notMatch(css, /dot\.png|@apply|@reference|@theme/)
  t.match(css, `/_assets/_client/dot-${hashOf('dot')}.png`)
})

t.test('outside production each kind of edit shows on the next request', async t => {
  const app = await siteWith(t, {
    'views/page.njk': '<p class="m-1 bg-brand">',
    'views/page.css': `${IMPORT}@import "./theme.css"; @source "../src";`,
    'views/theme.css': '@theme { --color-brand: #111111 }',
    'src/routes.js': ''
  })
  t.same(margins(await pageCss(app)), [1])

  const edits = [
    ['views/page.njk', '<p class="m-1 m-2 bg-brand">', '.m-2'],
    ['views/new/never-rendered.njk', 'm-3', '.m-3'],
    ['src/routes.js', '"m-4"', '.m-4'],
    ['views/theme.css', '@theme { --color-brand: #222222 }', '#222222'],
    ['views/page.css', `${IMPORT}.own { @apply p-5 }`, '.own']
  ]
  for (const [path, text, expected] of edits) {
    writeFiles(app.folder, { [path]: text })
    t.match(await pageCss(app), expected, path)
  }
})

t.test('wrong CSS is an error at its line, and the next edit mends it', async t => {
  const app = await siteWith(t, { 'views/page.njk': '<p>', 'views/other.njk': '<p>', 'views/other.css': 'p { @apply p-1 }' })
  const cases = [
    [{ 'page.css': '/* nope */\n.nope {\n  @apply p-1 nope;\n}' }, 'page.css:3:14', 'unknown utility class `nope`'],
    [{ 'page.css': 'p { @apply p-1; color red }' }, 'page.css:1:17', 'Invalid declaration'],
    [{ 'page.css': `${IMPORT}p {\n  top: 0` }, 'page.css:2:1', 'Missing closing }'],
    [{ 'page.css': `${IMPORT}p {\n  @variant wrong { top: 0 } }` }, 'page.css:3:12', 'unknown variant'],
    [{ 'page.css': `${IMPORT}\n@plugin "no-such-plugin";` }, 'page.css:3:10', 'install the package'],
    [{ 'page.css': `${IMPORT}\np { background: url(gone.png) }` }, 'page.css:3:21', 'Could not resolve'],
    [{ 'page.css': `${IMPORT}@import "./a/b.css";`, 'a/b.css': '\n\np { @apply nope }' }, 'a/b.css:3:12', '`nope`'],
    [{ 'page.css': `${IMPORT}@import "./a/b.css";`, 'a/b.css': '\np { color red }' }, 'a/b.css:2:5', 'Invalid declaration'],
    [{ 'page.css': `${IMPORT}@import "./a/b.css";`, 'a/b.css': 'a { background: url(/a.png) }\n\np { color red }' }, 'a/b.css:3:5', 'Invalid declaration'],
    [{ 'page.css': `${IMPORT}@import "./late.css";` }, 'page.css:2:10', 'Correct the path', 'late.css']
  ]

  for (const [files, place, problem, mended = place.split(':')[0]] of cases) {
    writeFiles(join(app.folder, 'views'), files)
    const error = await failure(app.view('page'))
    t.equal(placeOf(error), `FST_TH_ASSET_BUILD ${place}`, problem)
    t.match(error.message, problem)
    t.match(await pageOf(app, 'other'), 'other-')

    writeFiles(join(app.folder, 'views'), { [mended]: '.mended { @apply p-1 }' })
    t.match(await pageCss(app), '.mended')
  }

  const stopped = await siteWith(t, { 'views/page.njk': '', 'views/page.css': '\np { @apply nope }' }, { production: true })
  t.equal(placeOf(await failure(stopped.ready())), 'FST_TH_ASSET_BUILD page.css:2:12')
})

t.test('two deploys make the same sheet, and outDir keeps it for the next', async t => {
  const files = { 'views/page.njk': '<p class="m-1">', 'views/page.css': IMPORT, 'views/page.scoped.css': 'p { @apply p-1 }' }
  const first = await siteWith(t, files, { production: true, assets: { outDir: 'built' } })
  const html = await pageOf(first)
  t.equal(await pageOf(await siteWith(t, files, { production: true })), html)

  writeFiles(first.folder, { 'views/page.njk': '<p class="m-2">' })
  const next = await siteWith(t, first.folder, { production: true, assets: { outDir: 'built' } })
  t.not(urlsOf(await pageOf(next))[0], urlsOf(html)[0])
  t.same(margins(await cssOf(next, html)), [1])
})

t.test('without the peers such a sheet is an error, and is not served', async t => {
  const root = folderWith(t, { 'views/page.njk': '<p>', 'views/page.css': 'a { top: 0 }\np { @apply p-1 }' })
  const installed = join(root, 'node_modules/fastify-tag-helpers')
  mkdirSync(installed, { recursive: true })
  for (const name of ['package.json', 'dist']) cpSync(join(PROJECT, name), join(installed, name), { recursive: true })
  for (const name of readdirSync(join(PROJECT, 'node_modules')).filter(each => !each.includes('tailwind'))) {
    symlinkSync(join(PROJECT, 'node_modules', name), join(root, 'node_modules', name))
  }

  const program = `
    import Fastify from 'fastify'
    const app = await Fastify().register(import('fastify-tag-helpers'), { root: 'views', production: false })
    await app.view('page').catch(({ code, message }) => console.log(code, message))
    console.log((await app.inject('/_assets/_client/page.css')).statusCode)`
  const output = execFileSync(process.execPath, ['--input-type=module', '--eval', program], { cwd: root, encoding: 'utf8' })
  t.match(output, /^FST_TH_ASSET_BUILD page\.css:2:5: This sheet needs Tailwind 4.*\nRun `npm install @tailwindcss\/node @tailwindcss\/oxide`\.\n404\n$/)
})
