// The table of cases in Firefox: each front end, with Alpine and a nonce.
import t from 'tap'
import { firefoxTest, openFirefoxPage } from '../../support/firefox.js'
import { nameOf, runCases } from './cases.js'
import { FRONT_ENDS } from './site.js'

firefoxTest(t, 'front ends', async (t, browser) => {
  for (const frontEnd of FRONT_ENDS) {
    const setup = { frontEnd, alpine: true, nonce: true }
    await t.test(nameOf(setup), async t => runCases(t, await openFirefoxPage(t, browser), setup))
  }
})
