// Posts that must neither lose what was typed, nor leave something behind, nor pass unchecked in silence.
import { once } from 'node:events'
import { readdirSync } from 'node:fs'
import { connect } from 'node:net'
import { setTimeout as sleep } from 'node:timers/promises'
import multipart from '@fastify/multipart'
import t from 'tap'
import { z } from 'zod'
import forms, { defineForm } from 'fastify-tag-helpers/forms'
import { appWith, folderWith, listen } from '../support/app.js'
import { formsApp, formWith, multipart as parts, object, pageOf, PNG, submission } from './support.js'

const row = z.object({ name: z.string(), asks: z.boolean(), why: z.string().default('none') })
const fields = { 'rows[].why': { onlyIf: { asks: true } } }

async function rowsAfter (t, transform, body) {
  const { post } = await formWith(t, z.object({ rows: z.array(row).transform(transform) }), { form: { fields } })
  return (await post(body)).data.rows
}

t.test('a transform that sorts or filters rows', async t => {
  const body = 'rows[0].name=b&rows[0].asks=on&rows[0].why=kept&rows[1].name=a'

  t.strictSame(await rowsAfter(t, rows => rows, body), [{ name: 'b', asks: true, why: 'kept' }, { name: 'a', asks: false }])
  t.strictSame((await rowsAfter(t, rows => rows.toReversed(), body))[1], { name: 'b', asks: true, why: 'kept' })
  t.strictSame(await rowsAfter(t, rows => rows.slice(1), 'rows[0].name=b&rows[1].name=a'), [{ name: 'a', asks: false }])
})

t.test('an `onlyIf` that names a field which is not posted needs `load`', async t => {
  const schema = readOnly => object({ kind: { type: 'string', readOnly }, vat: { type: 'string' } })
  const vat = { onlyIf: { kind: 'firm' } }

  t.throws(() => defineForm(schema(true), { fields: { vat } }), { message: /Give the form a `load`/ })
  t.throws(() => defineForm(schema(false), { fields: { vat, kind: { access: 'read' } } }), { message: /`load`/ })

  const { post } = await formWith(t, schema(true), { form: { fields: { vat }, load: () => ({ kind: 'firm' }) } })
  t.strictSame((await post('vat=GB2')).data, { vat: 'GB2' })
})

t.test('a multipart post with no bytes is refused, also beside the app\'s parser', async t => {
  for (const attachFieldsToBody of [true, 'keyValues']) {
    const app = await formsApp(t)
    await app.register(multipart, { attachFieldsToBody })
    app.post('/', { config: { form: defineForm(object({ name: { type: 'string' } })) } }, request => request.form)

    const headers = { 'content-type': 'multipart/form-data; boundary=b', 'content-length': '0' }
    t.equal((await app.inject({ method: 'POST', url: '/', headers })).statusCode, 400)
  }
})

t.test('what the app\'s parser cuts short or cannot read is a 400', async t => {
  for (const attachFieldsToBody of [true, 'keyValues']) {
    const app = await formsApp(t)
    await app.register(multipart, { attachFieldsToBody, limits: { fieldSize: 5, fields: 2 } })
    app.post('/', { config: { form: defineForm(object({ name: { type: 'string' } })) } }, request => request.form)
    const post = async options => (await app.inject({ url: '/', ...options })).json()

    const whole = parts([['name', 'Tea']])
    t.strictSame((await post(whole)).data, { name: 'Tea' })
    t.match(await post(parts([['name', 'Green tea']])), { statusCode: 400, code: 'FST_TH_FORM_BODY', message: /cut "name" short/ })
    t.match(await post({ ...whole, payload: whole.payload.subarray(0, -12) }), { statusCode: 400, code: 'FST_TH_FORM_BODY' })
    t.match(await post({ ...whole, headers: { 'content-type': 'multipart/form-data' } }), { statusCode: 400, code: 'FST_TH_FORM_BODY' })
    t.match(await post(parts([['a', '1'], ['b', '2'], ['c', '3']])), { statusCode: 413, code: 'FST_FIELDS_LIMIT' })
  }
})

