// Runs the examples of the pages on forms.
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs'
import { defineForm } from 'fastify-tag-helpers/forms'
import t from 'tap'
import { filesOf, PROJECT, projectWith } from '../support/docs.js'
import { encode, formsApp, lines, multipart, object, pageOf, PNG, submission, URLENCODED } from './support.js'

const files = Object.assign({}, ...['', '-markup', '-schemas', '-fields', '-messages', '-csrf'].map(page => filesOf(`docs/forms${page}.md`)))

/** A project that can import the schema libraries too. */
function projectWithLibraries (t, files) {
  const project = projectWith(t, files)
  mkdirSync(`${project.root}/node_modules`, { recursive: true })
  for (const name of ['zod', 'valibot', '@valibot', 'arktype']) symlinkSync(`${PROJECT}/node_modules/${name}`, `${project.root}/node_modules/${name}`, 'junction')
  return project
}

/** Gets a page, and gives a function that posts its token with these parts. */
async function visit (t, app, url) {
  t.teardown(() => app.close())
  const response = await app.inject(url)
  const token = ['_csrf', pageOf(response).control('_csrf').attrs.value]
  return (parts, to = url) => app.inject({ url: to, cookies: { _csrf: response.cookies[0].value }, ...multipart([token, ...parts]) })
}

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
  const section = readFileSync(`${PROJECT}/docs/forms-messages.md`, 'utf8')
  let known
  try {
    defineForm(object({ a: {} }), { messages: { 'no such message': 'x' } })
  } catch ({ message }) {
    known = /Use one of: (.*)\./.exec(message)[1].split(', ')
  }
  t.strictSame(known.filter(name => !section.includes(`\`${name}\``)), [])
})

t.test('schema libraries, and field options', async t => {
  const { load } = projectWithLibraries(t, files)
  const order = (await load('order.js')).orderForm({ products: async () => [{ id: 1, name: 'Tea' }] })
  const app = await formsApp(t)
  for (const [name, form] of Object.entries({ ...await load('account.js'), ...await load('others.js'), order })) {
    app.post(`/${name}`, { config: { form } }, async request => request.form)
  }
  const post = async (url, payload) => (await app.inject({ method: 'POST', url, payload })).json()

  t.strictSame(lines(await post('/account', { name: 'admin', email: 'a@example.com', password: 'x' })), ['name: That name is taken', 'password: Use 12 characters or more'])
  for (const url of ['/withValibot', '/withArkType']) t.strictSame(lines(await post(url, { age: '17' })), ['age: Age must be 18 or more'])
  t.strictSame(await post('/order', { products: '1', delivery: 'collect', address: 'x', wanted: { day: 1, month: 'May', year: 2030 } }), {
    valid: true, data: { products: [1], delivery: 'collect', wanted: '2030-05-01' }, errors: []
  })
})

t.test('uploads', async t => {
  const { load, root } = projectWithLibraries(t, filesOf('docs/forms-uploads.md'))
  const { app } = await load('app.js')
  app.post('/claim', { config: { form: (await load('claim.js')).claim } }, async ({ form }) => form.data.receipts.map(({ type }) => type))
  const post = await visit(t, app, '/product')

  t.match(await post([['name', 'Tea'], ['photo', 'text', 'a.png']]), { statusCode: 422, body: 'one of these types: PNG, JPG' })
  t.equal((await post([['name', 'Tea'], ['photo', PNG, 'a.png']])).statusCode, 303)
  t.strictSame(readFileSync(`${root}/photo`), PNG)
  t.strictSame((await post([['receipts', PNG, 'a'], ['receipts', 'a,b', 'a.csv']], '/claim')).json(), ['image/png', 'text/csv'])
})

t.test('a delete button', async t => {
  const app = await formsApp(t, { 'delete.njk': files['views/delete.njk'] }, { csrf: true })
  await app.register((await projectWith(t, files).load('routes.js')).default)
  app.get('/', (request, reply) => reply.viewAsync('delete'))

  const response = await app.inject('/')
  const page = pageOf(response)
  const post = (payload, headers) => app.inject({ method: 'POST', url: page.one('form').attrs.action, cookies: { _csrf: response.cookies[0].value }, payload, headers })
  t.equal((await post(encode(submission(page)), URLENCODED)).body, 'Deleted 7')
  t.equal((await post(undefined, { 'x-csrf-token': page.one('meta').attrs.content })).body, 'Deleted 7')
})

t.test('GOV.UK', async t => {
  const { app } = await projectWithLibraries(t, filesOf('docs/govuk.md')).load('app.js')
  const post = await visit(t, app, '/')

  const failed = pageOf(await post([]))
  t.equal(failed.one('title').text, 'Error: Your details – Apply for a permit – GOV.UK')
  t.match(failed.body, 'Select how we should contact you')

  const checked = pageOf(await post([['born.day', '27'], ['born.month', '3'], ['born.year', '2007'], ['contact', 'post']]))
  t.strictSame(checked.all('dd').map(({ text }) => text.trim()), ['27 Mar 2007', 'By post'])

  const done = pageOf({ body: await app.view('done', { reference: '<1>', name: 'Ann' }) })
  t.strictSame([done.one('h1').text.trim(), done.one('b').text, done.one('dd').text.trim()], ['Application complete', '<1>', 'Ann'])
  t.match(done.one('a').attrs, { href: '/', class: /govuk-!-margin-top-4.*govuk-button--start|govuk-button--start.*govuk-!-margin-top-4/, 'data-step': '1' })
  t.strictSame(await app.tagHelpers.check(), [])
})
