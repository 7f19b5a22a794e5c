import { createReadStream, openAsBlob } from 'node:fs'
import { readFile } from 'node:fs/promises'
import { Readable } from 'node:stream'
import { fileURLToPath } from 'node:url'
import compress from '@fastify/compress'
import helmet from '@fastify/helmet'
import { parse } from 'content-disposition'
import fc from 'fast-check'
import t from 'tap'
import { browserTest, openPage } from '../support/browser.js'
import { download, open, serve, until } from './support.js'

const HERE = fileURLToPath(import.meta.url)

t.test('sends each kind of content byte for byte', async t => {
  const bytes = await readFile(HERE)
  const padded = new Uint8Array([0, 0, ...bytes, 0])
  const kinds = {
    buffer: () => bytes,
    string: () => bytes.toString(),
    view: () => new DataView(padded.buffer, 2, bytes.length),
    arrayBuffer: () => new Uint8Array(bytes).buffer,
    blob: () => openAsBlob(HERE),
    stream: () => createReadStream(HERE),
    objectStream: () => Readable.from([bytes.subarray(0, 9), bytes.subarray(9)]),
    webStream: () => new Blob([bytes]).stream(),
    generator: async function * () { yield bytes.toString('utf8', 0, 9); yield bytes.subarray(9) }
  }
  for (const [kind, make] of Object.entries(kinds)) {
    const response = await download(t, async reply => reply.file(await make(), { name: 'a.bin' }))
    t.ok(response.rawPayload.equals(bytes), kind)
  }
})

t.test('the type follows the name', async t => {
  for (const [content, options, type] of [
    [Buffer.from('x'), { name: 'Quote 1054.PDF' }, 'application/pdf'],
    [Buffer.from('x'), { name: 'notes.txt' }, 'text/plain; charset=utf-8'],
    ['{"a":1}', { name: 'a.json' }, 'application/json'],
    [Buffer.from('x'), { name: 'html' }, 'application/octet-stream'],
    [Buffer.from('x'), { name: 'a.unheard-of' }, 'application/octet-stream'],
    [Buffer.from('x'), { name: 'a.txt', type: 'text/plain; charset=latin1' }, 'text/plain; charset=latin1'],
    [new Blob(['x'], { type: 'image/png' }), {}, 'image/png'],
    ['x', undefined, 'text/plain; charset=utf-8']
  ]) {
    const { headers } = await download(t, reply => reply.type('text/html').file(content, options))
    t.equal(headers['content-type'], type)
    t.equal(headers['x-content-type-options'], 'nosniff')
  }
})

