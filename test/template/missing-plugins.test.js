// A tag or function whose plugin is not registered.
import forms from 'fastify-tag-helpers/forms'
import t from 'tap'
import { recordWarnings } from '../navigation/support.js'
import { appWith } from '../support/app.js'

const PAGE = '<cache ttl="1m">a</cache><form th-csrf></form><a data-th-route="a"><deferred></deferred></a>'

async function appAndWarnings (t, production) {
  const { logger, warnings } = recordWarnings()
  return { app: await appWith(t, { 'a.njk': PAGE, 'b.njk': PAGE }, { production }, { logger }), warnings }
}

t.test('the tag stays, and the log names each plugin once', async t => {
  const { app, warnings } = await appAndWarnings(t, false)

  t.strictSame([await app.view('a'), await app.view('b')], [PAGE, PAGE])
  t.strictSame(warnings, [
    'a.njk has <cache>, which is sent as it is written. Register the plugin fastify-tag-helpers/cache.',
    'a.njk has th-csrf, which is sent as it is written. Register the plugin fastify-tag-helpers/forms.'
  ])
})

t.test('there is no warning in production, or for text about a plugin that is registered', async t => {
  const [live, local] = [await appAndWarnings(t, true), await appAndWarnings(t, false)]
  await local.app.register(forms)

  await live.app.view('a')
  await local.app.view({ raw: 'Write th-form here.' })
  t.strictSame([live.warnings, local.warnings], [[], []])
})

t.test('the error of a function names its plugin', async t => {
  const { app } = await appAndWarnings(t, true)
  await t.rejects(app.view({ raw: '{{ currentUrl(page=2) }}' }), /Register the plugin fastify-tag-helpers\/navigation/)
})
