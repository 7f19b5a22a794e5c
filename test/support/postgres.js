// A real PostgreSQL on a socket of its own.
import { execFile, execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { delimiter, join } from 'node:path'
import { promisify } from 'node:util'

const MISSING = 'No PostgreSQL was found. Install it (on Debian: apt-get install postgresql).'
const DEBIAN = '/usr/lib/postgresql'

/** The folder of the server's programs. Debian keeps it off the PATH. */
function findPrograms () {
  const versions = existsSync(DEBIAN) ? readdirSync(DEBIAN) : []
  const folders = [...(process.env.PATH ?? '').split(delimiter), ...versions.map(version => join(DEBIAN, version, 'bin'))]
  return folders.find(folder => existsSync(join(folder, 'initdb')))
}

/** PostgreSQL refuses to run as root. */
function ordinaryUser () {
  if (process.getuid() !== 0) return undefined

  const id = flag => Number(execFileSync('id', [flag, 'nobody'], { encoding: 'utf8' }))
  return { uid: id('-u'), gid: id('-g') }
}

export class PostgresServer {
  folder = mkdtempSync(join(tmpdir(), 'tag-helpers-postgres-'))
  url = `postgresql://test@/postgres?host=${this.folder}`
  #process

  async start () {
    const programs = findPrograms()
    if (programs === undefined) throw new Error(MISSING)

    const user = ordinaryUser()
    if (user) chownSync(this.folder, user.uid, user.gid)
    const options = { ...user, cwd: this.folder, env: { LC_ALL: 'C' } }

    await promisify(execFile)(join(programs, 'initdb'), ['-D', 'data', '-U', 'test', '--auth=trust', '--encoding=UTF8', '--no-sync'], options)
    this.#process = spawn(join(programs, 'postgres'), ['-D', 'data', '-k', this.folder, '-h', '', '-F'], { ...options, stdio: ['ignore', 'ignore', 'pipe'] })

    let log = ''
    for await (const chunk of this.#process.stderr.iterator({ destroyOnReturn: false })) {
      log += chunk
      if (log.includes('ready to accept')) break
    }
    if (!log.includes('ready to accept')) throw new Error(`PostgreSQL did not start:\n${log}`)

    this.#process.stderr.resume()
    return this
  }

  async end () {
    if (this.#process?.kill('SIGINT')) await once(this.#process, 'exit')
    rmSync(this.folder, { recursive: true, force: true })
  }
}

/** Runs `body(t, server)` as a subtest. With no PostgreSQL it is skipped, or fails under CI=true. */
export function postgresTest (parent, name, body) {
  if (findPrograms() === undefined && process.env.CI !== 'true') return parent.test(name, { skip: MISSING }, () => {})

  return parent.test(name, { timeout: 120_000 }, async t => {
    const server = new PostgresServer()
    t.teardown(() => server.end())
    await body(t, await server.start())
  })
}
