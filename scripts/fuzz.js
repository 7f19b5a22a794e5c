// Runs the property tests' generators with fresh seeds for longer than CI can: `node scripts/fuzz.js [minutes]`. Build first.
import assert from 'node:assert/strict'
import fc from 'fast-check'
import { folderWith } from '../bench/support/apps.js'
import { anyBody, checkAnyBody, formApp } from '../test/support/bodies.js'
import { anyText, checkAnyText, checkPlainText, FILES, markupApp, plainText } from '../test/support/markup.js'
import { checkPartials, inliningApp, partials } from '../test/support/inlining.js'
import { allWays, checkOneMeaning, sites } from '../test/support/meanings.js'
import { nunjucksOptions, renderBoth, templateSets } from '../test/support/templates.js'
import { bothTimings, FILES as COMPONENTS, pages } from '../test/support/timing.js'

const minutes = Number(process.argv[2] ?? 5)
const root = folderWith(FILES)
const views = await markupApp(root)
const forms = await formApp(root)
const timings = await bothTimings(folderWith(COMPONENTS))
const ways = await allWays(folderWith({}))
const inlining = await inliningApp(folderWith({}))

const properties = {
  'any text': [2000, fc.asyncProperty(anyText, raw => checkAnyText(views, raw))],
  'plain text': [2000, fc.asyncProperty(plainText, raw => checkPlainText(views, raw))],
  'form bodies': [1000, fc.asyncProperty(anyBody, body => checkAnyBody(forms, body))],
  'async as sync': [500, fc.asyncProperty(pages, async raw => {
    const { sync, async } = await timings(raw)
    assert.equal(async, sync)
  })],
  'one meaning': [200, fc.asyncProperty(sites, site => checkOneMeaning(ways, site))],
  'inlined partials': [200, fc.asyncProperty(partials, files => checkPartials(inlining, files))],
  'same as Nunjucks': [100, fc.asyncProperty(templateSets, nunjucksOptions, async (files, options) => {
    const { ours, stock } = await renderBoth(root, files, options)
    if (stock !== undefined) assert.equal(ours, stock)
  })]
}

const runs = Object.fromEntries(Object.keys(properties).map(name => [name, 0]))
for (const end = Date.now() + minutes * 60_000; Date.now() < end;) {
  for (const [name, [numRuns, property]] of Object.entries(properties)) {
    const result = await fc.check(property, { numRuns })
    runs[name] += result.numRuns
    if (!result.failed) continue
    console.log(`${name}, seed ${result.seed}: ${JSON.stringify(result.counterexample)}\n${result.errorInstance}\n`)
    process.exitCode = 1
  }
}
console.log(runs)
