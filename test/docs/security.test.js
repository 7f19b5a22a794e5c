// Runs the schema of docs/security.md. Its templates are run with those of the core pages.
import forms, { defineForm } from 'fastify-tag-helpers/forms'
import t from 'tap'
import { appWith } from '../support/app.js'
import { blocksOf } from '../support/docs.js'

t.test('a value that is too long is refused before its pattern runs', async t => {
  const slug = JSON.parse(blocksOf('docs/security.md').find(({ language }) => language === 'json').code)
  const slow = { ...slug, pattern: '^(a+)+$' }
  const form = defineForm({ type: 'object', properties: { slug, slow } })

  const app = await appWith(t)
  await app.register(forms, { csrf: false })
  app.post('/', { config: { form } }, async request => request.form.errors.map(({ message }) => message))
  const post = async payload => (await app.inject({ method: 'POST', url: '/', payload })).json()

  t.same(await post({ slug: 'a-b' }), [])
  t.same(await post({ slug: 'a--b' }), ['Slug is not in the right format'])
  t.same(await post({ slow: `${'a'.repeat(1000)}!` }), ['Slow must be at most 40 characters'])
})
