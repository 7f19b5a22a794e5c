// What the assets route answers, over real HTTP.
import { randomBytes } from 'node:crypto'
import { rmSync, symlinkSync, utimesSync } from 'node:fs'
import { join } from 'node:path'
import compress from '@fastify/compress'
import t from 'tap'
import { listen, writeFiles } from '../../support/app.js'
import { hashOf, IMMUTABLE, inBothModes, rawStatus, siteWith } from './support.js'

const TEXT = '0123456789'
const HASH = hashOf(TEXT)

inBothModes(t, 'caching, HEAD and ranges, from memory and from the disk', async (t, production) => {
  const app = await siteWith(t, { 'public/a.js': TEXT, 'public/a.png': TEXT, 'public/empty.png': '' }, { production })
  const origin = await listen(app)
  const get = async (path, headers, method) => {
    const response = await fetch(`${origin}/_assets/${path}`, { headers, method })
    return { ...Object.fromEntries(response.headers), status: response.status, body: await response.text() }
  }
  for (const [extension, type] of [['js', 'text/javascript; charset=utf-8'], ['png', 'image/png']]) {
    const path = `a-${HASH}.${extension}`
    const headers = { 'cache-control': IMMUTABLE, 'content-type': type, 'content-length': '10', etag: `"${HASH}"`, 'accept-ranges': 'bytes' }
    t.hasStrict(await get(path), { status: 200, body: TEXT, ...headers })
    t.hasStrict(await get(path, {}, 'HEAD'), { status: 200, body: '', ...headers })
    t.has(await get(`a-${'0'.repeat(16)}.${extension}`), { status: 404, 'cache-control': 'no-store' })
    t.has(await get(`a.${extension}?v=${'0'.repeat(16)}`), { status: 404, 'cache-control': 'no-store' })
    t.has(await get(`a.${extension}`), { status: 200, body: TEXT, 'cache-control': 'no-cache', etag: `"${HASH}"` })
    t.has(await get(`a.${extension}`, { 'if-none-match': `"x", W/"${HASH}"` }), { status: 304, body: '', 'cache-control': 'no-cache' })
    for (const [range, body, span] of [['2-4', '234', '2-4'], ['7-', '789', '7-9'], ['-2', '89', '8-9'], ['8-99', '89', '8-9'], ['-99', TEXT, '0-9']]) {
      t.hasStrict(await get(path, { range: `bytes=${range}` }), { status: 206, body, 'content-range': `bytes ${span}/10` })
    }
    for (const range of ['10-', '-0']) t.has(await get(path, { range: `bytes=${range}` }), { status: 416, 'content-range': 'bytes */10' })
    for (const range of ['bytes=4-2', 'bytes=-', 'lines=1-2', 'bytes=0-1,4-5']) t.has(await get(path, { range }), { status: 200, body: TEXT })
    t.has(await get(path, { range: 'bytes=2-4', 'if-range': '"other"' }), { status: 200, body: TEXT })
  }
  t.hasStrict(await get(`empty-${hashOf('')}.png`), { status: 200, body: '' })
})

inBothModes(t, 'nothing outside the root is served, nor a dotfile', async (t, production) => {
  const app = await siteWith(t, {
    'secret.txt': TEXT, 'public-private/a.txt': TEXT, 'public/.env': TEXT, 'public/.git/config': TEXT, 'public/v2/a.txt': TEXT, 'public/page.njk': TEXT,
    'views/components/poll.njk': '<p></p>', 'views/components/poll.js': TEXT, 'views/components/poll.client.js': 'export default () => {}'
  }, { production })
  const link = (target, name) => symlinkSync(join(app.folder, target), join(app.folder, 'public', name))
  link('secret.txt', 'out.txt')
  link('public-private', 'out')
  link('public/.env', 'env.txt')
  link('public/v2', 'latest')
  link('public', 'v2/up')
  link('public/loop', 'loop')
  const origin = await listen(app)
  for (const path of [
    '../secret.txt', '%2e%2e/secret.txt', '..%2fsecret.txt', '%2e%2e%2fsecret.txt', '%252e%252e/secret.txt', '..%5csecret.txt', 'v2/../v2/a.txt', '../public-private/a.txt',
    `../secret-${HASH}.txt`, `/${app.folder}/secret.txt`, '.env', '%2eenv', `.env-${HASH}`, `.env?v=${HASH}`, '.git/config', 'out.txt', `out-${HASH}.txt`, 'out/a.txt', 'env.txt',
    'loop', 'v2', 'v2/', '', 'v2/a.txt%00', 'v2/a.txt/', 'a'.repeat(5000), 'page.njk', '_client/components/poll.njk', '_client/components/poll.js', '_client/components/poll.client.js'
  ]) {
    t.equal(await rawStatus(origin, `/_assets/${path}`), 404, path.slice(0, 40))
  }
  for (const path of ['v2/a.txt', 'latest/a.txt', `latest/a-${HASH}.txt`]) t.equal(await rawStatus(origin, `/_assets/${path}`), 200, path)
})

