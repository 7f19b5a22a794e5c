// Mistakes in a schema or in options are found at start-up, and the types follow the schema.
import { spawnSync } from 'node:child_process'
import { createRequire } from 'node:module'
import { fileURLToPath } from 'node:url'
import forms, { defineForm } from 'fastify-tag-helpers/forms'
import t from 'tap'
import { failure } from '../support/app.js'
import { formsApp, object } from './support.js'

const text = { type: 'string' }

t.setTimeout(120_000)

t.test('a wrong schema', async t => {
  const cases = [
    [undefined, /The schema is undefined/],
    [text, /must be that of an object/],
    [object({ a: { $ref: '#/$defs/other' } }), /refers to "#\/\$defs\/other", which is not in it/],
    [object({ a: text }, ['b']), /requires "b", which is not among/],
    [object({ 'a.b': text }), /cannot be named "a.b"/],
    [object(Object.fromEntries([...'abcdefghijkl'].map(key => [key, { $ref: '#' }]))), /unfolds into more than/],
    [object({ a: { type: 'date' } }), /type "date"/],
    [object({ a: { type: 'string', pattern: '(' } }), /not a regular expression/],
    [object({ a: { type: 'string', minLength: 'x' } }), /not valid: minLength/],
    [object({ a: { type: 'number', multipleOf: 0 } }), /multipleOf must be/],
    [object({ a: { type: 'string', formatMinimum: '2024-01-01' } }), /formatMinimum needs/]
  ]
  for (const [schema, message] of cases) t.throws(() => defineForm(schema), { code: 'FST_TH_FORM_DEFINITION', message })
})

t.test('wrong options of a form', async t => {
  const schema = object({ name: text, start: { type: 'string', format: 'date' }, links: { type: 'array', items: object({ url: text }) } })
  const cases = [
    [{ fields: { nmae: {} } }, /did you mean `name`/],
    [{ fields: { 'links[0].url': {} } }, /did you mean `links\[\].url`/],
    [{ fields: { name: { requiredIf: { strat: 1 } } } }, /names "strat".*did you mean `start`/],
    [{ fields: { name: { compare: { above: 'start' } } } }, /cannot be compared/],
    [{ fields: { name: { compare: { after: 'start' } } } }, /no option `fields.name.compare.after`/],
    [{ fields: { name: { access: 'write' } } }, /`fields.name.access` is "write"/],
    [{ fields: { name: { requiredIf: async () => false } } }, /not async/],
    [{ messages: { requird: 'x' } }, /did you mean `required`/]
  ]
  for (const [options, message] of cases) t.throws(() => defineForm(schema, options), { message })
  const form = defineForm(schema)
  t.throws(() => form.from(Promise.resolve({})), { code: 'FST_TH_ARGUMENT', message: /await/ })
  t.throws(() => form.from({}, { readonly: true }), { message: /did you mean `readOnly`/ })
  t.throws(() => form.of({}), { code: 'FST_TH_NO_FORM' })
  const loop = {}
  loop.next = loop
  t.throws(() => defineForm(object({ a: text, next: { $ref: '#' } })).from(loop), { code: 'FST_TH_ARGUMENT', message: /no end/ })
})

t.test('wrong options of the plugin, and wrong wiring', async t => {
  for (const options of [{ locale: 'not a tag' }, { timeZone: 'Mars/Olympus' }, { limits: { rows: 0 } }, { csrf: 'no' }, { csrf: { name: 'x' } }, { message: {} }, { translate: async () => '' }]) {
    t.match(await failure(formsApp(t, {}, options)), { code: 'FST_TH_OPTION', message: Object.keys(options)[0] })
  }
  const app = await formsApp(t)
  t.throws(() => app.post('/', { config: { form: object({ a: text }) } }, () => {}), { code: 'FST_TH_OPTION', message: /defineForm/ })
  t.match(await failure(app.register(forms).ready()), { code: 'FST_TH_REGISTRATION' })
})

t.test('data has the type that the schema implies', { timeout: 120_000 }, async t => {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc')
  const flags = ['--noEmit', '--strict', '--skipLibCheck', '--module', 'nodenext', '--target', 'es2023', '--types', 'node']
  const { status, stdout } = spawnSync(process.execPath, [tsc, ...flags, fileURLToPath(new URL('types.check.ts', import.meta.url))], { encoding: 'utf8' })
  t.strictSame({ status, stdout }, { status: 0, stdout: '' })
})
