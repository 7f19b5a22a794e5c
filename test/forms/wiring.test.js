// The plugin among others: the order of hooks, contexts, and routes that it never saw.
import { execFileSync } from 'node:child_process'
import forms, { defineForm } from 'fastify-tag-helpers/forms'
import navigation from 'fastify-tag-helpers/navigation'
import t from 'tap'
import { appWith, failure } from '../support/app.js'
import { encode, object, pageOf, submission, URLENCODED, WHOLE_FORM } from './support.js'

const schema = object({ a: { type: 'string' } })
const form = defineForm(schema)
const FILES = { 'page.njk': WHOLE_FORM }
const show = (request, reply) => reply.viewAsync('page', { form: form.from() })

t.test('no code of a form runs for a user whom `allow` or a hook refuses', async t => {
  for (const plugins of [[[forms, { csrf: false }], [navigation]], [[navigation], [forms, { csrf: false }]]]) {
    const app = await appWith(t)
    for (const plugin of plugins) await app.register(...plugin)
    const calls = []
    const note = (name, answer) => () => calls.push(name) && answer
    app.addHook('onRoute', route => { route.preHandler = [route.preHandler ?? [], async () => { calls.push('sign in') }].flat() })
    const watched = defineForm(schema, { fields: { a: { access: note('access', 'edit') } }, load: note('load'), validate: note('validate') })
    app.post('/:may', { config: { form: watched, nav: { id: 'save', allow: (request, { may }) => may === 'yes' } } }, async request => request.form.valid)
    const post = async url => [(await app.inject({ method: 'POST', url, payload: { a: 'x' } })).statusCode, ...calls.splice(0)]
    t.strictSame(await post('/no'), [403, 'sign in'])
    t.strictSame(await post('/yes'), [200, 'sign in', 'access', 'load', 'validate'])
  }
})

t.test('a route that the plugin never saw stops start-up', async t => {
  for (const register of [app => { app.register(forms) }, app => app.register(async inner => { await inner.register(forms) })]) {
    const app = await appWith(t)
    await register(app)
    app.post('/save', { config: { form } }, async () => 'saved with no check')
    t.match(await failure(app.ready()), { code: 'FST_TH_REGISTRATION', message: /^POST \/save .*await app.register/ })
  }
})

t.test('or is refused when asked for, in an app that is older than the import', async t => {
  const script = `
    const app = (await import('fastify')).default()
    const { default: forms, defineForm } = await import('fastify-tag-helpers/forms')
    await app.register(import('fastify-tag-helpers'), { root: ${JSON.stringify(t.testdir())} })
    app.register(forms)
    app.post('/', { config: { form: defineForm(${JSON.stringify(schema)}) } }, async () => 'saved with no check')
    console.log((await app.inject({ method: 'POST', url: '/' })).body)
    await app.close()`
  const output = execFileSync(process.execPath, ['--input-type=module', '-e', script], { cwd: new URL('../..', import.meta.url), encoding: 'utf8' })
  t.match(JSON.parse(output), { statusCode: 500, code: 'FST_TH_REGISTRATION' })
})

t.test('a page outside the plugin\'s context is told why its form has no token', async t => {
  const app = await appWith(t, FILES)
  await app.register(async inner => { await inner.register(forms) })
  app.get('/', show)
  t.match((await app.inject('/')).json(), { code: 'FST_TH_REGISTRATION', message: /outside the context/ })
})

t.test('`csrf.field` alone renames the token', async t => {
  const app = await appWith(t, FILES)
  await app.register(forms, { csrf: { field: 'token' } })
  app.get('/', show)
  app.post('/', { config: { form } }, async request => request.form.valid)
  const response = await app.inject('/')
  const page = pageOf(response)
  const cookies = { _csrf: response.cookies[0].value }
  const post = async (body, headers) => (await app.inject({ method: 'POST', url: '/', payload: encode(body), cookies, headers: { ...URLENCODED, ...headers } })).statusCode
  t.equal(await post(submission(page)), 200)
  t.equal(await post({ a: 'x' }, { 'x-csrf-token': page.control('token').attrs.value }), 200)
  t.equal(await post({ token: 'wrong' }), 403)
  t.equal(await post({}), 403)
})

t.test('an element\'s other helpers run wherever they are written', async t => {
  const app = await appWith(t, { 'page.njk': '<form th-form="{{ form }}" th-route="save"><input type="checkbox" th-for="a" th-mine><select th-for="a" th-mine></select></form>' })
  await app.register(forms)
  await app.register(navigation)
  app.tagHelpers.add('[th-mine]', ({ attrs }) => attrs.without('th-mine').merge({ class: 'mine' }))
  const locked = defineForm(object({ a: { type: 'boolean', readOnly: true } }))
  app.post('/save', { config: { nav: { id: 'save' } } }, async () => '')
  app.get('/', (request, reply) => reply.viewAsync('page', { form: locked.from({ a: true }) }))
  const page = pageOf(await app.inject('/'))
  t.strictSame([page.one('form').attrs.action, page.all('*', { class: 'mine', name: 'a' }).length], ['/save', 2])
})

t.test('the checker finds a beginner\'s slips in the tags', async t => {
  const slips = {
    '<form th-form="form"></form>': /only text/,
    '<display form="form" />': /only text/,
    '<editor for="a" template="textaera" />': /editors\/textaera.*editors\/textarea/s,
    '<nav th-menu template="menus/gone"></nav>': /menus\/gone/,
    '<a th-route="one" th-params="{ id: row.id }"></a>': /th-params="\{\{ \{ id: 3 \} \}\}"/,
    '<a th-route="one" th-param="{{ { id: 1 } }}"></a>': /`th-param`.*`th-params`/s
  }
  const right = '<form th-form="{{ form }}"><editor template="radios" /><display template="mine" /><editor template="{{ name }}" /></form>' +
    '<nav th-menu template="displays/mine"></nav><a th-route="one" th-params="{{ { id: 1 } }}"></a>'
  const files = Object.fromEntries(Object.keys(slips).map((source, index) => [`slip${index}.njk`, source]))
  const app = await appWith(t, { ...files, 'right.njk': right, 'displays/mine.njk': '' })
  await app.register(forms)
  await app.register(navigation)
  app.get('/:id', { config: { nav: { id: 'one' } } }, (request, reply) => reply.viewAsync(`slip${request.params.id}`))
  const problems = await app.tagHelpers.check()
  t.strictSame(problems.map(({ template }) => template), Object.keys(files))
  for (const [index, message] of Object.values(slips).entries()) t.match(problems[index].message, message)
  for (const index of [0, 4, 5]) t.match((await app.inject(`/${index}`)).json().message, Object.values(slips)[index], 'and so does a render')
})
