import navigation from 'fastify-tag-helpers/navigation'
import t from 'tap'
import { appWith } from '../support/app.js'

t.test('the `check` callbacks find what is wrong without a request', async t => {
  const app = await appWith(t)
  const added = t.capture(app.tagHelpers, 'add', app.tagHelpers.add)
  const functions = t.capture(app.tagHelpers, 'addFunction', app.tagHelpers.addFunction)
  await app.register(navigation, { nodes: [{ id: 'more', title: 'More' }] })
  const checks = Object.fromEntries([...added.args(), ...functions.args()].map(([name, , options]) => [name, options?.check]))
  app.tagHelpers.add('check-as', ({ attrs }) => checks[attrs.get('helper')](attrs))
  app.get('/:id', { config: { nav: { id: 'account' } } }, () => '')
  const check = (helper, attributes) => app.view({ raw: `<check-as helper="[${helper}]" ${attributes} />` }).then(() => 'fine', error => error.code)

  for (const [helper, attributes, expected] of [
    ['th-route', 'th-route="account"', 'fine'],
    ['th-route', '', 'fine'],
    ['th-route', 'th-route="acount"', 'FST_TH_UNKNOWN_ROUTE'],
    ['th-route', 'th-route="more"', 'FST_TH_UNKNOWN_ROUTE'],
    ['th-menu', 'from="more" depth="2"', 'fine'],
    ['th-menu', '', 'fine'],
    ['th-menu', 'from="mroe"', 'FST_TH_UNKNOWN_ROUTE'],
    ['th-menu', 'depth="all"', 'FST_TH_ATTRIBUTE'],
    ['th-breadcrumbs', 'json-ld', 'fine'],
    ['th-breadcrumbs', 'json-ld="maybe"', 'FST_TH_ATTRIBUTE']
  ]) t.equal(await check(helper, attributes), expected, `${helper} ${attributes}`)

  t.doesNotThrow(() => checks.url('account'))
  t.doesNotThrow(() => checks.url(undefined), 'an id that is not literal')
  t.throws(() => checks.url('acount'), { code: 'FST_TH_UNKNOWN_ROUTE', message: 'did you mean `account`?' })
})
