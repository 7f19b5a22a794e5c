// The pages that the benchmarks time are the same from each contestant.
import t from 'tap'
import { contestantsOf, sameHtml } from '../../bench/support/contestants.js'
import { loadPage, pageNames } from '../../bench/support/pages.js'

const EXPECTED = ['ours', 'macros', 'Marko', 'Svelte', 'Eta', 'concatenation']

for (const name of pageNames) {
  t.test(`all contestants give the same ${name} page`, async t => {
    const contestants = await contestantsOf(await loadPage(name))
    t.hasProps(contestants, EXPECTED)
    t.ok((await sameHtml(contestants)).length > 5000)
  })
}

t.test('the comparison forgives only what Marko and Svelte decide themselves', async t => {
  const ours = () => '<p id="a" class="b">c</p>'
  const same = { ours, Marko: () => '<p class=b id=a>c</p>', Svelte: () => `<!--[-->${ours()}<!--]-->` }
  await t.resolves(sameHtml(same))
  await t.rejects(sameHtml({ ...same, Marko: () => '<p id=a>c</p>' }), /Marko differs/)
  await t.rejects(sameHtml({ ...same, Svelte: () => '<p id="a" class="b"> c</p>' }), /Svelte differs/)
  await t.rejects(sameHtml({ ...same, Eta: same.Marko }), /Eta differs/)
})
