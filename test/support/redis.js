// A real Redis on a socket of its own, which a test can kill, freeze and start again.
import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import Redis from 'ioredis'

const MISSING = 'No redis-server was found. Install it (on Debian: apt-get install redis-server).'

export class RedisServer {
  folder = mkdtempSync(join(tmpdir(), 'tag-helpers-redis-'))
  path = join(this.folder, 'socket')
  #clients = []
  #process

  async start () {
    this.#process = spawn('redis-server', ['--port', '0', '--unixsocket', this.path, '--dir', this.folder, '--save', ''], { stdio: ['ignore', 'pipe', 'inherit'] })

    for await (const chunk of this.#process.stdout.iterator({ destroyOnReturn: false })) {
      if (/ready to accept/i.test(chunk)) break
    }
    this.#process.stdout.resume()
    return this
  }

  /** An ioredis client with its defaults, which ends with the server. */
  client (options) {
    const client = new Redis({ path: this.path, ...options }).on('error', () => {})
    this.#clients.push(client)
    return client
  }

  freeze () {
    this.#process.kill('SIGSTOP')
  }

  thaw () {
    this.#process.kill('SIGCONT')
  }

  async kill () {
    if (this.#process.kill('SIGKILL')) await once(this.#process, 'exit')
  }

  async end () {
    for (const client of this.#clients) client.disconnect()
    await this.kill()
    rmSync(this.folder, { recursive: true, force: true })
  }
}

/** Runs `body(t, server)` as a subtest. With no Redis it is skipped, or fails under CI=true. */
export function redisTest (parent, name, body) {
  const isMissing = spawnSync('redis-server', ['--version']).error !== undefined
  if (isMissing && process.env.CI !== 'true') return parent.test(name, { skip: MISSING }, () => {})

  return parent.test(name, { timeout: 120_000 }, async t => {
    if (isMissing) throw new Error(MISSING)

    const server = await new RedisServer().start()
    t.teardown(() => server.end())
    await body(t, server)
  })
}
