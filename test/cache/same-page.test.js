// Uncached, a miss and a hit give the same page, also when another process wrote the entry.
import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import fc from 'fast-check'
import t from 'tap'
import { folderWith } from '../support/app.js'
import { redisTest } from '../support/redis.js'
import { COMPONENTS, pages, renderer, uncached } from './pages.js'

const seed = Number(process.env.SEED ?? 1)

async function assertSame (render, page, user, renders) {
  const { html, vary } = await render(uncached(page), user)
  assert.match(html, /^<!doctype/)
  assert.deepEqual(await render(page, user), { html, vary, renders })
}

t.test('in memory', async t => {
  const render = await renderer(folderWith(t, COMPONENTS))
  let run = 0

  await t.resolves(fc.assert(fc.asyncProperty(pages, async generated => {
    const page = `${generated}{# ${run++} #}`
    await assertSame(render, page, 'ann', 1)
    await assertSame(render, page, 'bob', 0)
  }), { seed, numRuns: 120 }))
})

redisTest(t, 'from another process, in another folder', async (t, server) => {
  const sample = [...new Set(fc.sample(pages, { seed: seed + 1, numRuns: 40 }))]
  const writer = `
    import { text } from 'node:stream/consumers'
    import Redis from 'ioredis'
    import { renderer } from './test/cache/pages.js'

    const redis = new Redis({ path: process.argv[2] })
    const render = await renderer(process.argv[1], { redis, timeout: 10_000 })
    for (const page of JSON.parse(await text(process.stdin))) await render(page, 'ann')
    await redis.quit()`
  const args = ['--input-type=module', '--eval', writer, folderWith(t, COMPONENTS), server.path]
  execFileSync(process.execPath, args, { cwd: new URL('../..', import.meta.url), input: JSON.stringify(sample) })

  // With another app for the uncached pages, this one has compiled none of the components.
  const plain = await renderer(folderWith(t, COMPONENTS))
  const render = await renderer(folderWith(t, COMPONENTS), { redis: server.client(), timeout: 10_000 })
  for (const page of sample) t.strictSame(await render(page, 'bob'), { ...await plain(uncached(page), 'bob'), renders: 0 }, page)
})
