// A page is the same whether its filters, helpers and loads are synchronous or async, in whatever order they end.
import assert from 'node:assert/strict'
import fc from 'fast-check'
import t from 'tap'
import { folderWith } from '../support/app.js'
import { bothTimings, FILES, pages } from '../support/timing.js'

const render = await bothTimings(folderWith(t, FILES))

t.test('generated pages', t => t.resolves(fc.assert(fc.asyncProperty(pages, async raw => {
  const { sync, async } = await render(raw)
  assert.doesNotMatch(sync, /^FST_/)
  assert.equal(async, sync)
}), { seed: 1, numRuns: 500 })))
