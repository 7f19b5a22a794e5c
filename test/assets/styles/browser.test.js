// Tailwind and scoped sheets in Chromium, and the examples of their pages in the docs.
import { join } from 'node:path'
import t from 'tap'
import { listen } from '../../support/app.js'
import { browserTest, openPage } from '../../support/browser.js'
import { filesOf, projectWith } from '../../support/docs.js'
import { strictCsp } from '../csp/support.js'
import { layout, siteWith } from '../files/support.js'
import { styleOf } from './support.js'

const SITE = {
  'views/base.njk': layout('<styles needs="site" />{% block main %}{% endblock %}<div id="box"></div>'),
  'views/base.css': '@import "tailwindcss"; @theme { --color-brand: rgb(1, 2, 3) }',
  'views/page.njk': `{% extends "base.njk" %}{% block main %}
    <h1 class="text-brand hover:p-2 one two">Title</h1>
    <x-kit.card id="card"><p id="slotted">Slot</p></x-kit.card>
    <p id="own">Own</p>
  {% endblock %}`,
  'views/page.scoped.css': `p { top: 1px } section { left: 2px } section :deep(p) { right: 3px }
    #own { animation: move 1s paused } @keyframes move { from { bottom: 4px } }
    h1 { z-index: 1 }`,
  'views/late.njk': '<p id="late" class="p-3">Late</p>',
  'views/late.scoped.css': '@reference "./base.css"; p { @apply text-brand; :global(body) & { top: 9px } }',
  'node_modules/kit/card.njk': '<section {{ attrs }}><p id="inner" class="m-1">Inner</p>{{ slot }}</section>',
  'node_modules/kit/card.scoped.css': `p { @apply pl-4 md:pr-4; top: 5px; animation: move 1s paused }
    @keyframes move { from { bottom: 6px } } p { bottom: 0 }`,
  'public/one.css': '.one { z-index: 2 }',
  'public/two.css': '.two { order: 3 }'
}

async function exampleApp (t, page) {
  const { root, load } = projectWith(t, { ...filesOf('docs/client-code.md', 'Client code'), ...filesOf(page) })
  const before = process.cwd()
  process.chdir(root)
  const { app } = await load('app.js').finally(() => process.chdir(before))
  t.teardown(() => app.close())
  app.get('/favicon.ico', (request, reply) => reply.code(204).send())
  return app
}

browserTest(t, 'in Chromium', async (t, browser) => {
  for (const production of [false, true]) {
    await t.test(`with a nonce, a bundle, a package and a fragment, ${production ? 'in' : 'outside'} production`, async t => {
      const libraries = { site: { styles: ['/one.css', '/two.css'], bundle: true } }
      const app = await siteWith(t, SITE, {
        production, before: strictCsp, assets: { libraries, fragments: true, integrity: true, outDir: 'built' }
      })
      app.tagHelpers.addComponents({ namespace: 'kit', root: join(app.folder, 'node_modules/kit') })

      const { page, problems } = await openPage(t, browser)
      await page.goto(`${await listen(app)}/view/page`)
      await page.hover('h1')
      await page.evaluate(async () => window.tagHelpers.swap(document.querySelector('#box'), await fetch('/view/late')))

      const expected = {
        'h1 color': 'rgb(1, 2, 3)',
        'h1 padding-top': '8px',
        'h1 order': '3',
        'h1 z-index': '2',
        '#card left': '2px',
        '#own top': '1px',
        '#own right': 'auto',
        '#slotted top': '1px',
        '#slotted padding-left': '0px',
        '#inner top': '5px',
        '#inner right': '3px',
        '#inner bottom': '6px',
        '#inner margin-top': '4px',
        '#inner padding-right': '16px',
        '#own bottom': '4px',
        '#late top': '9px',
        '#late color': 'rgb(1, 2, 3)',
        '#late padding-top': '12px'
      }
      const found = {}
      for (const key of Object.keys(expected)) found[key] = await styleOf(page, ...key.split(' '))
      t.strictSame(found, expected)
      t.strictSame(problems, [])
    })
  }

  await t.test('docs/tailwind.md', async t => {
    const { page, problems } = await openPage(t, browser)
    await page.goto(await listen(await exampleApp(t, 'docs/tailwind.md')))
    t.equal(await styleOf(page, 'h1', 'color'), 'rgb(15, 118, 110)')
    t.equal(await styleOf(page, '.badge', 'background-color'), 'rgb(15, 118, 110)')
    t.strictSame(problems, [])
    await page.context().close()
  })

  await t.test('docs/scoped-css.md', async t => {
    const { page, problems } = await openPage(t, browser)
    await page.goto(await listen(await exampleApp(t, 'docs/scoped-css.md')))
    t.equal(await styleOf(page, 'article > h2', 'color'), 'rgb(0, 128, 128)')
    t.equal(await styleOf(page, 'body > h2', 'color'), 'rgb(0, 0, 0)')
    t.equal(await styleOf(page, 'article a', 'font-weight'), '700')
    t.strictSame(problems, [])
    await page.context().close()
  })
})
