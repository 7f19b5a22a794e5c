// Validation: the schema's keywords, required-if, comparisons, the app's own checks, and messages.
import { html } from 'fastify-tag-helpers'
import t from 'tap'
import Type from 'typebox'
import { formWith, lines, object, URLENCODED } from './support.js'

const text = { type: 'string' }
const number = { type: 'number' }
const date = { type: 'string', format: 'date' }

t.test('all errors come, in the order of the fields', async t => {
  const { post } = await formWith(t, object({
    code: { type: 'string', minLength: 3, pattern: '^\\d+$' },
    size: { type: 'number', exclusiveMinimum: 0, maximum: 9.5 },
    rows: { type: 'array', maxItems: 1, uniqueItems: true, items: object({ a: text, b: text }, ['b']) },
    homeURL: text,
    last_name2: text
  }, ['last_name2', 'homeURL']))
  t.strictSame(lines(await post('rows[0].a=x&rows[1].a=x&size=10&code=a')), [
    'code: Code must be at least 3 characters', 'code: Code is not in the right format', 'size: Size must be 9.5 or less',
    'rows: Rows must have at most 1', 'rows: Rows must not have the same entry twice', 'rows[0].b: B is required', 'rows[1].b: B is required',
    'homeURL: Home URL is required', 'last_name2: Last name 2 is required'
  ])
})

t.test('requiredIf', async t => {
  const { post } = await formWith(t, object({
    retired: { type: 'boolean' }, kind: { enum: ['a', 'b', 'c'] }, phone: text, n: number,
    age: number, vat: text, prefix: text, reason: text, agree: { type: 'boolean' }, address: object({ street: text, floor: text }, ['street']),
    rows: { type: 'array', items: object({ phone: text, ext: text, note: text }) }
  }), { form: { fields: {
    age: { requiredIf: { retired: true } },
    vat: { requiredIf: { kind: ['a', 'b'], retired: false } },
    prefix: { requiredIf: 'phone' },
    reason: { requiredIf: data => data.n > 5 },
    agree: { requiredIf: { n: 0 } },
    address: { requiredIf: { n: 1 } },
    'rows[].ext': { requiredIf: 'phone' },
    'rows[].note': { requiredIf: { kind: 'c' } }
  } } })
  t.strictSame(lines(await post('')), [])
  t.strictSame(lines(await post('retired=on&kind=a')), ['age: Age is required'])
  t.strictSame(lines(await post('retired=on&age=0')), [], 'zero is an answer')
  t.strictSame(lines(await post('kind=b&phone=1&n=6')), ['vat: Vat is required', 'prefix: Prefix is required', 'reason: Reason is required'])
  t.strictSame(lines(await post('n=0')), ['agree: Agree must be ticked'])
  t.strictSame(lines(await post('n=1')), ['address.street: Street is required'])
  t.strictSame(lines(await post('kind=c&rows[0].phone=1&rows[0].note=x&rows[1].ext=2')), ['rows[0].ext: Ext is required', 'rows[1].note: Note is required'])
})

t.test('comparisons', async t => {
  const passes = { above: [3], atLeast: [2, 3], below: [1], atMost: [1, 2], equals: [2], differs: [1, 3] }
  for (const [rule, wanted] of Object.entries(passes)) {
    const { post } = await formWith(t, object({ a: number, b: number }), { form: { fields: { b: { compare: { [rule]: 'a' } } } } })
    const got = []
    for (const b of [1, 2, 3]) if ((await post({ a: 2, b })).valid) got.push(b)
    t.strictSame(got, wanted, rule)
  }
  const stamp = { type: 'string', format: 'date-time' }
  const { post } = await formWith(t, object({ start: date, end: date, from: stamp, to: stamp, password: text, again: text }), {
    form: { fields: { end: { compare: { atLeast: 'start' } }, to: { compare: { above: 'from' } }, again: { compare: { equals: 'password' } } } }
  })
  t.strictSame(lines(await post('start=2024-03-02&end=2024-03-01')), ['end: End must not be before Start'])
  t.strictSame(lines(await post('end=2024-03-01')), [], 'with one side missing there is nothing to compare')
  t.match(lines(await post('start=x&end=2024-03-01')), { length: 1, 0: /^start/ })
  t.strictSame(lines(await post({ from: '2024-03-01T10:00+02:00', to: '2024-03-01T09:00Z' })), [], 'instants, not text')
  t.strictSame(lines(await post('password=secret')), ['again: Again must match Password'])
})

