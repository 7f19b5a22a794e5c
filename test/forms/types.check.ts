// Compiled, and never run, by definition.test.js.
import { toStandardJsonSchema } from '@valibot/to-json-schema'
import { type } from 'arktype'
import Fastify from 'fastify'
import forms, { defineForm, type DataOf } from 'fastify-tag-helpers/forms'
import Type, { type Static } from 'typebox'
import * as v from 'valibot'
import { z } from 'zod'

type Same<A, B> = 0 extends 1 & A ? false : [A, B, keyof A, keyof B] extends [B, A, keyof B, keyof A] ? true : false
declare function same<A, B> (proof: Same<A, B>): void

const schema = {
  type: 'object',
  required: ['id', 'name', 'salary', 'links', 'size'],
  properties: {
    id: { type: 'integer', readOnly: true },
    name: { type: 'string' },
    salary: { type: 'number' },
    born: { type: ['string', 'null'], format: 'date' },
    size: { oneOf: [{ const: 's', title: 'Small' }, { const: 'l', title: 'Large' }] },
    home: { $ref: '#/$defs/address' },
    links: { type: 'array', items: { type: 'object', required: ['url', 'rank'], properties: { url: { type: 'string' }, rank: { enum: [1, 2] } } } }
  },
  $defs: { address: { type: 'object', required: ['city'], properties: { city: { type: 'string' } } } }
} as const

const profile = defineForm(schema, {
  fields: {
    salary: { access: async request => request.headers.role === 'boss' ? 'edit' : 'read' },
    'links[].rank': { access: 'hide' },
    born: { requiredIf: data => data.name?.startsWith('A') }
  },
  validate: async data => data.name.trim() === 'x' ? [{ field: 'name', message: 'Taken' }] : []
})

same<DataOf<typeof profile>, {
  name: string
  salary?: number
  born?: string | null
  size: 's' | 'l'
  home?: { city: string }
  links: Array<{ url: string, rank?: 1 | 2 }>
}>(true)

export const inline = defineForm({ type: 'object', required: ['a'], properties: { a: { type: 'boolean' }, kids: { type: 'array', items: { $ref: '#' } } } })
interface Tree { a: boolean, kids?: Tree[] }
same<DataOf<typeof inline>, Tree>(true)

export const Box = Type.Object({
  name: Type.String(),
  age: Type.Optional(Type.Integer()),
  size: Type.Union([Type.Literal('s'), Type.Literal('m'), Type.Null()]),
  level: Type.Enum(['a', 'b']),
  rows: Type.Array(Type.Object({ on: Type.Boolean(), note: Type.Optional(Type.String()) })),
  both: Type.Intersect([Type.Object({ x: Type.Number() }), Type.Object({ y: Type.Number() })]),
  pair: Type.Tuple([Type.String(), Type.Number()]),
  map: Type.Record(Type.String(), Type.Number()),
  brand: Type.Unsafe<`#${string}`>(Type.String()),
  tree: Type.Cyclic({ Node: Type.Object({ name: Type.String(), kids: Type.Array(Type.Ref('Node')) }) }, 'Node')
})
export const boxed = defineForm(Box, { validate: data => [{ field: 'name', message: data.name.trim() }] })
same<DataOf<typeof boxed>, Static<typeof Box>>(true)

export const loose = defineForm(JSON.parse('{}') as object, { fields: { a: { template: 'textarea' } } })
same<DataOf<typeof loose>, Record<string, unknown>>(true)

// @ts-expect-error There is no such access.
defineForm(schema, { fields: { name: { access: 'write' } } })

const app = Fastify()
await app.register(forms, { messages: { required: '* required' }, locale: request => request.headers['accept-language'] })
app.post('/', { config: { form: profile } }, async request => {
  request.form.addError('name', 'Taken')
  const form = profile.of(request)
  // @ts-expect-error Until it is known to be valid, any field may be missing.
  form.data.name.trim()
  return form.valid ? form.data.name.trim() : form.errors
})

app.post('/delete', { config: { csrf: true } }, async (_request, reply) => reply.generateCsrf().length)

// A form of JSON Schema takes any record and any name, and may pass through code that knows nothing of it.
profile.from({ anything: new Map() }).addError('anything', 'Wrong')
export const wrap = <S extends object>(given: S): unknown => defineForm(given, { fields: { a: { template: 'hidden' } } })

export const papers = defineForm({
  type: 'object',
  required: ['photo', 'note'],
  properties: { photo: { type: 'string' }, more: { type: 'array', items: { type: 'string' } }, note: { type: 'string' } }
}, { fields: { photo: { file: { accept: ['image/*'] } }, more: { file: {} }, note: { onlyIf: 'photo' } } })
same<DataOf<typeof papers>, { photo: File, more?: File[], note?: string }>(true)

const Product = z.object({
  name: z.string().transform(name => name.length),
  due: z.date(),
  photo: z.file().optional(),
  rows: z.array(z.object({ price: z.number() }))
})
const product = defineForm(Product, {
  fields: {
    due: { onlyIf: data => data.name?.trim() },
    'rows[].price': { options: async request => [{ value: 1, label: request.url }] }
  },
  validate: data => data.name.toFixed() === '1' ? [{ field: 'name', message: 'Short' }] : []
})
same<DataOf<typeof product>, { name: number, due?: Date, photo?: z.output<typeof Product>['photo'], rows: Array<{ price: number }> }>(true)

app.post('/product', { config: { form: product } }, async request => {
  const form = product.of(request)
  form.addError('rows[0].price', 'Too high')
  form.addError(request.url, 'Wrong')
  form.addError('', 'Wrong')
  // @ts-expect-error There is no such field.
  form.addError('nmae', 'Wrong')
  return form.valid ? product.from(form.data) : form.errors
})

const row = { id: 1, name: 'Tea', due: null, photo: '/tea.png', rows: [{ price: '1.50' }] }
product.from(row)
// @ts-expect-error There is no such field.
product.from({ nmae: 'Tea' })
// @ts-expect-error There is no such field.
defineForm(Product, { fields: { nmae: { template: 'hidden' } } })

export const fromValibot = defineForm(toStandardJsonSchema(v.object({ n: v.pipe(v.string(), v.transform(Number)) })))
same<DataOf<typeof fromValibot>, { n: number }>(true)

export const fromArkType = defineForm(type({ n: 'string.numeric.parse', 'due?': 'Date' }))
same<DataOf<typeof fromArkType>, { n: number, due?: Date }>(true)
