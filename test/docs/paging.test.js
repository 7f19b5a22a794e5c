// docs/paging.md, on PostgreSQL as PGlite embeds it.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { PGlite } from '@electric-sql/pglite'
import t from 'tap'
import { browserTest } from '../support/browser.js'
import { filesOf, PROJECT } from '../support/docs.js'
import { appOf, follow, visitApp } from './support.js'

t.setTimeout(180_000)

// The odd numbers up to 45 are "Tea & cake", the even ones "Coffee". Each costs its number.
const db = new PGlite()
t.teardown(() => db.close())
await db.exec(`
  create table products as
  select id, case when id % 2 = 1 then 'Tea & cake ' else 'Coffee ' end || to_char(id, 'FM00') as name, id as price
  from generate_series(1, 45) as id`)
const app = await appOf(t, filesOf('docs/paging.md'), { packages: ['zod'], db })

t.test('each bad value in the table', async t => {
  const expected = {
    'the first page': ['Coffee 02', 'Page 1 of 5'],
    'the last page': ['Tea &amp; cake 37', 'Page 5 of 5'],
    'the order by name': ['Coffee 02', 'Page 1 of 5'],
    'all products': ['Coffee 02', 'Page 1 of 5']
  }
  const rows = [...readFileSync(join(PROJECT, 'docs/paging.md'), 'utf8').matchAll(/^\| `(.*)` \| (.*) \|$/gm)]
  t.equal(rows.length, 4)

  for (const [, queries, shows] of rows) {
    for (const query of queries.split('`, `')) {
      const { body } = await app.inject(`/products?${query}`)
      t.same(/<td>(.*?)<[^]*(Page \d+ of \d+)/.exec(body)?.slice(1), expected[shows], query)
    }
  }
})

t.test('a search that finds nothing', async t => {
  const { body } = await app.inject({ url: '/products', query: { q: '"><%', page: '3' } })
  t.match(body, 'No products found.')
  t.match(body, 'value="&quot;&gt;&lt;%"')
  t.notMatch(body, '<nav')
})

browserTest(t, 'the links keep what they should', async (t, browser) => {
  const { page, problems } = await visitApp(t, browser, app, { path: '/products' })

  async function click (text, query, firstName) {
    await follow(page.getByText(text, { exact: true }))
    t.same(Object.fromEntries(new URL(page.url()).searchParams), query, text)
    t.equal(await page.locator('td').first().textContent(), firstName)
  }

  await click('Next', { page: '2' }, 'Coffee 22')
  await click('Price', { sort: 'price' }, 'Tea & cake 01')
  await click('Price', { sort: '-price' }, 'Tea & cake 45')
  t.match(await page.textContent('[aria-sort=descending]'), 'Price')
  await click('Next', { sort: '-price', page: '2' }, 'Tea & cake 35')

  await page.getByRole('searchbox').fill('tea &')
  await click('Search', { q: 'tea &', sort: '-price' }, 'Tea & cake 45')
  await click('Next', { q: 'tea &', sort: '-price', page: '2' }, 'Tea & cake 25')
  await click('Next', { q: 'tea &', sort: '-price', page: '3' }, 'Tea & cake 05')
  t.equal(await page.getByText('Next').count(), 0)
  await click('Previous', { q: 'tea &', sort: '-price', page: '2' }, 'Tea & cake 25')
  await click('Show all', { sort: '-price' }, 'Tea & cake 45')
  t.same(problems, [])
})
