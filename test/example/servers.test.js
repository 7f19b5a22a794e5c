// Two instances of the example app share a real PostgreSQL and a real Redis.
import { setTimeout as sleep } from 'node:timers/promises'
import { sql } from 'kysely'
import t from 'tap'
import { listen } from '../support/app.js'
import { browserTest, openPage } from '../support/browser.js'
import { postgresTest } from '../support/postgres.js'
import { redisTest } from '../support/redis.js'
import { BROWSER, chartOf, helpDesk, PAGES, post } from './support.js'

t.setTimeout(180_000)

const ticket = { customer: 'Fjord Freight', subject: 'Lost parcel', priority: 'Low', message: 'Where is it?' }
const openCount = async app => chartOf(await app.inject('/en')).Open

/** Whether the chart stays as it is when a ticket is reopened behind the app's back. */
async function isCached (app) {
  const setStatus = status => app.db.updateTable('tickets').set({ status }).where('id', '=', 101).execute()
  const before = await openCount(app)

  await setStatus('Open')
  const after = await openCount(app)
  await setStatus('Solved')
  return after === before
}

async function journey (t, postgres, redis) {
  process.env.DATABASE_URL = postgres.url
  process.env.REDIS_URL = redis.path
  const { app: one } = await helpDesk(t, 'production', {})
  const { app: two } = await helpDesk(t, 'production', {})

  await t.test('both migrate at once, and each page answers', async t => {
    t.same(await Promise.all([one, two].map(openCount)), [4, 4])
    for (const page of PAGES) t.equal((await one.inject(`/en${page}`)).statusCode, 200, `/en${page}`)
  })

  await t.test('the chart lies in Redis, and a save in one instance renews it in the other', async t => {
    // On a busy machine Redis may answer too late, and the cache then stands aside for a moment.
    while (!await isCached(two)) await sleep(100)
    t.match(await redis.client().keys('desk:*:1:*'), [String])

    const bytes = Buffer.concat([Buffer.from('%PDF-1.7\n'), Buffer.from([0, 92, 255])])
    await post(one, '/en/tickets/new', { ...ticket, attachment: new File([bytes], 'label.pdf') })
    t.equal(await openCount(two), 5)
    t.same((await two.inject('/en/attachments/1')).rawPayload, bytes)
  })

  await browserTest(t, 'the report shows while one of its queries waits for a lock', async (t, browser) => {
    const { page, problems } = await openPage(t, browser, { userAgent: BROWSER })
    const url = `${await listen(one)}/en/report`

    await two.db.transaction().execute(async transaction => {
      await sql`lock table teams`.execute(transaction)
      await page.goto(url, { waitUntil: 'commit' })
      await page.locator('.bars').nth(2).waitFor()
      t.match(await page.locator('.panel').last().innerText(), /^Replies by team\s+Loading…$/)
    })

    const bar = page.locator('.bars').nth(3).locator('dd').first()
    await bar.hover()
    t.same([await bar.innerText(), await bar.getAttribute('title')], ['4', '57%'])
    t.same(problems, [])
  })

  await t.test('lost connections are replaced', async t => {
    const others = sql`pg_stat_activity where backend_type = 'client backend' and pid <> pg_backend_pid()`
    await sql`select pg_terminate_backend(pid, 5000) from ${others}`.execute(one.db)
    await sleep(100)
    t.equal((await two.inject('/en/tickets')).statusCode, 200)
  })

  await t.test('with Redis gone, a save succeeds and shows', async t => {
    await redis.kill()
    t.equal((await post(one, '/en/tickets/new', ticket)).statusCode, 303)
    t.same(await Promise.all([one, two].map(openCount)), [6, 6])
  })
}

postgresTest(t, 'with PostgreSQL', (t, postgres) => redisTest(t, 'and Redis', (t, redis) => journey(t, postgres, redis)))
