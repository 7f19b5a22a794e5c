// `options`, `onlyIf`, dates in parts, ids, and CSRF outside a form.
import cookie from '@fastify/cookie'
import forms, { defineForm } from 'fastify-tag-helpers/forms'
import t from 'tap'
import { appWith, failure } from '../support/app.js'
import { encode, formsApp, formWith, lines, object, pageOf, submission, URLENCODED } from './support.js'

const text = { type: 'string' }
const date = { type: 'string', format: 'date' }

t.test('options', async t => {
  let asked = 0
  async function options (request) {
    asked++
    return request.headers.shop === 'closed' ? [] : [{ value: 1, label: '<Tea>' }, { value: 2, label: 'Coffee' }]
  }
  const { post, json, fail, show } = await formWith(t, object({ main: { type: 'integer' }, all: { type: 'array', items: { type: 'integer' } }, size: text }), {
    form: { fields: { main: { options }, all: { options }, size: { options: { s: 'Small' } } } },
    page: '<form th-form="{{ form }}"><editor /><display /></form>'
  })

  t.strictSame(await post('main=2&all=1&all=2&size=s'), { valid: true, data: { main: 2, all: [1, 2], size: 's' }, errors: [] })
  t.strictSame(lines(await post('main=x&all=3&size=Small')), ['main', 'all[0]', 'size'].map(name => {
    return `${name}: ${{ main: 'Main', size: 'Size' }[name] ?? 'All'} must be one of the choices`
  }))
  t.strictSame([(await json({ main: 1 })).valid, (await json({ main: 3 })).valid, (await post('main=1', { shop: 'closed' })).valid], [true, false, false])

  asked = 0
  const page = await fail('main=9&all=2')
  t.equal(asked, 1, 'once for the post and its page')
  t.strictSame(page.all('input', { type: 'checkbox' }).map(({ attrs }) => [attrs.value, 'checked' in attrs]), [['1', false], ['2', true]])
  t.strictSame((await show({ main: 1, all: [2], size: 's' })).all('dd').map(({ text }) => text), ['<Tea>', 'Coffee', 'Small'])

  t.throws(() => defineForm(object({ a: text }), { fields: { a: { options: [{ id: 1 }] } } }), { code: 'FST_TH_FORM_DEFINITION', message: /value, label/ })
  const broken = await formWith(t, object({ a: text }), { form: { fields: { a: { options: async () => { throw new Error('No database') } } } } })
  t.match(await broken.post('a=1'), { statusCode: 500, message: 'No database' })
})

t.test('onlyIf', async t => {
  const { post, show } = await formWith(t, object({
    extension: { type: 'integer' },
    by: { enum: ['mail', 'phone'] },
    phone: { type: 'string', minLength: 3 },
    address: object({ street: text }, ['street']),
    rows: { type: 'array', items: object({ paid: { type: 'boolean' }, sum: { type: 'number' } }, ['sum']) }
  }, ['phone', 'address']), {
    form: { fields: { extension: { onlyIf: 'phone' }, phone: { onlyIf: { by: 'phone' } }, address: { onlyIf: data => data.by === 'mail' }, 'rows[].sum': { onlyIf: 'paid' } } },
    page: '<display form="{{ form }}" for="phone" />'
  })

  t.strictSame(await post('by=mail&phone=1&extension=x&address.street=s&rows[0].sum=x'), {
    valid: true, data: { by: 'mail', address: { street: 's' }, rows: [{ paid: false }] }, errors: []
  })
  t.strictSame(lines(await post('by=phone&address.street=s&rows[0].paid=on')), ['phone: Phone is required', 'rows[0].sum: Sum is required'])
  t.strictSame(lines(await post('by=mail')), ['address.street: Street is required'])
  t.strictSame([(await show({ by: 'mail' })).all('dt').length, (await show({ by: 'phone' })).all('dt').length], [0, 1])
})

t.test('a date in parts', async t => {
  const { post, show, fail } = await formWith(t, object({ born: { ...date, formatMinimum: '1900-01-01' }, died: date }, ['born']), {
    form: { fields: { born: { template: 'date-parts' }, died: { template: 'date-parts', compare: { atLeast: 'born' } } } },
    plugin: { locale: 'fr' }
  })
  const parts = (typed, name = 'born') => typed.split('/').map((value, index) => [`${name}.${['day', 'month', 'year'][index]}`, value])

  for (const typed of ['3/2/2001', ' 03/02/2001', '3rd/Feb/2001', '3/FEVRIER/2001', '٣/٢/٢٠٠١']) t.equal((await post(parts(typed))).data.born, '2001-02-03', typed)
  const wrong = {
    '//': 'is required',
    '/2/2001': 'must include a day',
    '3//': 'must include a month and year',
    '3/2/01': 'must include a year of 4 digits',
    '29/2/2001': 'must be a real date',
    '3/ju/2001': 'must be a real date',
    '3/2/1800': 'must be 1900-01-01 or later'
  }
  for (const [typed, message] of Object.entries(wrong)) t.strictSame(lines(await post(parts(typed))), [`born: Born ${message}`])
  t.strictSame(lines(await post([...parts('3/2/2001'), ...parts('2/2/2001', 'died')])), ['died: Died must not be before Born'])
  t.strictSame((await post(submission(await show({ born: new Date('2001-02-03') })))).data, { born: '2001-02-03' })

  const page = await fail(parts('3//20x'))
  t.strictSame(submission(page).slice(0, 3), parts('3//20x'))
  t.strictSame(page.all('input', { 'aria-invalid': 'true' }).map(({ attrs }) => `#${attrs.id}`), [page.one('a').attrs.href])
  t.equal(page.one('label', { for: page.control('born.month').attrs.id }).text, 'Month')
})

