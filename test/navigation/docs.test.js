import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import axe from 'axe-core'
import t from 'tap'
import { listen } from '../support/app.js'
import { browserTest, openPage } from '../support/browser.js'
import { blocksOf, filesOf, PROJECT, projectWith } from '../support/docs.js'
import { siteWith } from './support.js'

const PAGE = 'docs/navigation.md'

async function exampleApp (t) {
  const { root, load } = projectWith(t, filesOf(PAGE))
  // The example's `root` is relative.
  const before = process.cwd()
  process.chdir(root)
  const { app } = await load('app.js').finally(() => process.chdir(before))
  t.teardown(() => app.close())
  return app
}

t.test('the example gives what the page shows', async t => {
  const app = await exampleApp(t)
  app.get('/show/tabs', (request, reply) => reply.viewAsync({ raw: '<nav th-menu from="home" template="menus/tabs" />' }))
  const shown = blocksOf(PAGE).find(({ language, name }) => language === 'html' && name === undefined).code
  t.equal((await app.inject('/fr/customers/7/edit')).body, shown)
  t.equal((await app.inject('/show/tabs')).body, '<nav><a href="/en/customers" class="tab">Customers</a>\n</nav>')
  t.equal((await app.inject('/')).statusCode, 200)
  t.equal((await app.inject('/en/admin')).statusCode, 403)
  t.match((await app.inject('/sitemap.xml')).body, '<loc>https://example.org/fr/customers/7</loc>')
})

t.test('the table of URLs', async t => {
  const rows = [...readFileSync(join(PROJECT, PAGE), 'utf8').matchAll(/^\| `(\/.*)` \| `(\{.*)` \| `(.*)` \|$/gm)]
  t.equal(rows.length, 5)
  for (const [, path, params, url] of rows) t.equal((await siteWith(t, { [path]: { id: 'a' } })).nav.url('a', JSON.parse(params)), url)
})

browserTest(t, 'the example in a browser', async (t, browser) => {
  const origin = await listen(await exampleApp(t))
  const { page } = await openPage(t, browser)
  await page.goto(`${origin}/fr/customers/7/edit`)
  await page.addStyleTag({ content: blocksOf(PAGE).find(({ language }) => language === 'css').code })
  await page.evaluate(axe.source)
  t.strictSame(await page.evaluate(async () => (await window.axe.run('nav')).violations.map(({ id }) => id)), [])
  t.equal(await page.locator('[aria-current="true"]').evaluate(link => getComputedStyle(link).fontWeight), '700')
  await page.getByRole('link', { name: 'English' }).click()
  await page.getByRole('navigation', { name: 'Breadcrumb' }).getByRole('link', { name: 'Zoé Martin' }).click()
  await page.waitForURL(`${origin}/en/customers/7`)
  t.equal(await page.locator('[aria-current="page"]').textContent(), 'Zoé Martin')
})
