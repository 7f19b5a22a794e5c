// Starts the language server of the fastify-tag-helpers that a workspace folder has installed.
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { commands, window, workspace } from 'vscode'
import { LanguageClient, TransportKind } from 'vscode-languageclient/node'

const SECTION = 'tagHelpers'

/** By the URI of their workspace folder. */
const clients = new Map()
let log

export function activate ({ subscriptions }) {
  log = window.createOutputChannel('Tag Helpers', { log: true })
  subscriptions.push(
    log,
    workspace.onDidOpenTextDocument(startFor),
    workspace.onDidGrantWorkspaceTrust(startAll),
    workspace.onDidChangeWorkspaceFolders(restart),
    commands.registerCommand(`${SECTION}.restart`, restart)
  )
  startAll()
}

export async function deactivate () {
  const running = [...clients.values()]
  clients.clear()
  await Promise.allSettled(running.map(client => client.stop()))
}

async function restart () {
  await deactivate()
  startAll()
}

function startAll () {
  for (const document of workspace.textDocuments) startFor(document)
}

function startFor ({ languageId, uri }) {
  const folder = workspace.getWorkspaceFolder(uri)
  const isOurs = languageId === 'nunjucks' && uri.scheme === 'file' && folder !== undefined
  if (!isOurs || !workspace.isTrusted || clients.has(folder.uri.toString())) return

  const command = findCommand(uri.fsPath)
  if (command === undefined) return log.info(`fastify-tag-helpers is not installed for ${uri.fsPath}.`)

  // The app's native modules are built for the user's Node, and not for the one inside VS Code.
  const server = { command: 'node', args: [command, 'lsp'], transport: TransportKind.stdio }
  const client = new LanguageClient(SECTION, 'Tag Helpers', server, {
    documentSelector: [{ scheme: 'file', language: 'nunjucks', pattern: { baseUri: folder.uri.toString(), pattern: '**' } }],
    synchronize: { configurationSection: SECTION },
    workspaceFolder: folder,
    outputChannel: log
  })

  clients.set(folder.uri.toString(), client)
  client.start().catch(error => log.error(error))
}

function findCommand (file) {
  try {
    const manifest = createRequire(file).resolve('fastify-tag-helpers/package.json')
    return join(dirname(manifest), JSON.parse(readFileSync(manifest, 'utf8')).bin['tag-helpers'])
  } catch {
    return undefined
  }
}
