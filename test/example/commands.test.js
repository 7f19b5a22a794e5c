// The checker and the compiler find nothing in the example app, and its server starts and keeps its data.
import { execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:net'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import t from 'tap'
import { formBody, helpDesk, QUICK_WASM, temporaryFolder, tokenOf } from './support.js'

t.setTimeout(300_000)

const cwd = fileURLToPath(new URL('../..', import.meta.url))
const data = join(temporaryFolder, 'served')
const env = { PATH: process.env.PATH, DATA_DIR: data }
const node = (...args) => promisify(execFile)(process.execPath, args, { cwd, env })

t.test('the checker reports nothing', async t => {
  const { app } = await helpDesk(t, 'development', {})
  t.same(await app.tagHelpers.check(), [])
  const { stdout } = await node('dist/lib/tooling/bin.js', 'check', '--app', 'example-app/dist/app.js', '--json')
  t.same(JSON.parse(stdout), [])
  t.notOk(existsSync(data), 'and opens no database')
})

t.test('each component has examples', async t => {
  const files = ['views', 'src/poll'].flatMap(folder => readdirSync(`${cwd}/example-app/${folder}/components`, { recursive: true }))
  const components = files.filter(name => /(?<!\.examples)\.njk$/.test(name))
  t.ok(components.includes('panel.njk'))
  t.same(components.filter(name => !files.includes(name.replace('.njk', '.examples.njk'))), [])
})

t.test('the client code has no type error', async t => {
  t.equal((await node('node_modules/typescript/bin/tsc', '--project', 'example-app/tsconfig.client.json')).stdout, '')
})

async function start (t, variables) {
  const server = spawn(process.execPath, [QUICK_WASM, 'example-app/dist/server.js'], { cwd, env: { ...env, ...variables }, stdio: ['ignore', 'pipe', 'inherit'] })
  const exit = once(server, 'exit')

  function stop (signal) {
    server.kill(signal)
    return exit
  }

  t.teardown(() => stop())
  for await (const line of createInterface({ input: server.stdout })) return Object.assign(new URL(line.split(' ').at(-1)), { stop })
}

/** Holds a port on loopback, unless something else has it already. */
async function hold (t, port) {
  const holder = createServer().listen(port, '127.0.0.1')
  t.teardown(() => holder.close())
  await once(holder, 'listening').catch(error => t.equal(error.code, 'EADDRINUSE'))
  return holder
}

t.test('the server listens on PORT, also after a first start that was cut short', async t => {
  mkdirSync(join(data, 'postgres.new'), { recursive: true })
  writeFileSync(join(data, 'postgres.new/PG_VERSION'), '')

  const holder = await hold(t, 0)
  const { port } = holder.address()
  await once(holder.close(), 'close')
  t.equal((await start(t, { PORT: port, NODE_ENV: 'production' })).origin, `http://127.0.0.1:${port}`)
})

t.test('with the default port taken, the server finds another', async t => {
  await hold(t, 3000)
  const url = await start(t)
  t.not(url.port, '3000')
  t.match(await (await fetch(url)).text(), '<h1>Overview</h1>')
})

t.test('neither a second server nor a crash costs any data', async t => {
  const first = await start(t, { PORT: '0' })
  const page = await fetch(new URL('/en/tickets/new', first))
  const _csrf = tokenOf({ statusCode: page.status, body: await page.text() })
  const cookie = page.headers.getSetCookie().map(header => header.split(';')[0]).join('; ')

  const refusal = await node('example-app/dist/server.js').catch(error => error)
  t.equal(refusal.code, 1)
  t.match(refusal.stderr, /^Process \d+ is using the data in .*\nStop it, or set DATA_DIR/)

  const attachment = new File(['Left at the depot.'], 'note.txt')
  const body = formBody({ _csrf, customer: 'Fjord Freight', subject: 'Lost parcel', priority: 'Low', message: 'Where is it?', attachment })
  const saved = await fetch(page.url, { method: 'POST', headers: { cookie }, body, redirect: 'manual' })
  await first.stop('SIGKILL')

  const second = await start(t, { PORT: '0' })
  const read = async path => (await fetch(new URL(path, second))).text()
  t.match(await read(saved.headers.get('location')), '<h1>Lost parcel</h1>')
  t.equal(await read('/en/attachments/1'), 'Left at the depot.')
  t.match(await read('/en/tickets'), 'Found: 22', 'the samples were added once')

  t.same(await second.stop('SIGINT'), [0, null])
  t.same(readdirSync(data), ['postgres'], 'no lock is left')
})
