// The checker and the compiler find nothing in the example app, and its server starts.
import { execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import { readdirSync } from 'node:fs'
import { createServer } from 'node:net'
import { createInterface } from 'node:readline'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import t from 'tap'
import { helpDesk } from './support.js'

t.setTimeout(120_000)

const cwd = fileURLToPath(new URL('../..', import.meta.url))
const env = { PATH: process.env.PATH }
const node = (...args) => promisify(execFile)(process.execPath, args, { cwd, env })

t.test('the checker reports nothing', async t => {
  const { app } = await helpDesk(t, 'development')
  t.same(await app.tagHelpers.check(), [])
  const { stdout } = await node('dist/lib/tooling/bin.js', 'check', '--app', 'example-app/dist/app.js', '--json')
  t.same(JSON.parse(stdout), [])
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
  const server = spawn(process.execPath, ['example-app/dist/server.js'], { cwd, env: { ...env, ...variables }, stdio: ['ignore', 'pipe', 'inherit'] })
  t.teardown(() => server.kill())
  for await (const line of createInterface({ input: server.stdout })) return new URL(line.split(' ').at(-1))
}

/** Holds a port on loopback, unless something else has it already. */
async function hold (t, port) {
  const holder = createServer().listen(port, '127.0.0.1')
  t.teardown(() => holder.close())
  await once(holder, 'listening').catch(error => t.equal(error.code, 'EADDRINUSE'))
  return holder
}

t.test('the server listens on PORT', async t => {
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
