// Multipart posts and files.
import { mkdirSync, readdirSync } from 'node:fs'
import { request as send } from 'node:http'
import { join } from 'node:path'
import { setTimeout as delay } from 'node:timers/promises'
import fastifyMultipart from '@fastify/multipart'
import forms, { defineForm } from 'fastify-tag-helpers/forms'
import navigation from 'fastify-tag-helpers/navigation'
import t from 'tap'
import { appWith, folderWith, listen } from '../support/app.js'
import { lines, multipart, object, pageOf, PNG, submission, WHOLE_FORM } from './support.js'

const text = { type: 'string' }
const plain = defineForm(object({ name: text, tags: { type: 'array', items: text } }))
const product = defineForm(object({ photo: text, name: text, papers: { type: 'array', items: text } }, ['name']), {
  fields: { photo: { file: { maxSize: 2000, accept: ['image/*'] } }, papers: { file: { accept: ['.csv', 'application/pdf'] } } }
})

const root = folderWith(t, { 'page.njk': WHOLE_FORM })
const uploads = join(root, '.uploads')
mkdirSync(uploads)
process.env.TMPDIR = uploads
const stored = () => readdirSync(uploads).filter(name => name.startsWith('tag-helpers-upload-')).length

async function until (isDone) {
  while (!isDone()) await delay(5)
  return true
}

async function describe (file) {
  return file && `${file.name} ${file.type} ${(await file.arrayBuffer()).byteLength}`
}

async function shop (t, { before, limits } = {}) {
  const app = await appWith(t, {}, { root })
  await before?.(app)
  await app.register(forms, { limits })
  await app.register(navigation)

  const seen = { stored: [] }
  const allow = ({ query }) => seen.stored.push(stored()) && !query.refuse
  app.get('/', (request, reply) => reply.viewAsync('page', { form: product.from() }))
  app.post('/plain', { config: { form: plain } }, async ({ form, body }) => ({ ...form.toJSON(), extra: Buffer.isBuffer(body.extra) }))
  app.post('/page', { config: { form: product } }, (request, reply) => reply.viewAsync('page', { form: request.form }))
  app.post('/other', async request => ({ read: (await request.file()).filename }))
  app.post('/', { config: { form: product, nav: { id: 'save', allow } } }, async ({ form, query, headers }) => {
    if (query.fail) throw new Error('No database')
    const { name, photo, papers = [] } = form.data
    return { errors: form.errors, name, photo: await describe(photo), papers: await Promise.all(papers.map(describe)), type: headers['content-type'] }
  })

  const response = await app.inject('/')
  const page = pageOf(response)
  const token = ['_csrf', page.control('_csrf').attrs.value]
  const cookie = `_csrf=${response.cookies[0].value}`
  const post = (url, parts, first = [token]) => app.inject({ url, ...multipart([...first, ...parts], { cookie }) })
  return { app, page, seen, token, cookie, post }
}

const MODES = { none: undefined, stream: {}, attached: { attachFieldsToBody: true }, keyValues: { attachFieldsToBody: 'keyValues' } }

for (const [mode, options] of Object.entries(MODES)) {
  t.test(`a multipart post binds, with @fastify/multipart: ${mode}`, async t => {
    const { app, post, token, cookie } = await shop(t, { before: app => options && app.register(fastifyMultipart, { ...options }) })

    t.strictSame((await post('/plain', [['name', 'Zoë\r\n😀'], ['extra', PNG, 'a.png'], ['tags', 'a'], ['tags', 'b']])).json(), {
      valid: true, data: { name: 'Zoë\n😀', tags: ['a', 'b'] }, errors: [], extra: mode === 'keyValues'
    })
    t.strictSame((await post('/', [['photo', PNG, 'C:\\\\me\\\\é.png'], ['name', 'Tea'], ['papers', 'BMW,1', '../a.csv'], ['papers', '%PDF-1.4\n', 'b']])).json(), {
      errors: [], name: 'Tea', photo: 'é.png image/png 70', papers: ['a.csv text/csv 5', 'b application/pdf 9'], type: 'multipart/form-data; boundary=cut'
    })
    t.equal((await post('/plain', [['name', 'x']], [])).statusCode, 403)

    const whole = multipart([token, ['name', 'Tea'], ['photo', PNG, 'a.png']], { cookie })
    const nameless = whole.payload.toString().replaceAll('Content-Disposition', 'Other')
    for (const broken of [{ payload: whole.payload.subarray(0, -30) }, { payload: 'junk' }, { payload: nameless }, { headers: { cookie, 'content-type': 'multipart/form-data' } }]) {
      t.match((await app.inject({ url: '/', ...whole, ...broken })).json(), { statusCode: 400, code: 'FST_TH_FORM_BODY' })
    }

    const other = await post('/other', [['file', PNG, 'a.png']])
    if (mode === 'none') t.equal(other.statusCode, 415, 'other routes are as they were')
    if (mode === 'stream') t.strictSame(other.json(), { read: 'a.png' })
    t.ok(await until(() => stored() === 0))
  })
}