t.test('if/then, dependent fields and unions', async t => {
  const { post } = await formWith(t, object({ country: text, zip: text, card: text, cvc: text, email: text, phone: text }, ['country'], {
    if: { properties: { country: { const: 'US' } }, required: ['country'] },
    then: { properties: { zip: { pattern: '^\\d{5}$' }, plus4: { type: 'integer', maximum: 9999 } }, required: ['zip'] },
    dependentRequired: { card: ['cvc'] },
    anyOf: [{ required: ['email'] }, { required: ['phone'] }]
  }))
  t.strictSame(lines(await post('country=US&card=1')), [': Fill in at least one of: Email, Phone', 'zip: Zip is required', 'cvc: Cvc is required'])
  t.strictSame(lines(await post('country=US&phone=1&zip=A&plus4=10000')), ['zip: Zip is not in the right format', 'plus4: Plus 4 must be 9999 or less'])
  t.strictSame(await post('country=NL&phone=1&zip=A'), { valid: true, data: { country: 'NL', zip: 'A', phone: '1' }, errors: [] })
})

t.test('a union with no tag gives one message, and not one for each branch', async t => {
  const { post } = await formWith(t, object({ n: { anyOf: [{ type: 'number', maximum: 1 }, { type: 'number', minimum: 9 }] } }))
  t.strictSame([lines(await post('n=5')), (await post('n=9')).data], [['n: N is not valid'], { n: 9 }])
})

t.test('local references, a schema that contains itself, and draft 2020-12', async t => {
  const { post } = await formWith(t, {
    $schema: 'https://json-schema.org/draft/2020-12/schema',
    $id: 'https://example.com/tree',
    ...object({
      home: { $ref: '#/$defs/address', title: 'Where you live' }, work: { $ref: '#/definitions/a~1b' }, age: { $ref: '#age' },
      point: { type: 'array', prefixItems: [number, number] }, children: { type: 'array', items: { $ref: '#' } }, boss: { $ref: '#' }
    }),
    $defs: { address: object({ zip: { type: 'integer' }, city: text }, ['city']), age: { $anchor: 'age', type: 'integer' } },
    definitions: { 'a/b': { allOf: [{ $ref: '#/$defs/address' }, object({ desk: number })] } }
  })
  t.strictSame((await post('home.city=A&home.zip=1&work.city=B&work.desk=2&children[0].children[0].age=3&boss.boss.age=4')).data,
    { home: { zip: 1, city: 'A' }, work: { city: 'B', desk: 2 }, children: [{ children: [{ age: 3 }] }], boss: { boss: { age: 4 } } })
  t.strictSame(lines(await post('point=["a"]&children[0].home.zip=1')), ['point: Point is not valid', 'children[0].home.city: City is required'])
})

