// A client of the language server, over its real pipes.
import { spawn } from 'node:child_process'
import { EventEmitter, once } from 'node:events'
import { join } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { createMessageConnection } from 'vscode-languageserver/node'

export const BIN = fileURLToPath(new URL('../../dist/lib/tooling/bin.js', import.meta.url))
const CURSOR = '‸'

/** `settings` are those under `tagHelpers`. */
export async function startEditor (root, settings = {}) {
  const server = spawn(process.execPath, [BIN, 'lsp', '--stdio'], { stdio: ['pipe', 'pipe', 'ignore'] })
  const editor = new Editor(root, server, settings)
  await editor.initialize()
  return editor
}

class Editor {
  /** What the server has shown to the user, and what it has logged. */
  shown = []
  logged = []
  #events = new EventEmitter()
  #versions = new Map()
  #published = new Map()

  constructor (root, server, settings) {
    Object.assign(this, { root, server, settings })
    this.connection = createMessageConnection(server.stdout, server.stdin)
    this.connection.onRequest('workspace/configuration', () => [this.settings])
    this.connection.onNotification((method, params) => {
      if (method === 'window/showMessage') this.shown.push(params.message)
      if (method === 'window/logMessage') this.logged.push(params.message)
      if (method === 'textDocument/publishDiagnostics') this.#published.set(params.uri, params)
      this.#events.emit('told')
    })
    this.connection.listen()
  }

  async initialize () {
    const capabilities = { workspace: { configuration: true }, textDocument: { completion: { completionItem: { snippetSupport: true } } } }
    await this.connection.sendRequest('initialize', { processId: process.pid, rootUri: this.uri(''), capabilities })
    this.connection.sendNotification('initialized', {})
  }

  uri (name) {
    return pathToFileURL(join(this.root, name)).href
  }

  configure (settings) {
    this.settings = settings
    this.connection.sendNotification('workspace/didChangeConfiguration', { settings: null })
  }

  /** Opens the file if need be, and gives it this text without saving. */
  type (name, text) {
    const version = (this.#versions.get(name) ?? 0) + 1
    const textDocument = { uri: this.uri(name), version }
    this.#versions.set(name, version)

    if (version > 1) this.connection.sendNotification('textDocument/didChange', { textDocument, contentChanges: [{ text }] })
    else this.connection.sendNotification('textDocument/didOpen', { textDocument: { ...textDocument, languageId: 'nunjucks', text } })
  }

  close (name) {
    this.#versions.delete(name)
    this.#published.delete(this.uri(name))
    this.connection.sendNotification('textDocument/didClose', { textDocument: { uri: this.uri(name) } })
  }

  /** Types the text, and asks at its `‸`. */
  ask (request, name, marked) {
    const lines = marked.slice(0, marked.indexOf(CURSOR)).split(/\r\n?|\n/)
    const position = { line: lines.length - 1, character: lines.at(-1).length }
    this.type(name, marked.replace(CURSOR, ''))
    return this.connection.sendRequest(`textDocument/${request}`, { textDocument: { uri: this.uri(name) }, position })
  }

  /** Waits until the file's present text has so many diagnostics, and gives them. */
  async diagnostics (name, count) {
    const published = () => this.#published.get(this.uri(name))
    await this.until(() => published()?.version === this.#versions.get(name) && published().diagnostics.length === count)
    return published().diagnostics
  }

  async until (test) {
    const signal = AbortSignal.timeout(60_000)
    while (!test()) {
      await once(this.#events, 'told', { signal }).catch(() => {
        throw new Error(`Waited in vain. The server has said: ${JSON.stringify([...this.#published.values(), this.shown, this.logged])}`)
      })
    }
  }

  /** Gives the server's exit status. */
  async leave () {
    await this.connection.sendRequest('shutdown')
    this.connection.sendNotification('exit')
    const [status] = await once(this.server, 'exit')
    this.connection.dispose()
    return status
  }
}