t.test('a parser that gives nothing does not clear the form', async t => {
  const { app, token, cookie } = await shop(t, {
    before: app => app.addContentTypeParser(['multipart/form-data', 'text/odd'], { parseAs: 'buffer' }, (request, body, done) => done(null))
  })
  const post = multipart([['name', 'Tea']], { cookie, 'x-csrf-token': token[1] })
  t.equal((await app.inject({ url: '/plain', ...post })).statusCode, 400)
  t.equal((await app.inject({ url: '/plain', ...post, headers: { ...post.headers, 'content-type': 'text/odd' } })).statusCode, 400)
})

t.test('the markup, and what is wrong with a file', async t => {
  const { app, page, post, token, cookie } = await shop(t, { limits: { files: 2, fileSize: 2048 } })
  t.equal(page.one('form').attrs.enctype, 'multipart/form-data')
  t.match(['photo', 'papers'].map(name => page.control(name).attrs), [
    { type: 'file', accept: 'image/*', multiple: undefined }, { type: 'file', accept: '.csv,application/pdf', multiple: '' }
  ])

  const csv = ['papers', 'a', 'a.csv']
  const cases = [
    [[['photo', '', ''], ['papers', '', '']], []],
    [[['photo', '', 'a.png']], ['photo: Photo must not be an empty file']],
    [[['photo', Buffer.concat([PNG, Buffer.alloc(2000)]), 'a.png']], ['photo: Photo must be no larger than 2 kB']],
    [[['papers', 'a'.repeat(2049), 'a.csv']], ['papers[0]: Papers must be no larger than 2 kB']],
    [[['photo', '<script>', 'a.png', 'image/png']], ['photo: Photo must be a file of one of these types: image']],
    [[['photo', '<svg/>', 'a.svg', 'image/svg+xml']], ['photo: Photo must be a file of one of these types: image']],
    [[csv, ['papers', PNG, 'a.csv', 'text/csv']], ['papers[1]: Papers must be a file of one of these types: CSV, PDF']],
    [[csv, csv, csv], ['papers[2]: Choose at most 2 files in all']],
    [[['photo', '/etc/hosts']], ['photo: Photo must be a file']]
  ]
  for (const [parts, expected] of cases) {
    const result = (await post('/', [...parts, ['name', 'Tea']])).json()
    t.strictSame([lines(result), result.name], [expected, 'Tea'])
  }

  const failed = pageOf(await post('/page', [['photo', PNG, 'a.png'], ['papers', '', 'a.csv'], ['name', 'Tea']]))
  t.strictSame(failed.all('p', { class: 'th-error' }).map(({ text }) => text).filter(Boolean), ['Photo: choose the file again', 'Papers must not be an empty file'])
  t.strictSame([failed.all('li').length, Object.fromEntries(submission(failed)).name], [2, 'Tea'])

  for (const parts of [Array(11).fill(csv), [['papers', Buffer.alloc(4_000_000), 'a.csv']], [['name', 'a'.repeat(1_100_000)]]]) {
    t.match((await post('/', parts)).json(), { statusCode: 413, code: 'FST_TH_LIMIT_FORM' })
  }
  t.match((await app.inject({ method: 'POST', url: '/', payload: { _csrf: token[1], name: 'a', photo: { name: 'a' } }, headers: { cookie } })).json().errors, [{ field: 'photo' }])
  t.ok(await until(() => stored() === 0))
})

t.test('no file is written for a request that is refused, and none stays', async t => {
  const { app, post, seen, token, cookie } = await shop(t)
  const parts = [['photo', PNG, 'a.png'], ['name', 'Tea']]

  t.equal((await post('/', parts, [['_csrf', 'wrong']])).statusCode, 403)
  t.equal((await post('/?refuse=1', parts)).statusCode, 403)
  t.equal((await post('/?fail=1', parts)).statusCode, 500)
  t.strictSame(seen.stored, [0, 0], 'at the time of `allow`')
  t.ok(await until(() => stored() === 0))

  const origin = await listen(app)
  const { payload, headers } = multipart([token, ['papers', 'a'.repeat(100_000), 'a.csv']], { cookie })
  function start () {
    const request = send(origin, { method: 'POST', headers }).on('error', () => {})
    request.write(payload.subarray(0, -100))
    return request
  }

  const leaving = start()
  await until(() => stored() === 1)
  leaving.destroy()
  t.ok(await until(() => stored() === 0), 'after a client that left')

  // This body has no end, so only a server that does not wait for one can answer.
  const endless = start()
  const chunk = Buffer.alloc(1_000_000, 'a')
  endless.on('drain', () => endless.write(chunk)).write(chunk)
  t.equal(await new Promise(resolve => endless.on('response', ({ statusCode }) => resolve(statusCode))), 413)
  endless.destroy()
  t.ok(await until(() => stored() === 0))
})