t.test('TypeBox schemas as they are', async t => {
  const Node = Type.Cyclic({ Node: Type.Object({ name: Type.String(), kids: Type.Array(Type.Ref('Node')) }) }, 'Node')
  const strict = { additionalProperties: false }
  const { post } = await formWith(t, Type.Object({
    size: Type.Union([Type.Literal('s'), Type.Literal('m')]),
    level: Type.Optional(Type.Enum([1, 2])),
    age: Type.Union([Type.Integer({ minimum: 1 }), Type.Null()]),
    code: Type.Optional(Type.String({ pattern: /^[a-z]+$/i })),
    even: Type.Optional(Type.Refine(Type.Integer(), value => value % 2 === 0, value => `${value} is odd`)),
    both: Type.Optional(Type.Intersect([Type.Object({ x: Type.Number() }), Type.Object({ y: Type.Number() })])),
    pay: Type.Optional(Type.Union([
      Type.Object({ by: Type.Literal('card'), number: Type.String({ minLength: 4 }), keep: Type.Boolean() }, strict),
      Type.Object({ by: Type.Literal('bank'), iban: Type.String() }, strict)
    ])),
    tree: Type.Optional(Node),
    other: Type.Optional(Node)
  }))
  t.strictSame(await post('size=m&level=2&code=aB&even=4&both.x=1&both.y=2&pay.by=bank&pay.iban=X&pay.number=1&other.name=a&other.kids[0].name=b'), {
    valid: true,
    data: { size: 'm', level: 2, age: null, code: 'aB', even: 4, both: { x: 1, y: 2 }, pay: { by: 'bank', iban: 'X' }, other: { name: 'a', kids: [{ name: 'b', kids: [] }] } },
    errors: []
  })
  t.strictSame(lines(await post('size=x&age=0&code=1&even=3&both.x=1&pay.by=card&pay.number=1')), [
    'size: Size must be one of the choices', 'age: Age must be 1 or more', 'code: Code is not in the right format', 'even: 3 is odd',
    'both.y: Y is required', 'pay.number: Number must be at least 4 characters'
  ])
  t.strictSame(lines(await post('size=s&pay.by=bank')), ['pay.iban: Iban is required'])
})

t.test('validate runs on data that has passed, and addError adds', async t => {
  const seen = []
  const { app, form, post } = await formWith(t, object({ name: text, tags: { type: 'array', items: text }, age: number }, ['name']), { form: {
    async validate (data, request) {
      seen.push([data, request.url])
      if (data.name === 'odd') return 'no list'
      if (data.name === 'ann') return [{ field: 'age', message: html`<b>Old</b>` }, { field: 'name', message: 'Taken {label}' }, { field: '', message: 'No' }]
    }
  } })
  app.post('/add', { config: { form } }, async request => {
    const before = form.of(request).valid
    for (const field of request.query.field.split(',')) request.form.addError(field, 'Wrong')
    return { before, ...request.form.toJSON() }
  })
  t.strictSame(lines(await post('')), ['name: Name is required'])
  t.strictSame(lines(await post('name=ann')), [': No', 'name: Taken {label}', 'age: <b>Old</b>'])
  t.strictSame(seen, [[{ name: 'ann' }, '/bind']])
  t.match(await post('name=odd'), { code: 'FST_TH_FORM_DEFINITION' })
  const add = async field => (await app.inject({ method: 'POST', url: '/add', query: { field }, payload: 'name=bo', headers: URLENCODED })).json()
  const added = await add('age,tags[3],name')
  t.match(added, { before: true, valid: false })
  t.strictSame(lines(added), ['name: Wrong', 'tags[3]: Wrong', 'age: Wrong'])
  t.match(await add('nmae'), { code: 'FST_TH_UNKNOWN_FIELD', message: /did you mean `name`/ })
  t.throws(() => form.from().addError('name'), { code: 'FST_TH_ARGUMENT' })
})

t.test('messages of the field, the form and the app, translated', async t => {
  const german = { 'Fill in {label}': '{label} fehlt', Name: 'Der Name', 'Too small: {limit}, {unknown}': 'Mindestens {limit}, {unknown}' }
  const { post } = await formWith(t, object({ name: text, city: { type: 'string', title: 'A <$&> {limit}' }, n: { type: 'number', minimum: 1.5 } }, ['name', 'city']), {
    plugin: {
      messages: { required: 'Fill in {label}', minimum: 'unused' },
      locale: request => request.headers['accept-language'],
      translate: (words, request) => request.headers['accept-language'] === 'de' ? german[words] : words
    },
    form: { messages: { minimum: 'Too small: {limit}, {unknown}' }, fields: { city: { messages: { required: html`<i>{label}</i>!` } } } }
  })
  t.strictSame(lines(await post('n=1')), ['name: Fill in Name', 'city: <i>A &#60;$&#38;&#62; {limit}</i>!', 'n: Too small: 1.5, {unknown}'])
  t.match(lines(await post('n=1', { 'accept-language': 'de' })), ['name: Der Name fehlt', /^city/, 'n: Mindestens 1,5, {unknown}'])
})
