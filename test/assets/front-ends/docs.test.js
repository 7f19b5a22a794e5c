// The examples of docs/alpine.md, docs/turbo.md and the later sections of docs/fragments.md, in Chromium.
import { symlinkSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { listen } from '../../support/app.js'
import { browserTest, openPage } from '../../support/browser.js'
import { blocksOf, filesOf, PROJECT, projectWith, runBlock } from '../../support/docs.js'
import { library } from '../../support/library.js'
import { strictCsp } from '../csp/support.js'

const blockWith = (page, text) => blocksOf(page).find(({ code }) => code.includes(text)).code

/** With `csp`, the policy is registered ahead of the example's own plugins. */
async function openExample (t, browser, files, { entry = 'app.js', csp = false, extend } = {}) {
  const code = csp ? files[entry].replace('= Fastify()', '= Fastify()\nawait globalThis.strictCsp(app)') : files[entry]
  const { root, load } = projectWith(t, { ...files, [entry]: code })
  for (const name of ['alpinejs', '@alpinejs', '@hotwired']) {
    symlinkSync(join(PROJECT, 'node_modules', name), join(root, 'node_modules', name), 'junction')
  }

  process.chdir(root)
  const { app } = await load(entry)
  await extend?.(app)
  app.get('/favicon.ico', (request, reply) => reply.code(204).send())
  const origin = await listen(app)
  process.chdir(PROJECT)

  const opened = await openPage(t, browser)
  t.teardown(async () => {
    app.server.closeAllConnections()
    await app.close()
  })
  await opened.page.goto(origin)
  return { ...opened, origin }
}

globalThis.strictCsp = strictCsp

browserTest(t, 'docs', async (t, browser) => {
  for (const csp of [false, true]) {
    await t.test(`Alpine${csp ? ' under a CSP' : ''}`, async t => {
      const files = filesOf('docs/alpine.md', 'Alpine')
      const start = 'views/layout.client.js'
      if (csp) files[start] = files[start].replace(/^import .*\n/, blockWith('docs/alpine.md', '@alpinejs/csp'))

      const { page, problems } = await openExample(t, browser, files, { csp })
      await page.getByText('3').click()
      t.equal(await page.textContent('button'), '4')
      t.same(problems, [])
    })
  }

  await t.test('Turbo under a CSP', async t => {
    const files = filesOf('docs/turbo.md')
    files['views/layout.njk'] = files['views/layout.njk'].replace('<title>', `${blockWith('docs/turbo.md', 'csp-nonce')}<title>`)
    const extend = app => runBlock(blockWith('docs/turbo.md', 'addHook'), { app })

    const { page, problems } = await openExample(t, browser, files, { csp: true, extend })
    await page.getByText('New note').click()
    await page.getByText('Add').click()
    await page.locator('#notes', { hasText: 'Added at' }).waitFor()
    t.same(problems, [])
  })

  await t.test('th-stack and HX-Location', async t => {
    const extend = app => {
      app.get('/inbox', (request, reply) => reply.viewAsync('inbox'))
      app.get('/save', (request, reply) => reply.viewAsync('saved'))
      app.get('/done', async (request, reply) => {
        await runBlock(blockWith('docs/fragments.md', 'HX-Location'), { reply })
        return ''
      })
    }
    const files = { ...filesOf('docs/fragments.md'), 'public/htmx.js': library('htmx2/dist/htmx.min.js') }
    const { page, origin, problems } = await openExample(t, browser, files, { extend })

    await page.goto(`${origin}/inbox`)
    await page.getByText('Save').click()
    await page.getByText('Save again').waitFor()
    t.equal(await page.getByRole('status').textContent(), 'Saved.')

    await page.evaluate(() => window.htmx.ajax('GET', '/done', 'button'))
    await page.getByText('Tea').waitFor()
    t.equal(await page.locator('dialog').count(), 0)
    t.same(problems, [])
  })

  await t.test('server-sent events', async t => {
    const htmx = ['htmx.org/dist/htmx.min.js', 'htmx.org/dist/ext/hx-sse.js'].map(library).join(';\n')
    const { page, problems } = await openExample(t, browser, { ...filesOf('docs/fragments.md'), 'public/htmx.js': htmx }, { entry: 'live.js' })
    await page.locator('time', { hasText: /\d\d:\d\d/ }).nth(1).waitFor()
    t.same(problems, [])
  })
})
