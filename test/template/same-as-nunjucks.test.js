// Generated templates with no helper tag give the same bytes as in stock Nunjucks.
import assert from 'node:assert/strict'
import fc from 'fast-check'
import t from 'tap'
import { folderWith } from '../support/app.js'
import { nunjucksOptions, renderBoth, templateSets } from '../support/templates.js'

t.test('scopes, loops, set, macros, call, inheritance and async filters', async t => {
  const root = folderWith(t)
  let rendered = 0
  await fc.assert(fc.asyncProperty(templateSets, nunjucksOptions, async (files, options) => {
    const { ours, stock } = await renderBoth(root, files, options)
    if (stock === undefined) return
    assert.equal(ours, stock)
    rendered++
  }), { seed: 2026, numRuns: 400 })
  t.ok(rendered > 320, `${rendered} of 400 rendered without an error`)
})
