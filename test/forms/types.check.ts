// Compiled, and never run, by definition.test.js.
import Fastify from 'fastify'
import forms, { defineForm, type DataOf } from 'fastify-tag-helpers/forms'
import Type, { type Static } from 'typebox'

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