t.test('`request.file()` on a form route says where the file is', async t => {
  for (const schema of [z.object({ name: z.string() }), z.object({ photo: z.file() })]) {
    const app = await formsApp(t)
    await app.register(multipart)
    app.post('/', { config: { form: defineForm(schema) } }, request => request.file())

    const reply = await app.inject({ url: '/', ...parts([['name', 'Tea'], ['photo', PNG, 'a.png']]) })
    t.match(reply.json(), { code: 'FST_TH_FORM_DEFINITION', message: /Give the form a file field/ })
  }
})

t.test('the page asks for a lost file until it comes', async t => {
  const { app } = await formWith(t, z.object({ name: z.string(), photo: z.file().optional(), papers: z.array(z.file()) }))
  const fail = async fields => pageOf(await app.inject({ url: '/page', ...parts(fields) }))
  const asked = page => page.all('li').map(({ text }) => text.trim()).filter(text => text.endsWith('again'))

  const first = await fail([['photo', PNG, 'a.png'], ['papers', 'text', 'a.txt']])
  const second = await fail(submission(first))
  const third = await fail([...submission(second), ['photo', '', 'empty.png']])

  t.strictSame(asked(first), ['Photo: choose the file again', 'Papers: choose the file again'])
  t.strictSame(asked(second), asked(first))
  t.strictSame(asked(third), ['Papers: choose the file again'])
})

t.test('an upload that waits behind another leaves no file when the client goes', async t => {
  const folder = folderWith(t)
  const app = await formsApp(t)
  const { TMPDIR } = process.env
  process.env.TMPDIR = folder
  t.teardown(() => TMPDIR === undefined ? delete process.env.TMPDIR : Object.assign(process.env, { TMPDIR }))

  app.post('/', { config: { form: defineForm(z.object({ photo: z.file() })) } }, () => new Promise(() => {}))
  const socket = connect(new URL(await listen(app)).port, '127.0.0.1')
  await once(socket, 'connect')

  const body = '--b\r\nContent-Disposition: form-data; name="photo"; filename="a.txt"\r\n\r\ntext\r\n--b--\r\n'
  const head = `POST / HTTP/1.1\r\nHost: a\r\nContent-Type: multipart/form-data; boundary=b\r\nContent-Length: ${body.length}`
  socket.write(`${head}\r\n\r\n${body}`.repeat(2))

  async function countReaches (count) {
    for (let tries = 0; tries < 500 && readdirSync(folder).length !== count; tries++) await sleep(20)
    return readdirSync(folder).length
  }
  t.equal(await countReaches(2), 2)
  socket.destroy()
  t.equal(await countReaches(0), 0)
})

t.test('a `config.csrf` that guards nothing is logged', async t => {
  const logs = []
  const logger = { level: 'warn', stream: { write: line => logs.push(JSON.parse(line).msg) } }

  for (const [plugin, csrf] of [[{}, 'true'], [{ csrf: false }, true], [{}, true]]) {
    const app = await appWith(t, {}, {}, { logger })
    await app.register(forms, plugin)
    app.post('/delete', { config: { csrf } }, () => '')
    await app.ready()
  }
  t.same(logs, [
    '/delete gets no CSRF check, since `config.csrf` is "true" and not true.',
    '/delete gets no CSRF check, since the forms plugin has `csrf: false`.'
  ])
})

t.test('a post within the `maxItems` of its schema is shown again, however large its page', async t => {
  const choice = { type: 'string', enum: Array.from({ length: 250 }, (_, n) => `c${n}`) }
  const rows = { type: 'array', maxItems: 40, items: object({ choice }) }
  const { send } = await formWith(t, object({ rows }), { plugin: { limits: { fields: 50 } } })

  const body = Array.from({ length: 40 }, (_, n) => [`rows[${n}].choice`, 'c1'])
  t.equal((await send('/page', body)).statusCode, 200)
})
