// Schemas of Zod, Valibot and ArkType.
import { toStandardJsonSchema } from '@valibot/to-json-schema'
import { type } from 'arktype'
import { defineForm } from 'fastify-tag-helpers/forms'
import t from 'tap'
import * as v from 'valibot'
import { z } from 'zod'
import { formsApp, formWith, lines, multipart, PNG, submission } from './support.js'

const isFree = name => name !== 'admin'

const SCHEMAS = {
  zod: z.object({
    name: z.string().trim().max(5).refine(async name => isFree(name), 'That name is taken'),
    code: z.string().min(2, 'Too short').optional(),
    email: z.email().optional(),
    price: z.number().positive(),
    born: z.date().min(new Date('1900-01-01')).optional(),
    tags: z.array(z.object({ tag: z.string().transform(tag => tag.length) })).optional(),
    photo: z.file().optional()
  }),
  valibot: toStandardJsonSchema(v.object({
    name: v.pipe(v.string(), v.trim(), v.maxLength(5), v.check(isFree, 'That name is taken')),
    code: v.optional(v.pipe(v.string(), v.minLength(2, 'Too short'))),
    email: v.optional(v.pipe(v.string(), v.email())),
    price: v.pipe(v.number(), v.gtValue(0)),
    born: v.optional(v.pipe(v.date(), v.minValue(new Date('1900-01-01')))),
    tags: v.optional(v.array(v.object({ tag: v.pipe(v.string(), v.transform(tag => tag.length)) }))),
    photo: v.optional(v.file())
  })),
  arktype: type({
    name: type('string <= 5').pipe(name => name.trim()).narrow((name, context) => isFree(name) || context.reject({ message: 'That name is taken' })),
    'code?': type('string >= 2').configure({ message: 'Too short' }),
    'email?': 'string.email',
    price: 'number > 0',
    'born?': type('Date').atOrAfter(new Date('1900-01-01')),
    'tags?': type({ tag: type('string').pipe(tag => tag.length) }).array(),
    'photo?': 'File'
  })
}

for (const [library, schema] of Object.entries(SCHEMAS)) {
  t.test(library, async t => {
    let seen
    const { app, post, show } = await formWith(t, schema, { form: { validate: data => { seen = data } } })

    t.equal((await post('name=+Bo+&price=1,5&born=2001-02-03&tags[4].tag=four')).valid, true)
    t.strictSame(seen, { name: 'Bo', price: 1.5, born: new Date('2001-02-03'), tags: [{ tag: 4 }] })

    const wrong = {
      'name=': 'name: Name is required',
      'name=admin': 'name: That name is taken',
      'name=too long': 'name: Name must be at most 5 characters',
      'code=x': 'code: Too short',
      'email=x': 'email: Email must be an email address, such as name@example.com',
      'price=x': 'price: Price must be a number',
      'price=0': 'price: Price must be more than 0',
      'born=1800-01-01': 'born: Born must be 1900-01-01 or later'
    }
    for (const [change, line] of Object.entries(wrong)) {
      t.strictSame(lines(await post({ name: 'Bo', price: '1', ...Object.fromEntries([change.split('=')]) })), [line], change)
    }

    const page = await show({ name: 'Bo', price: 2, born: new Date('2001-02-03') })
    t.match([page.control('born').attrs, page.control('photo').attrs], [{ type: 'date', value: '2001-02-03' }, { type: 'file' }])

    await app.inject({ url: '/bind', ...multipart([...submission(page).filter(([name]) => name !== 'photo'), ['photo', PNG, 'a.png']]) })
    t.match([seen.photo instanceof File, seen.photo?.type, seen.price], [true, 'image/png', 2])
  })
}

t.test('a schema that cannot be used says what to do', async t => {
  t.throws(() => defineForm(v.object({ a: v.string() })), { code: 'FST_TH_FORM_DEFINITION', message: /toStandardJsonSchema/ })
  t.throws(() => defineForm(z.object({ a: z.set(z.string()) })), { message: /z.array/ })
  t.throws(() => defineForm(z.string()), { message: /that of an object/ })
  t.throws(() => defineForm(type({ a: 'string', b: 'string' }), { fields: { b: { onlyIf: 'a' } } }), { message: /optional.*requiredIf/ })
})

t.test('coercion never makes up a value', async t => {
  const { post } = await formWith(t, z.object({ n: z.coerce.number(), m: z.coerce.number().optional(), on: z.coerce.boolean(), s: z.coerce.string() }))
  t.strictSame(lines(await post('n=&s=')), ['n: N is required', 's: S is required'])
  t.strictSame((await post('n=0&m=&on=false&s=x')).data, { n: 0, on: false, s: 'x' })
})

