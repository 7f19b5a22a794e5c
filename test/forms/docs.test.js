// Runs the examples of docs/forms.md.
import { readFileSync } from 'node:fs'
import { defineForm } from 'fastify-tag-helpers/forms'
import t from 'tap'
import { filesOf, PROJECT, projectWith } from '../support/docs.js'
import { encode, formsApp, lines, object, pageOf, submission, URLENCODED } from './support.js'

const files = filesOf('docs/forms.md')

for (const view of ['me', 'by-hand']) {
  t.test(`the edit page, with ${view}.njk`, async t => {
    const { app } = await projectWith(t, { ...files, 'views/me.njk': files[`views/${view}.njk`] }).load('app.js')
    t.teardown(() => app.close())
    const first = await app.inject('/me')
    const cookies = { _csrf: first.cookies[0].value }
    const post = changes => app.inject({
      method: 'POST', url: '/me', cookies, headers: URLENCODED, payload: encode({ ...Object.fromEntries(submission(pageOf(first))), ...changes })
    })
    t.match(await post({ retired: 'true' }), { statusCode: 422, body: 'Retirement age is required' })
    t.match(await post({ name: 'admin' }), { statusCode: 422, body: 'That name is taken' })
    t.equal((await post({ name: 'Bo', 'links[0].url': 'https://example.com' })).statusCode, 303)
    const page = pageOf(await app.inject('/me'))
    t.strictSame(['name', 'links[0].url'].map(name => page.control(name).attrs.value), ['Bo', 'https://example.com'])
    t.equal(page.all('input', { class: 'picker', type: 'date' }).length, view === 'me' ? 2 : 0)
  })
}

t.test('access and messages', async t => {
  const { load } = projectWith(t, files)
  const app = await formsApp(t, {}, (await load('messages.js')).options)
  app.addHook('preHandler', async request => { request.user = { isManager: false } })
  app.post('/staff/:id', { config: { form: (await load('staff.js')).staffForm({ employee: async () => ({ salary: 100 }) }) } }, async request => request.form)
  app.post('/name', { config: { form: defineForm(object({ name: { type: 'string' } }, ['name'])) } }, async request => request.form)
  const post = async (url, payload) => (await app.inject({ method: 'POST', url, payload, headers: { 'accept-language': 'de' } })).json()
  t.strictSame(lines(await post('/staff/1', { salary: 999, bonus: 101 })), ['bonus: Bonus must not be more than Salary'])
  t.strictSame(lines(await post('/name', {})), ['name: Der Name fehlt'])
})

t.test('every message is named', async t => {
  const section = readFileSync(`${PROJECT}/docs/forms.md`, 'utf8').split('## Messages\n')[1].split('\n## ')[0]
  let known
  try {
    defineForm(object({ a: {} }), { messages: { 'no such message': 'x' } })
  } catch ({ message }) {
    known = /Use one of: (.*)\./.exec(message)[1].split(', ')
  }
  t.strictSame(known.filter(name => !section.includes(`\`${name}\``)), [])
})
