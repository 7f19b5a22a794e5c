// `tag-helpers lsp`: speaks the Language Server Protocol, and hands each question to the service.
import { fileURLToPath } from 'node:url'
import type {
  CompletionItem, Connection, InitializeParams, InitializeResult, TextDocumentPositionParams
} from 'vscode-languageserver'
import { isRecord } from '../../support/checks.js'
import {
  createConnection, InsertTextFormat, MessageType, ShowMessageNotification, TextDocument, TextDocuments,
  TextDocumentSyncKind
} from './libraries.js'
import type { RemoteService } from './remote-service.js'
import type { Service } from './service.js'
import { readSettings, SECTION } from './settings.js'
import { Supervisor } from './supervisor.js'
import { FolderWatch } from './watch.js'

type Request = 'complete' | 'hover' | 'definition'

/** How long typing must pause before the open files are checked. */
const PAUSE_MS = 150

const CAPABILITIES: InitializeResult['capabilities'] = {
  textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
  completionProvider: { triggerCharacters: ['<', '.', '|', '"', '\'', '/'] },
  hoverProvider: true,
  definitionProvider: true
}

/** Serves one editor on stdin and stdout, and ends the process when that leaves. */
export function serve (): void {
  new Server(createConnection(process.stdin, process.stdout)).listen()
}

class Server {
  readonly #documents = new TextDocuments(TextDocument)
  readonly #watch = new FolderWatch(path => this.#fileChanged(path))
  readonly #warnings = new Set<string>()
  readonly #supervisor = new Supervisor({
    started: service => this.#sendDocuments(service),
    warn: message => this.#warn(message),
    logError: message => this.connection.console.error(message)
  })

  #client: Partial<InitializeParams> = {}
  #configured: Promise<void> | undefined
  /** The check of the open files that is due or running. A later one makes it stop. */
  #check: NodeJS.Timeout | undefined
  #lastEdited: TextDocument | undefined

  constructor (private readonly connection: Connection) {}

  listen (): void {
    const { connection } = this
    connection.onInitialize(client => {
      this.#client = client
      return { capabilities: CAPABILITIES, serverInfo: { name: 'tag-helpers' } }
    })
    connection.onInitialized(() => this.#configure())
    connection.onDidChangeConfiguration(({ settings }) => this.#configure(settings?.[SECTION]))
    connection.onDidChangeWatchedFiles(({ changes }) => {
      for (const { uri } of changes) this.#fileChanged(pathOf(uri))
    })

    connection.onCompletion(async at => this.#forClient(await this.#ask('complete', at) ?? []))
    connection.onHover(at => this.#ask('hover', at))
    connection.onDefinition(at => this.#ask('definition', at))

    this.#documents.onDidChangeContent(({ document }) => this.#edited(document))
    this.#documents.onDidSave(({ document }) => this.#fileChanged(pathOf(document.uri)))
    this.#documents.onDidClose(({ document }) => this.#closed(document))
    process.on('exit', () => this.#supervisor.stop())

    this.#documents.listen(connection)
    connection.listen()
  }

  #configure (pushed?: unknown): void {
    const { workspaceFolders, rootUri, initializationOptions, capabilities } = this.#client
    const scopeUri = workspaceFolders?.[0]?.uri ?? rootUri ?? undefined
    const folder = pathOf(scopeUri) ?? process.cwd()

    const asked = capabilities?.workspace?.configuration
      ? this.connection.workspace.getConfiguration({ scopeUri, section: SECTION }).catch(() => undefined)
      : undefined

    this.#configured = Promise.resolve(asked).then(answer => {
      const given = [answer, pushed, initializationOptions?.[SECTION], initializationOptions].find(isRecord)
      const settings = readSettings(given, folder, message => this.#warn(message))
      for (const each of [folder, ...settings.roots]) this.#watch.add(each)
      this.#supervisor.configure(settings)
    })
  }

  async #ask<Method extends Request> (
    method: Method,
    { textDocument, position }: TextDocumentPositionParams
  ): Promise<Awaited<ReturnType<Service[Method]>> | undefined> {
    const path = pathOf(textDocument.uri)
    if (path === undefined) return undefined

    await this.#configured
    const service = await this.#supervisor.service()
    return service?.ask(method, ...[path, position] as Parameters<Service[Method]>)
  }

  #forClient (items: CompletionItem[]): CompletionItem[] {
    const takesSnippets = this.#client.capabilities?.textDocument?.completion?.completionItem?.snippetSupport
    return takesSnippets ? items : items.map(withoutSnippet)
  }

  #sendDocuments (service: RemoteService): void {
    for (const document of this.#documents.all()) sendText(service, document)
    this.#checkSoon()
  }

  #edited (document: TextDocument): void {
    this.#lastEdited = document
    sendText(this.#supervisor.current, document)
    this.#checkSoon()
  }

  #closed ({ uri }: TextDocument): void {
    const path = pathOf(uri)
    if (path === undefined) return

    this.#supervisor.current?.ask('close', path)
    this.connection.sendDiagnostics({ uri, diagnostics: [] })
    this.#checkSoon()
  }

  #fileChanged (path: string | undefined): void {
    if (path === undefined) return

    this.#supervisor.fileChanged(path)
    this.#supervisor.current?.ask('fileChanged', path).then(matters => matters && this.#checkSoon())
  }

  #checkSoon (): void {
    clearTimeout(this.#check)
    const check = setTimeout(() => this.#checkDocuments(() => this.#check === check), PAUSE_MS)
    this.#check = check
  }

  /** Any of them may use what has changed. */
  async #checkDocuments (isLatest: () => boolean): Promise<void> {
    const service = this.#supervisor.current
    const isEdited = (document: TextDocument): number => Number(document === this.#lastEdited)

    for (const { uri, version } of this.#documents.all().sort((a, b) => isEdited(b) - isEdited(a))) {
      const path = pathOf(uri)
      const report = path === undefined ? undefined : await service?.ask('check', path)
      if (!isLatest()) return
      if (report === 'interrupted') return this.#checkSoon()
      if (report === undefined) continue

      this.connection.sendDiagnostics({ uri, version, diagnostics: report.diagnostics })
      for (const note of report.notes) this.#warn(note)
      for (const root of report.roots) this.#watch.add(root)
    }
  }

  #warn (message: string): void {
    if (this.#warnings.has(message)) return

    this.#warnings.add(message)
    this.connection.sendNotification(ShowMessageNotification.type, { type: MessageType.Warning, message })
  }
}

function sendText (service: RemoteService | undefined, document: TextDocument): void {
  const path = pathOf(document.uri)
  if (path !== undefined) service?.ask('setText', path, document.getText())
}

/** Undefined for what is no file, such as a buffer that has no name yet. */
function pathOf (uri: string | undefined): string | undefined {
  try {
    return fileURLToPath(uri ?? '')
  } catch {
    return undefined
  }
}

/** The text up to the snippet's first stop, where the cursor would be. */
function withoutSnippet (item: CompletionItem): CompletionItem {
  const { textEdit, insertTextFormat } = item
  if (textEdit === undefined || insertTextFormat !== InsertTextFormat.Snippet) return item

  const newText = textEdit.newText.replace(/(?:=")?\$\d[^]*/, '') || textEdit.newText.replace(/\$\d/g, '')
  return { ...item, insertTextFormat: InsertTextFormat.PlainText, textEdit: { ...textEdit, newText } }
}
