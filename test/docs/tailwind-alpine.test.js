// The section of docs/alpine.md on Tailwind, with both builds of Alpine.
import t from 'tap'
import { browserTest } from '../support/browser.js'
import { filesOf } from '../support/docs.js'
import { appOf, styleOf, visitApp } from './support.js'

const packages = ['alpinejs', '@alpinejs', '@tailwindcss']

function extend (app) {
  app.get('/empty', (request, reply) => reply.viewAsync('layout'))
  app.get('/question', (request, reply) => reply.viewAsync({ raw: '<x-question title="Is it fresh?">Yes.</x-question>' }))
}

async function openAnswer (t, page) {
  const title = page.getByRole('button', { expanded: false })
  await title.waitFor()
  t.equal(await styleOf(page.locator('[x-data]'), 'padding'), '16px')
  t.equal(await styleOf(title, 'textDecorationLine'), 'underline')
  t.notOk(await page.isVisible('p'))

  await title.click()
  await page.locator('p').waitFor()
  t.equal(await styleOf(page.getByRole('button', { expanded: true }), 'fontWeight'), '700')
}

browserTest(t, 'Tailwind and Alpine', async (t, browser) => {
  for (const build of ['alpinejs', '@alpinejs/csp']) {
    await t.test(build, async t => {
      const files = filesOf('docs/alpine.md')
      files['views/layout.client.js'] = files['views/layout.client.js'].replace('alpinejs', build)
      const app = await appOf(t, files, { packages, extend })

      const { page, problems } = await visitApp(t, browser, app)
      await openAnswer(t, page)
      const sheet = await app.inject(await page.getAttribute('link[rel=stylesheet]', 'href'))
      t.match(sheet.body, '.opacity-0', 'a class of a transition')

      await page.goto(new URL('/empty', page.url()).href)
      await page.evaluate(async () => window.tagHelpers.swap(document.body, await fetch('/question')))
      await openAnswer(t, page)
      t.same(problems, [])
    })
  }
})
