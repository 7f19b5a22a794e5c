// Unions, conditions, refinements and references in JSON Schema.
import forms, { defineForm } from 'fastify-tag-helpers/forms'
import t from 'tap'
import Type from 'typebox'
import { appWith, failure } from '../support/app.js'
import { formsApp, formWith, lines, object, submission } from './support.js'

const text = { type: 'string' }
const box = { type: 'boolean' }
const closed = { additionalProperties: false }

t.test('a refinement runs wherever it stands', async t => {
  const even = Type.Refine(Type.Integer(), value => value % 2 === 0, () => 'Must be even')
  const ordered = Type.Refine(
    Type.Object({ kind: Type.Literal('range'), from: Type.Integer(), to: Type.Integer() }, closed),
    ({ from, to }) => from.toFixed() && from <= to,
    () => 'Out of order'
  )
  const { post } = await formWith(t, Type.Object({
    tagged: Type.Optional(Type.Union([ordered, Type.Object({ kind: Type.Literal('one'), n: even, on: Type.Boolean() })])),
    plain: Type.Optional(Type.Union([even, Type.Literal(7)])),
    rows: Type.Optional(Type.Array(Type.Union([Type.Object({ a: even }), Type.Object({ b: Type.String() })]))),
    map: Type.Optional(Type.Record(Type.String(), even)),
    conditional: Type.Optional({ type: 'integer', if: { minimum: 10 }, then: even })
  }))

  const cases = {
    'tagged.kind=one&tagged.n=3': ['tagged.n: Must be even'],
    'tagged.kind=range&tagged.from=3&tagged.to=1': ['tagged: Out of order'],
    'tagged.kind=range&tagged.to=1': ['tagged.from: From is required'],
    'plain=3': ['plain: Must be even'],
    'rows[0].a=2&rows[1].a=3': ['rows[1].a: Must be even'],
    'map={"x":3}': ['map: Must be even'],
    'conditional=11': ['conditional: Must be even'],
    'tagged.kind=one&tagged.n=2&plain=7&rows[0].a=3&rows[0].b=x&conditional=9': []
  }
  for (const [body, expected] of Object.entries(cases)) t.strictSame(lines(await post(body)), expected, body)
})

t.test('an unticked box does not count against a branch that has no such field', async t => {
  const vehicle = await formWith(t, object({ kind: { enum: ['car', 'bike'] }, electric: box }, ['kind'], {
    if: { properties: { kind: { const: 'car' } } },
    else: { properties: { electric: false } }
  }))
  t.strictSame(await vehicle.post('kind=bike'), { valid: true, data: { kind: 'bike' }, errors: [] })
  t.strictSame((await vehicle.post('kind=car')).data, { kind: 'car', electric: false })
  t.strictSame(lines(await vehicle.post('kind=bike&electric=on')), ['electric: Electric is not valid'])

  const way = { anyOf: [object({ mail: text, html: box }, ['mail'], closed), object({ phone: text, sms: box }, ['phone', 'sms'], closed)] }
  const { post } = await formWith(t, object({ ways: { type: 'array', items: way } }))
  t.strictSame(await post('ways[0].phone=1&ways[1].mail=a'), {
    valid: true, data: { ways: [{ phone: '1', sms: false }, { mail: 'a', html: false }] }, errors: []
  })
  t.equal((await post('ways[0].phone=1&ways[0].html=on')).valid, false)
})

t.test('a name with two types is read by the branch that the tag picks', async t => {
  const branch = (kind, value) => object({ value, inner: object({ value }), kind: { const: kind } }, ['kind', 'value'])
  const union = { oneOf: [branch('text', text), branch('number', { type: 'number' }), branch('day', { type: 'string', format: 'date' })] }
  const { post, show } = await formWith(t, union, { plugin: { locale: 'de' } })

  t.strictSame((await post('kind=text&value=12&inner.value=true')).data, { value: '12', inner: { value: 'true' }, kind: 'text' })
  t.strictSame((await post('kind=number&value=1,5&inner.value=2')).data, { value: 1.5, inner: { value: 2 }, kind: 'number' })
  t.equal((await post('kind=day&value=3.4.2024')).data.value, '2024-04-03')
  t.strictSame(lines(await post('kind=number&value=x')), ['value: Value must be a number'])
  t.equal((await post(submission(await show({ kind: 'number', value: 1.234 })))).data.value, 1.234)

  const conditional = await formWith(t, object({ counted: box, value: { type: ['string', 'number'] } }, [], {
    if: { properties: { counted: { const: true } } },
    then: { properties: { value: { type: 'number' } } },
    else: { properties: { value: text } }
  }))
  t.strictSame([(await conditional.post('value=1')).data.value, (await conditional.post('counted=on&value=1')).data.value], ['1', 1])
})

t.test('references are resolved as Ajv does', async t => {
  const { post } = await formWith(t, object({
    a: { anyOf: [{ type: 'integer', minimum: 5 }, { type: 'null' }] },
    b: { $ref: '#/properties/a/anyOf/0' },
    c: { $id: 'https://example.com/c/inner', ...object({ n: { $ref: '#/$defs/n' }, m: { $ref: 'other' } }), $defs: { n: { type: 'integer' } } }
  }, [], { $defs: { n: text, other: { $id: 'https://example.com/c/other', type: 'number' } } }))

  t.strictSame((await post('b=6&c.n=1&c.m=2')).data, { b: 6, c: { n: 1, m: 2 } })
  t.strictSame(lines(await post('b=4')), ['b: B must be 5 or more'])
})

t.test('a reference to a schema of the app', async t => {
  const form = defineForm(object({ home: { $ref: 'address#' }, zip: { $ref: 'address#/properties/zip' } }), { fields: { 'home.zip': { template: 'hidden' } } })
  t.throws(() => form.from(), { code: 'FST_TH_FORM_DEFINITION', message: /"address#".*app.addSchema/ })

  const app = await formsApp(t)
  app.post('/', { config: { form } }, async request => request.form)
  app.addSchema({ $id: 'address', ...object({ zip: { $ref: '#/definitions/zip' } }), definitions: { zip: { type: 'integer', maximum: 9 } } })
  t.strictSame((await app.inject({ method: 'POST', url: '/', payload: { home: { zip: '1' }, zip: 10 } })).json(), {
    valid: false, data: { home: { zip: 1 }, zip: 10 }, errors: [{ field: 'zip', message: 'Zip must be 9 or less' }]
  })

  const lacking = await formsApp(t)
  lacking.post('/', { config: { form: defineForm(object({ a: { $ref: 'https://example.com/other' } })) } }, async () => '')
  t.match(await failure(lacking.ready()), { code: 'FST_TH_FORM_DEFINITION', message: /refers to "https:\/\/example.com\/other", which is not in it/ })
})

t.test('a format that nothing checks is logged at start-up', async t => {
  const logged = []
  const app = await appWith(t, {}, {}, { logger: { level: 'warn', stream: { write: line => logged.push(JSON.parse(line).msg) } } })
  await app.register(forms)
  const formats = Object.fromEntries(['emial', 'email', 'tel', 'idn-email', 'password'].map(format => [format, { type: 'string', format }]))
  app.post('/save', { config: { form: defineForm(object(formats)) } }, async () => '')

  await app.ready()
  t.match(logged, { length: 1, 0: /"emial" of the form of \/save has the unknown format "emial"/ })
})
