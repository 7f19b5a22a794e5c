// Valid data, rendered and posted back as a browser would, binds to the same data.
import fc from 'fast-check'
import { defineForm } from 'fastify-tag-helpers/forms'
import t from 'tap'
import { encode, formsApp, object, pageOf, submission, URLENCODED, WHOLE_FORM } from './support.js'

// HTML cannot carry a NUL or a lone CR, and blank text is missing by design.
const character = fc.oneof(fc.constantFrom(...'<>&"\'\\ \n\t%+=[].{}'), fc.string({ unit: 'grapheme', minLength: 1, maxLength: 1 }))
const words = fc.string({ unit: character, minLength: 1, maxLength: 8 }).filter(text => text.trim() !== '')
const instant = fc.date({ min: new Date('1900-01-01'), max: new Date('2100-01-01'), noInvalidDate: true }).map(date => date.toISOString().replace('.000', ''))
const finite = fc.oneof(fc.double({ noNaN: true, noDefaultInfinity: true }), fc.integer({ min: -99_999, max: 99_999 }).map(n => n / 1000)).map(n => n || 0)

/** Each is a schema with an arbitrary of its values. */
const scalar = fc.constantFrom(
  [{ type: 'string' }, words],
  [{ type: 'string', format: 'textarea' }, words],
  [{ type: 'string', format: 'email' }, fc.emailAddress()],
  [{ type: 'string', format: 'uri' }, fc.webUrl({ withQueryParameters: true })],
  [{ type: 'string', format: 'date' }, instant.map(text => text.slice(0, 10))],
  [{ type: 'string', format: 'date-time' }, instant],
  [{ type: 'string', format: 'time' }, instant.map(text => text.slice(11))],
  [{ type: 'number' }, finite],
  [{ type: 'number', multipleOf: 0.01 }, fc.integer().map(cents => cents / 100)],
  [{ type: 'integer' }, fc.maxSafeInteger()],
  [{ type: 'boolean' }, fc.boolean()],
  [{ enum: ['a b', ' c', '"d"', 1.234, 2, false] }, fc.constantFrom('a b', ' c', '"d"', 1.234, 2, false)],
  [{ type: ['string', 'number'] }, fc.oneof(words, finite, finite.map(String))],
  [{ type: 'object' }, fc.dictionary(fc.constantFrom('a', 'b.c'), words, { noNullPrototype: true })]
)

const { group } = fc.letrec(tie => ({
  any: fc.oneof({ maxDepth: 2, depthIdentifier: 'field' }, scalar, scalar, tie('group'), tie('list')),
  list: fc.oneof({ maxDepth: 2, depthIdentifier: 'field' }, scalar, tie('group'), tie('list'))
    .map(([items, value]) => [{ type: 'array', items }, fc.array(value, { maxLength: 3 })]),
  group: fc.array(fc.tuple(tie('any'), fc.constantFrom('required', 'optional', 'nullable')), { minLength: 1, maxLength: 4 }).map(fields => {
    const entries = fields.map(([[schema, value], need], index) => {
      // A page has no way to tell an absent checkbox, list or group from an unticked or empty one.
      const single = !schema.properties && schema.type !== 'array'
      if (need === 'nullable' && single) return { key: `f${index}`, schema: { anyOf: [schema, { type: 'null' }] }, value: fc.option(value), required: true }
      return { key: `f${index}`, schema, value, required: need !== 'optional' || !single || schema.type === 'boolean' }
    })
    const by = part => Object.fromEntries(entries.map(entry => [entry.key, entry[part]]))
    const requiredKeys = entries.filter(entry => entry.required).map(entry => entry.key)
    return [object(by('schema'), requiredKeys), fc.record(by('value'), { requiredKeys, noNullPrototype: true })]
  })
}))

t.setTimeout(120_000)

t.test('for any schema, any valid data and any locale', { timeout: 120_000 }, async t => {
  const app = await formsApp(t, { 'page.njk': WHOLE_FORM }, { locale: request => request.headers.locale })
  const cases = fc.sample(group, { seed: 5, numRuns: 60 })
  let current
  for (const [index, [schema]] of cases.entries()) {
    const form = defineForm(schema)
    app.get(`/${index}`, (request, reply) => reply.viewAsync('page', { form: form.from(current) }))
    app.post(`/${index}`, { config: { form } }, async request => request.form)
  }
  for (const [index, [, values]] of cases.entries()) {
    const results = []
    const samples = fc.sample(fc.tuple(values, fc.constantFrom('', 'en-US', 'de', 'fr', 'de-CH', 'ar-EG')), { seed: index, numRuns: 12 })
    for (const [data, locale] of samples) {
      current = data
      const page = pageOf(await app.inject({ url: `/${index}`, headers: { locale } }))
      results.push((await app.inject({ method: 'POST', url: `/${index}`, payload: encode(submission(page)), headers: { ...URLENCODED, locale } })).json())
    }
    t.strictSame(results, samples.map(([data]) => ({ valid: true, data, errors: [] })), `schema ${index}`)
  }
})
