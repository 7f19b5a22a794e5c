// Generates arbitrary request bodies for a form with every kind of field, and says what posting one must do.
import assert from 'node:assert/strict'
import Fastify from 'fastify'
import tagHelpers from 'fastify-tag-helpers'
import forms, { defineForm } from 'fastify-tag-helpers/forms'
import fc from 'fast-check'

const text = format => ({ type: 'string', ...format && { format } })
const group = (properties, required = []) => ({ type: 'object', properties, required })
const form = defineForm(group({
  name: { type: 'string', maxLength: 9, pattern: '^\\w' },
  id: { type: 'integer', readOnly: true },
  age: { type: 'integer', minimum: 0 },
  price: { type: 'number', multipleOf: 0.01 },
  start: text('date'),
  end: text('date'),
  at: text('date-time'),
  time: text('time'),
  kind: { enum: ['a', 1, null] },
  extra: { type: 'object' },
  address: group({ street: text(), primary: { type: 'boolean' } }, ['street']),
  tags: { type: 'array', items: text() },
  links: { type: 'array', items: group({ url: text('uri'), tags: { type: 'array', uniqueItems: true, items: { enum: ['a', 'b'] } } }, ['url']) }
}), { fields: { end: { compare: { atLeast: 'start' }, requiredIf: 'start' } } })

const fields = ['name', 'id', 'age', 'price', 'start', 'end', 'at', 'time', 'kind', 'extra', 'address', 'tags', 'links']
const part = fc.constantFrom(...fields, 'street', 'primary', 'url', '0', '7', '999999999999', '__proto__', 'length', '_remove', '_keep', '_plain', '', '.', '[', ']', '[]', '%')
const step = fc.tuple(part, fc.constantFrom('$', '.$', '[$]')).map(([key, frame]) => frame.replace('$', key))
const name = fc.tuple(fc.oneof(fc.constantFrom(...fields), part), fc.oneof(fc.constant([]), fc.array(step, { maxLength: 9 }))).map(parts => parts.flat().join(''))
const typed = fc.oneof(fc.string({ unit: 'binary' }), fc.array(fc.constantFrom(
  '0', '1', '12', '31', '2024', '99999', '-', '+', '.', ',', ' ', '/', ':', 'T', 'Z', 'e', 'e999', '2024-02-29', 'T24:00', 'T10:00', 'on', 'a', 'https://', '{', '}', '"', '\r\n'
), { maxLength: 7 }).map(parts => parts.join('')))
const { value } = fc.letrec(self => ({
  value: fc.oneof({ maxDepth: 3 }, typed, fc.jsonValue({ maxDepth: 0 }), fc.array(self('value'), { maxLength: 3 }), fc.dictionary(name, self('value'), { maxKeys: 4 }))
}))

export const anyBody = fc.oneof(
  fc.array(fc.tuple(name, typed), { maxLength: 8 }).map(pairs => ['x-www-form-urlencoded', new URLSearchParams(pairs).toString()]),
  fc.array(fc.tuple(name, typed), { maxLength: 8 }).map(pairs => ['x-www-form-urlencoded', pairs.map(pair => pair.join('=')).join('&')]),
  fc.oneof(value, fc.dictionary(name, value, { maxKeys: 5 })).map(body => ['json', JSON.stringify(body)])
)

export async function formApp (root) {
  const app = Fastify()
  await app.register(tagHelpers, { root, production: true })
  await app.register(forms, { csrf: false, timeZone: 'Europe/Paris' })
  const raw = '<form th-form="{{ form }}"><div th-error-summary></div><editor /></form><display form="{{ form }}" />'
  app.post('/', { config: { form } }, (request, reply) => reply.viewAsync({ raw }, { form: request.form }))
  return app
}

/** Any body is bound and shown again, or refused with a coded client error. */
export async function checkAnyBody (app, [type, payload]) {
  const reply = await app.inject({ method: 'POST', url: '/', payload, headers: { 'content-type': `application/${type}` } })
  assert.ok(reply.statusCode === 200 || ([400, 413].includes(reply.statusCode) && reply.json().code.startsWith('FST_')), reply.body)
  assert.deepEqual(Object.keys(Object.prototype), [])
}