t.test('names', async t => {
  let options
  const app = await serve(t, reply => reply.header('content-disposition', 'inline; filename=old').file('x', options))
  const headerFor = async (name, inline) => {
    options = { name, inline }
    const response = (await open(app)).resume()
    const values = response.headersDistinct['content-disposition']
    if (response.statusCode !== 200 || values.length !== 1) throw new Error(`${response.statusCode}: ${values}`)
    return values[0]
  }

  t.equal(await headerFor('Quote 1054.pdf', true), 'inline; filename="Quote 1054.pdf"')
  t.equal(await headerFor('a "b".txt'), 'attachment; filename="a _b_.txt"; filename*=UTF-8\'\'a%20%22b%22.txt')
  t.equal(await headerFor('a\r\nSet-Cookie: b=c.txt'), 'attachment; filename="a Set-Cookie: b=c.txt"')
  t.equal(await headerFor('Été.csv'), 'attachment; filename=Ete.csv; filename*=UTF-8\'\'%C3%89t%C3%A9.csv')
  t.equal(await headerFor('報告.pdf'), 'attachment; filename=__.pdf; filename*=UTF-8\'\'%E5%A0%B1%E5%91%8A.pdf')
  t.equal(await headerFor('../a\\b 1/2.txt'), 'attachment; filename=".._a_b 1_2.txt"')
  t.equal(await headerFor('a\u202Efdp.exe'), 'attachment; filename=afdp.exe')
  t.equal(parse(await headerFor('100%25 \ud800.txt')).parameters.filename, '100%25 \uFFFD.txt')
  t.equal(parse(await headerFor(`${'😀'.repeat(5000)}.pdf`)).parameters.filename, `${'😀'.repeat(62)}.pdf`)
  t.equal(parse(await headerFor(`a.${'b'.repeat(300)}`)).parameters.filename.length, 255)
  for (const name of [undefined, '', ' \n', '..']) t.equal(await headerFor(name), 'attachment')

  const VALID = /^attachment(; filename=([\w!#$&'*+.^`|~-]+|"[ !#-[\]-~]*")(; filename\*=UTF-8''([\w!#$&+.^`|~-]|%[0-9A-F]{2})+)?)?$/
  const unit = fc.oneof(fc.constantFrom(...'"\\/;%\r\n\0 .=\'*≠\u037E', '\udc00'), fc.string({ unit: 'binary', minLength: 1, maxLength: 1 }))
  await fc.assert(fc.asyncProperty(fc.string({ unit }), async name => VALID.test(await headerFor(name))), { seed: 6, numRuns: 200 })
  t.pass('any name gives one header in the grammar of RFC 6266')
})

t.test('a stream that fails before its first byte gives the error page, not a file', async t => {
  const setUp = app => app.setErrorHandler((error, request, reply) => reply.code(404).send({ missing: error.code }))
  const app = await serve(t, reply => reply.file(createReadStream(`${HERE}.gone`), { name: 'a.svg', inline: true }), { setUp })
  const response = await open(app)
  t.equal(response.statusCode, 404)
  t.match(response.headers, { 'content-type': /^application\/json/, 'content-disposition': undefined, 'content-security-policy': undefined })
  t.equal((await response.toArray()).join(''), '{"missing":"ENOENT"}')
})

t.test('bad input is a coded error, and closes the stream', async t => {
  const stream = createReadStream(`${HERE}.gone`)
  for (const [content, options, code, message] of [
    [undefined, {}, 'FST_TH_DOWNLOAD', '`reply.file` cannot send undefined.'],
    [[1], {}, 'FST_TH_DOWNLOAD', 'Give bytes'],
    [Readable.from([{ a: 1 }]), {}, 'FST_TH_DOWNLOAD', 'Yield strings or bytes.'],
    [stream, { nmae: 'a' }, 'FST_TH_OPTION', 'did you mean `name`?'],
    [new Blob(['x']).stream(), 'a.txt', 'FST_TH_OPTION', 'Make it an object.'],
    ['x', { type: 'text/plain\r\nA: b' }, 'FST_TH_OPTION', 'a media type']
  ]) {
    const response = await download(t, reply => reply.file(content, options))
    t.match(response.json(), { statusCode: 500, code, message })
    t.notOk(response.headers['content-disposition'])
  }
  t.ok(stream.destroyed)
  t.match((await download(t, reply => reply.file(Promise.reject(new Error('late'))))).json().message, 'Await it first.')
})

t.test('HEAD, and a reply that is sent already, read nothing', async t => {
  const streams = []
  const app = await serve(t, (reply, request) => {
    streams.push(createReadStream(HERE))
    if (request.query.twice) reply.send('first')
    return reply.file(streams.at(-1), { name: 'a.js' })
  })
  t.match(await app.inject({ method: 'HEAD', url: '/' }), { statusCode: 200, headers: { 'content-disposition': 'attachment; filename=a.js' } })
  t.equal((await app.inject('/?twice=1')).body, 'first')
  await until(() => streams.every(stream => stream.closed))
  t.strictSame(streams.map(stream => stream.bytesRead), [0, 0])
})

t.test('an inline page is sandboxed under the app\'s own policy too', async t => {
  const policyOf = async (policy, content = '<p>') => {
    const { headers } = await download(t, reply => reply.header('content-security-policy', policy).file(content, { name: 'a.html', inline: true }))
    return headers['content-security-policy']
  }
  t.equal(await policyOf('default-src *'), 'default-src *, sandbox')
  t.equal(await policyOf('default-src *; sandbox allow-scripts'), 'default-src *; sandbox allow-scripts', 'unless that has a sandbox')
  t.equal(await policyOf('default-src *', createReadStream(`${HERE}.gone`)), 'default-src *', 'the error page has the app\'s alone')
})

t.test('the error page of a compressed download can be read', async t => {
  const app = await serve(t, reply => reply.file(createReadStream(`${HERE}.gone`), { name: 'a.txt' }), { setUp: app => app.register(compress) })
  const response = await fetch(await app.listen({ host: '127.0.0.1', port: 0 }))
  t.match([response.status, await response.json()], [500, { code: 'ENOENT' }])
})

browserTest(t, 'under helmet, an uploaded page cannot run an uploaded script', async (t, browser) => {
  const files = { 'a.html': '<title>shown</title><script src="/?name=a.js"></script>', 'a.js': 'document.title = "ran"' }
  const app = await serve(t, (reply, { query: { name } }) => reply.file(files[name], { name, inline: true }), { setUp: app => app.register(helmet) })
  const { page } = await openPage(t, browser)
  await page.goto(`${await app.listen({ host: '127.0.0.1', port: 0 })}/?name=a.html`)
  t.equal(await page.title(), 'shown')
})

browserTest(t, 'in a browser', async (t, browser) => {
  const app = await serve(t, (reply, { query }) => reply.file('<title>shown</title><script>document.title = "ran"</script>', { name: query.name, inline: 'inline' in query }))
  const origin = await app.listen({ host: '127.0.0.1', port: 0 })
  const { page } = await openPage(t, browser)
  await page.goto(`${origin}/?name=upload.html&inline`)
  t.equal(await page.title(), 'shown', 'an inline page runs no script')

  await page.goto('about:blank')
  const name = 'Été; 100% Отчёт 報告.txt'
  await page.setContent(`<a href="${origin}/?name=${encodeURIComponent(name)}">get</a>`)
  const [saved] = await Promise.all([page.waitForEvent('download'), page.click('a')])
  t.equal(saved.suggestedFilename(), name)
})
