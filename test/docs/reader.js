// Follows a page of the manual as its reader does: writes its files, makes its edits and runs its commands.
import { execFileSync, spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { cpSync, readFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { writeFiles } from '../support/app.js'
import { blocksOf, PROJECT } from '../support/docs.js'
import { freePort } from '../support/port.js'
import { installOffline, manifestIn } from './offline-install.js'

const STARTS_SERVER = /(?:npm run dev|npm start|node \S*server\.\w+)$/
const OFFLINE = { npm_config_offline: 'true', npm_config_update_notifier: 'false' }

/** Stands for a clone. It has no scripts, since `prepare` would build anew under the other tests. */
export function copyPackage (folder) {
  writeFiles(folder, { 'package.json': JSON.stringify({ ...manifestIn(PROJECT), scripts: {} }) })
  cpSync(join(PROJECT, 'dist'), join(folder, 'dist'), { recursive: true })
}

/** One side of a diff: the lines that it keeps, and those with this sign. */
function sideOf (diff, sign) {
  const lines = diff.split('\n').filter(line => line.startsWith(' ') || line.startsWith(sign))
  return lines.map(line => `${line.slice(1)}\n`).join('')
}

export class Reader {
  #t
  #blocks
  #server

  constructor (t, page, folder) {
    this.#t = t
    this.#blocks = blocksOf(page)
    this.folder = folder
    t.teardown(() => this.stopServer())
  }

  /** The headings that have blocks which were not followed. */
  get unread () {
    return [...new Set(this.#blocks.map(({ heading }) => heading))]
  }

  /** Does what the blocks under this heading say. What a `console` block shows is asserted on `t`. */
  async follow (heading, t = this.#t) {
    const blocks = this.#blocks.filter(block => block.heading === heading)
    this.#blocks = this.#blocks.filter(block => block.heading !== heading)

    for (const { language, name, code } of blocks) {
      if (language === 'sh') await this.#runLines(code)
      else if (language === 'console') this.#compareOutput(t, code)
      else if (language === 'diff') this.#edit(name, code)
      else writeFiles(this.folder, { [name]: code })
    }
  }

  /** Resolves when the server answers this path with a 200, as it does not while it starts or restarts. */
  async waitFor (path) {
    for (const end = Date.now() + 60_000; Date.now() < end && this.#server?.exitCode === null;) {
      const response = await fetch(this.origin + path).catch(() => undefined)
      await response?.arrayBuffer()
      if (response?.ok) return
      await setTimeout(100)
    }
    throw new Error(`The server does not answer ${path}. It printed:\n${this.serverOutput}`)
  }

  /** As Ctrl+C does, this signals the whole group: the shell, npm and what they started. */
  async stopServer () {
    const server = this.#server
    this.#server = undefined
    if (server?.exitCode !== null) return

    process.kill(-server.pid, 'SIGINT')
    await once(server, 'close')
  }

  #edit (name, diff) {
    const parts = readFileSync(join(this.folder, name), 'utf8').split(sideOf(diff, '-'))
    if (parts.length !== 2) throw new Error(`This edit fits ${name} in ${parts.length - 1} places:\n${diff}`)
    writeFiles(this.folder, { [name]: parts.join(sideOf(diff, '+')) })
  }

  async #runLines (code) {
    for (const line of code.replaceAll('\\\n', '').trim().split('\n')) {
      if (line.startsWith('cd ')) this.folder = resolve(this.folder, line.slice('cd '.length))
      else if (/^npm (?:install|ci)\b/.test(line)) installOffline(this.folder, line)
      else if (STARTS_SERVER.test(line)) await this.#startServer(line)
      else execFileSync('sh', ['-c', line], this.#options())
    }
  }

  #compareOutput (t, code) {
    const [, command, expected] = /^\$ (.*)\n([^]*)/.exec(code)
    const { stdout, stderr } = spawnSync('sh', ['-c', command], this.#options())
    t.equal(stdout + stderr, expected, command)
  }

  async #startServer (command) {
    const port = await freePort()
    this.origin = `http://localhost:${port}`
    this.serverOutput = ''
    this.#server = spawn('sh', ['-c', command], { ...this.#options({ PORT: String(port) }), detached: true })
    for (const stream of [this.#server.stdout, this.#server.stderr]) {
      stream.on('data', text => { this.serverOutput += text })
    }
    await this.waitFor('/')
  }

  /** `npm test` passes its own settings on, and those name the checkout as the project. */
  #options (variables) {
    const inherited = Object.entries(process.env).filter(([name]) => !/^(?:npm_.*|NODE_ENV|NODE_V8_COVERAGE|HOST)$/.test(name))
    const env = { ...Object.fromEntries(inherited), ...OFFLINE, ...variables }
    return { cwd: this.folder, env, encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe'] }
  }
}