t.test('the verdict is the library\'s, and the words are the author\'s', async t => {
  const { post } = await formWith(t, z.object({
    code: z.string().regex(/^[a-z]+$/i).optional(),
    upper: z.string().toUpperCase().regex(/^[A-Z]+$/).optional(),
    name: z.string().min(1, 'Enter your name'),
    age: z.int('Enter a whole number').optional(),
    count: z.string().transform(Number).pipe(z.number().min(3)).optional(),
    at: z.iso.time().optional(),
    role: z.string().default('guest'),
    again: z.string().optional()
  }).refine(({ name, again = name }) => name === again, { path: ['again'], error: issue => `Not ${issue.input.name}` }))

  t.strictSame((await post('code=ABC&upper=abc&name=a&at=10:00')).data, { code: 'ABC', upper: 'ABC', name: 'a', at: '10:00:00', role: 'guest' })
  t.strictSame(lines(await post('code=1&age=x&count=2')), [
    'code: Code is not in the right format', 'name: Enter your name', 'age: Enter a whole number', 'count: Count must be 3 or more'
  ])
  t.strictSame(lines(await post('name={label}&again=b')), ['again: Not {label}'])

  const times = await formWith(t, toStandardJsonSchema(v.object({ at: v.pipe(v.string(), v.isoDateTime()) })))
  t.strictSame((await times.post('at=2024-03-01T10:00')).data, { at: '2024-03-01T10:00' })
})

t.test('a list with every box unticked does not take its default', async t => {
  const { post } = await formWith(t, z.object({ days: z.array(z.enum(['mon', 'tue'])).default(['mon']) }))
  t.strictSame((await post('')).data, { days: [] })
})

t.test('a union of Zod', async t => {
  const { post } = await formWith(t, z.discriminatedUnion('kind', [
    z.strictObject({ kind: z.literal('note'), value: z.string() }),
    z.strictObject({ kind: z.literal('due'), value: z.date(), urgent: z.boolean() }),
    z.strictObject({ kind: z.literal('open'), until: z.date().nullable(), tags: z.array(z.string()), mail: z.email().optional().or(z.literal('')) })
  ]))
  t.strictSame((await post('kind=note&value=2024-03-01')).data, { kind: 'note', value: '2024-03-01' })
  t.strictSame((await post('kind=due&value=2024-03-01')).data, { kind: 'due', value: '2024-03-01T00:00:00.000Z', urgent: false })
  t.strictSame((await post('kind=open')).data, { kind: 'open', until: null, tags: [] })
  t.strictSame(lines(await post('kind=open&mail=x')), ['mail: Mail must be an email address, such as name@example.com'])
  t.strictSame(lines(await post('value=x')), ['kind: Kind is required'])
})

t.test('a required field of Zod may be left out by `onlyIf` and `access`', async t => {
  const schema = z.object({
    by: z.enum(['mail', 'phone']),
    rows: z.array(z.object({ phone: z.string().min(3) })),
    salary: z.number().min(10),
    bonus: z.number()
  }).refine(({ salary = 0, bonus }) => bonus <= salary, 'The bonus is too high')
  let salary = 100
  const { post } = await formWith(t, schema, {
    form: { fields: { 'rows[].phone': { onlyIf: { by: 'phone' } }, salary: { access: 'read' } }, load: () => ({ salary }) }
  })

  t.strictSame(await post('by=mail&rows[0].phone=1&salary=1&bonus=50'), { valid: true, data: { by: 'mail', rows: [{}], bonus: 50 }, errors: [] })
  t.strictSame(lines(await post('by=phone&_keep=rows[0]&bonus=1')), ['rows[0].phone: Phone is required'])
  t.strictSame(lines(await post('by=mail&salary=999&bonus=101')), [': The bonus is too high'])
  salary = 1
  t.equal((await post('by=mail&bonus=0')).valid, true, 'a saved value is not checked')
})

t.test('an async refinement runs once, and its failure fails only the request', async t => {
  let calls = 0
  const app = await formsApp(t)
  const form = defineForm(z.object({ a: z.string().refine(async () => { throw new Error(`No database ${++calls}`) }) }))
  app.post('/', { config: { form } }, async () => 'saved')
  t.match((await app.inject({ method: 'POST', url: '/', payload: { a: 'x' } })).json(), { statusCode: 500, message: 'No database 1' })
})

t.test('JSON Schema that Zod has exported is still JSON Schema', async t => {
  const { post } = await formWith(t, z.toJSONSchema(z.object({ a: z.string().refine(() => false) })))
  t.equal((await post('a=x')).valid, true)
})