inBothModes(t, 'a template root inside the public folder stays private', async (t, production) => {
  const app = await siteWith(t, { 'views/poll.html': TEXT, 'views/poll.js': TEXT, 'public/a.txt': TEXT }, { production, assets: { root: '.' } })
  for (const [path, status] of [['views/poll.html', 404], ['views/poll.js', 404], ['public/a.txt', 200]]) t.equal((await app.inject(`/_assets/${path}`)).statusCode, status, path)
})

t.test('a file whose own name looks hashed is served under both names', async t => {
  const app = await siteWith(t, { 'public/a-0123456789abcdef.js': TEXT }, { production: true })
  t.has(await app.inject('/_assets/a-0123456789abcdef.js'), { body: TEXT, headers: { 'cache-control': 'no-cache' } })
  t.has(await app.inject(`/_assets/a-0123456789abcdef-${HASH}.js`), { body: TEXT, headers: { 'cache-control': IMMUTABLE } })
})

t.test('a large file is streamed from the disk, and never with other bytes than were hashed', async t => {
  const bytes = randomBytes(3_000_000)
  const app = await siteWith(t, { 'public/a.woff2': bytes }, { production: true })
  const url = `/_assets/a-${hashOf(bytes)}.woff2`
  t.ok((await app.inject(url)).rawPayload.equals(bytes))
  utimesSync(join(app.folder, 'public/a.woff2'), 1, 1)
  t.ok((await app.inject(url)).rawPayload.equals(bytes), 'a new time alone changes nothing')
  writeFiles(app.folder, { 'public/a.woff2': randomBytes(bytes.length) })
  for (const turn of [1, 2]) t.has(await app.inject(url), { statusCode: 404, headers: { 'cache-control': 'no-store' } }, `changed ${turn}`)
  rmSync(join(app.folder, 'public/a.woff2'))
  t.equal((await app.inject(url)).statusCode, 404)
})

t.test('@fastify/compress compresses a whole file and leaves a range', async t => {
  const text = TEXT.repeat(1000)
  const app = await siteWith(t, { 'public/a.js': text }, { production: true, before: app => app.register(compress) })
  const url = `${await listen(app)}/_assets/a-${hashOf(text)}.js`
  const whole = await fetch(url)
  t.ok(whole.headers.has('content-encoding'))
  t.equal(await whole.text(), text)
  const part = await fetch(url, { headers: { range: 'bytes=0-4999', 'accept-encoding': 'gzip' } })
  t.equal(part.headers.get('content-encoding'), null)
  t.equal(await part.text(), text.slice(0, 5000))
})

t.test('a file that goes out with a session cookie is kept by no shared cache', async t => {
  async function before (app) {
    await app.register(import('@fastify/cookie'))
    await app.register(import('@fastify/session'), { secret: 's'.repeat(32), cookie: { secure: false }, rolling: false })
  }
  const app = await siteWith(t, { 'public/a.css': 'a {}' }, { before })
  const url = await app.view({ raw: '{{ asset("/a.css") }}' })

  const first = await app.inject(url)
  t.equal(first.headers['cache-control'], 'private, max-age=31536000, immutable')

  const second = await app.inject({ url, cookies: { sessionId: first.cookies[0].value } })
  t.strictSame([second.headers['cache-control'], second.cookies], [IMMUTABLE, []])
})
