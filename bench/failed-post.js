// A post of 100 rows with two errors each, answered with its page, against the first release.
import assert from 'node:assert/strict'
import tagHelpers from 'fastify-tag-helpers'
import * as forms from 'fastify-tag-helpers/forms'
import { effort, flags } from './support/flags.js'
import { against, measure, printTable } from './support/measure.js'
import { body, orderApp, postTo } from './support/order-form.js'
import { profile } from './support/profile.js'
import { importRelease, RELEASE } from './support/release.js'

const ROWS = 100
const AIM = { most: 1 / 3 }
const payload = body(ROWS, false)

/** The markup may change between versions, so this checks only that the page shows each value and each error. */
async function failedPostTo (app) {
  const post = async () => (await postTo(app, '/page', payload)).body
  const html = await post()
  assert.equal(html.match(/value="nope \d+"/g)?.length, ROWS)
  assert.equal(html.match(/aria-invalid="true"/g)?.length, ROWS * 2)
  return post
}

async function compare (ours) {
  const release = await importRelease()
  if (release === undefined) {
    console.log(`\nA failed post against the release: skipped, since git has no commit ${RELEASE} here.`)
    return
  }
  const contestants = { release: await failedPostTo(await orderApp(release.tagHelpers, release.forms)), ours }
  // A post takes so long that V8 needs more time to optimise, and a turn more time to hold several.
  const result = await measure(contestants, { ...effort, warmUpSeconds: effort.warmUpSeconds * 3, milliseconds: 150 })
  printTable(`A failed post of ${ROWS} rows, with its page (* misses the aim of at most a third)`, [
    ['', 'ms', 'time against the release  '],
    [`release ${RELEASE}`, (result.release / 1000).toFixed(1), ''],
    ['ours', (result.ours / 1000).toFixed(1), against(result.ours / result.release, AIM)]
  ])
}

const ours = await failedPostTo(await orderApp(tagHelpers, forms))
if (flags.profile) await profile('failed-post', ours)
else await compare(ours)
