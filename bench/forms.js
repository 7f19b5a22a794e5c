// What a post costs as its list grows, and what a post that is refused costs.
import assert from 'node:assert/strict'
import { cpus } from 'node:os'
import tagHelpers from 'fastify-tag-helpers'
import * as forms from 'fastify-tag-helpers/forms'
import { body, orderApp, postTo } from './support/order-form.js'

const ROUNDS = 15
const MOST = 15

const app = await orderApp(tagHelpers, forms)
const post = (url, payload) => postTo(app, url, payload)

/** The median CPU time of one post of each payload, in milliseconds. They take turns, so that all meet the same machine. */
async function measure (url, runs) {
  const times = runs.map(() => [])
  for (let round = -3; round < ROUNDS; round++) {
    for (const [index, [payload, repeats]] of runs.entries()) {
      const start = process.cpuUsage()
      for (let turn = 0; turn < repeats; turn++) await post(url, payload)
      const { user, system } = process.cpuUsage(start)
      if (round >= 0) times[index].push((user + system) / 1000 / repeats)
    }
  }
  return times.map(each => each.sort((a, b) => a - b)[ROUNDS >> 1])
}

assert.equal((await post('/bind', body(1000, true))).body, '1000 rows, 0 errors')
assert.equal((await post('/bind', body(1000, false))).body, '1000 rows, 2000 errors')
assert.match((await post('/page', body(1000, false))).body, /value="nope 999"/)
assert.equal((await post('/bind', body(1001, true))).statusCode, 413)

console.log(`Forms: Node ${process.versions.node}, ${cpus().length} × ${cpus()[0].model}\n`)
console.log('| Post | 100 rows | 1,000 rows | Ratio |\n|---|---|---|---|')
for (const [name, url, valid, repeats] of [['valid', '/bind', true, 4], ['two errors a row', '/bind', false, 4], ['the same, with its page', '/page', false, 1]]) {
  const [small, large] = await measure(url, [[body(100, valid), repeats * 10], [body(1000, valid), repeats]])
  console.log(`| ${name} | ${small.toFixed(2)} ms | ${large.toFixed(1)} ms | ${(large / small).toFixed(1)}× |`)
  if (large / small > MOST) process.exitCode = 1
}

const [dense, sparse] = await measure('/bind', [[body(1, true), 300], [body(1, true, () => 999_999_999), 300]])
console.log(`\nOne row at index 999999999 costs ${(sparse / dense).toFixed(2)}× one at index 0.`)
const [allowed, refused] = await measure('/bind', [[body(1000, true), 4], [body(1001, true), 4]])
console.log(`Refusing 1,001 rows costs ${(refused / allowed).toFixed(2)}× binding 1,000.`)
await app.close()
