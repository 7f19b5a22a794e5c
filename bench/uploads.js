// What one large upload, and many aborted ones, add to the memory of a server, and what they leave on its disk.
import assert from 'node:assert/strict'
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, readdirSync, rmSync } from 'node:fs'
import { request as send } from 'node:http'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'

const LARGE_MB = 500
const ABORTED = 200
const ABORTED_MB = 2
const AT_ONCE = 10
const MOST_MB = 64

const MEGABYTE = Buffer.alloc(1_000_000, 'a')
const HEAD = '--cut\r\nContent-Disposition: form-data; name="video"; filename="a.txt"\r\n\r\n'

async function serve () {
  const { default: Fastify } = await import('fastify')
  const { default: tagHelpers } = await import('fastify-tag-helpers')
  const { default: forms, defineForm } = await import('fastify-tag-helpers/forms')

  const schema = { type: 'object', properties: { video: { type: 'string' } } }
  const form = defineForm(schema, { fields: { video: { file: { maxSize: LARGE_MB * MEGABYTE.length } } } })
  const app = Fastify()
  await app.register(tagHelpers, { root: fileURLToPath(new URL('pages', import.meta.url)), production: true })
  await app.register(forms, { csrf: false })
  app.post('/', { config: { form } }, async request => String(request.form.data.video.size))

  process.on('message', () => process.send({ now: process.memoryUsage.rss(), peak: process.resourceUsage().maxRSS * 1024 }))
  process.send(await app.listen({ host: '127.0.0.1', port: 0 }))
}

async function startUpload (origin, megabytes) {
  const request = send(origin, { method: 'POST', headers: { 'content-type': 'multipart/form-data; boundary=cut' } })
  request.write(HEAD)
  for (let sent = 0; sent < megabytes; sent++) await new Promise(resolve => request.write(MEGABYTE, resolve))
  return request
}

async function upload (origin, megabytes) {
  const request = await startUpload(origin, megabytes)
  const [response] = await once(request.end('\r\n--cut--\r\n'), 'response')
  assert.equal(Number((await response.toArray()).join('')), megabytes * MEGABYTE.length)
}

async function abortMany (origin) {
  await Promise.all(Array.from({ length: AT_ONCE }, async () => {
    for (let count = 0; count < ABORTED / AT_ONCE; count++) {
      const request = await startUpload(origin, ABORTED_MB)
      await sleep(20)
      request.on('error', () => {}).destroy()
    }
  }))
}

/** Each case has a server of its own, since the peak of a process never falls. */
async function measure (name, work) {
  const folder = mkdtempSync(join(tmpdir(), 'uploads-'))
  const server = fork(fileURLToPath(import.meta.url), ['serve'], { env: { ...process.env, TMPDIR: folder } })

  async function memory () {
    server.send('memory')
    const [usage] = await once(server, 'message')
    return usage
  }

  try {
    const [origin] = await once(server, 'message')
    await upload(origin, 1)
    const before = await memory()

    await work(origin)
    // The server may still be reading what the last clients sent.
    for (let tries = 0; tries < 100 && readdirSync(folder).length > 0; tries++) await sleep(100)

    const added = ((await memory()).peak - before.now) / MEGABYTE.length
    const left = readdirSync(folder).length

    console.log(`${name}: at most ${added.toFixed(0)} MB more memory, ${left} files left`)
    if (added >= MOST_MB || left > 0) process.exitCode = 1
  } finally {
    server.kill()
    rmSync(folder, { recursive: true, force: true })
  }
}

if (process.argv[2] === 'serve') {
  await serve()
} else {
  console.log(`\nUploads (the aim: less than ${MOST_MB} MB, and no file left)`)
  await measure(`One of ${LARGE_MB} MB`, origin => upload(origin, LARGE_MB))
  await measure(`${ABORTED} aborted after ${ABORTED_MB} MB, ${AT_ONCE} at once`, abortMany)
}