t.test('a form has the same ids after its post', async t => {
  const app = await formsApp(t, {
    'form.njk': '<form th-form="{{ form }}" action="/save" id="{{ id }}"><editor /></form>',
    'twice.njk': '{% include "form.njk" %}{% include "form.njk" %}'
  })
  const form = defineForm(object({ name: text }, ['name']))
  app.get('/:view', (request, reply) => reply.viewAsync(request.params.view, { form: form.from(), id: request.query.id }))
  app.post('/save', { config: { form } }, (request, reply) => {
    return reply.viewAsync('form', { form: request.form.valid ? form.from(request.form.data) : request.form })
  })

  const htmx = { 'hx-request': 'true' }
  const idsIn = page => page.all('input', { name: 'name' }).map(({ attrs }) => attrs.id)
  const idAfter = async body => idsIn(pageOf(await app.inject({ method: 'POST', url: '/save', payload: encode(body), headers: { ...URLENCODED, ...htmx } })))[0]

  const twice = pageOf(await app.inject('/twice'))
  const fragment = pageOf(await app.inject({ url: '/form', headers: htmx }))
  const [first, second, third] = [...idsIn(twice), ...idsIn(fragment)]
  t.equal(new Set([first, second, third]).size, 3)

  t.equal(await idAfter('name='), first)
  t.equal(await idAfter(submission(twice).slice(1)), second)
  t.equal(await idAfter(submission(fragment)), third)
  t.equal(await idAfter({ ...Object.fromEntries(submission(fragment)), name: 'Ann' }), third, 'also with the saved values')
  t.equal(await idAfter({ _thForm: '"><b>' }), first)
  t.strictSame(idsIn(pageOf(await app.inject('/form?id=profile'))), ['profile-name'])
})

t.test('CSRF outside a form, beside cookies that are signed', async t => {
  const app = await appWith(t, {
    'page.njk': `<meta content="{{ csrfToken() }}">
      <form th-csrf action="/delete"></form><form th-csrf method="get"></form><form th-csrf action="https://example.com/"></form>
      <div th-form="{{ form }}" hx-headers='{"a":"b"}'><button hx-delete="/delete"></button></div>`
  })
  await app.register(cookie, { secret: 'a secret that is long enough to sign with', parseOptions: { signed: true } })
  await app.register(forms, { urlencoded: 'forms' })
  app.get('/', (request, reply) => reply.viewAsync('page', { form: defineForm(object({ a: text })).from() }))
  app.post('/delete', { config: { csrf: true } }, async () => 'gone')
  app.post('/api', async () => 'done')

  const response = await app.inject('/')
  const page = pageOf(response)
  const token = page.one('meta').attrs.content
  const cookies = { _csrf: response.cookies[0].value }
  const post = async (url, body) => (await app.inject({ method: 'POST', url, cookies, payload: encode(body), headers: URLENCODED })).statusCode

  t.strictSame(submission(page), [['_csrf', token]])
  t.equal(page.one('form').attrs.method, 'post')
  t.strictSame(JSON.parse(page.one('div').attrs['hx-headers']), { 'x-csrf-token': token, a: 'b' })
  t.strictSame([await post('/delete', submission(page)), await post('/delete', {})], [200, 403])
  t.strictSame([await post('/api', 'a=1'), await post('/missing', 'a=1')], [415, 404])
  t.equal((await app.inject({ method: 'POST', url: '/api', payload: {} })).body, 'done')

  const early = await appWith(t)
  early.post('/delete', { config: { csrf: true } }, async () => 'gone with no check')
  t.match(await failure(early.register(forms).ready()), { code: 'FST_TH_REGISTRATION', message: /config.csrf/ })
})

t.test('an app keeps its own `csrfToken` and `th-csrf`', async t => {
  const files = { 'page.njk': '{{ csrfToken() }} <form th-csrf></form>', 'token.njk': '{{ csrfToken() }}' }
  const app = await formsApp(t, files, { csrf: true })
  app.tagHelpers.addFunction('csrfToken', () => 'mine')
  app.tagHelpers.add('form[th-csrf]', () => 'too')
  await app.ready()
  t.equal(await app.view('page'), 'mine too')

  const withVariable = await formsApp(t, files, { csrf: true })
  await withVariable.ready()
  t.equal(await withVariable.view('token', { csrfToken: () => 'mine' }), 'mine')
})
