// Answers an editor's questions about the files that it has open.
import { extname } from 'node:path'
import type { CompletionItem, Diagnostic, Hover, Location, Position } from 'vscode-languageserver'
import { toDiagnostic } from './diagnostics.js'
import { OpenTemplate } from './open-template.js'
import { complete, definition, hover } from './requests.js'
import type { Workspaces } from './workspaces.js'

export interface Report {
  diagnostics: Diagnostic[]
  /** What could not be checked, and why. */
  notes: string[]
  /** The folders whose files count. */
  roots: string[]
}

const SOURCE_FILE = /\.[cm]?[jt]sx?$/
const CODE = /\.(?:[cm]?[jt]sx?|json|css)$/

export class Service {
  #check = new AbortController()

  constructor (private readonly workspaces: Workspaces) {}

  setText (path: string, text: string): void {
    this.#interrupt()
    this.workspaces.texts.set(path, text)
    for (const workspace of this.workspaces.all()) workspace.setText(path, text)
  }

  close (path: string): void {
    this.#interrupt()
    this.workspaces.texts.delete(path)
    for (const workspace of this.workspaces.all()) workspace.setText(path, undefined)
  }

  /** Gives whether it can matter. A log or a database file changes all the time. */
  fileChanged (path: string): boolean {
    const mayBeFolder = extname(path) === ''
    const concerned = this.workspaces.all().filter(({ project }) => {
      return mayBeFolder || CODE.test(path) || project.roots().some(root => path.startsWith(root))
    })

    if (concerned.length > 0) this.#interrupt()
    for (const workspace of concerned) workspace.fileChanged(path)
    return concerned.length > 0
  }

  /** A check of a much used template is long, so it gives way to whatever comes next. */
  async check (path: string): Promise<Report | 'interrupted'> {
    const signal = this.#interrupt()
    try {
      return await this.#report(path, signal)
    } catch (error) {
      if (signal.aborted) return 'interrupted'
      throw error
    }
  }

  complete (path: string, position: Position): CompletionItem[] | undefined {
    return this.#answer(path, position, complete)
  }

  hover (path: string, position: Position): Hover | undefined {
    return this.#answer(path, position, hover)
  }

  definition (path: string, position: Position): Location | undefined {
    return this.#answer(path, position, definition)
  }

  /** Stops the check that is running, and gives the signal for the next. */
  #interrupt (): AbortSignal {
    this.#check.abort()
    this.#check = new AbortController()
    return this.#check.signal
  }

  async #report (path: string, signal: AbortSignal): Promise<Report> {
    const { workspaces } = this
    const own = workspaces.of(path)
    const report: Report = { diagnostics: [], notes: [], roots: [] }

    // A source file may render the templates of any of them.
    const others = SOURCE_FILE.test(path) ? workspaces.all() : []

    for (const workspace of own === undefined ? others : [own]) {
      const findings = await workspace.findingsIn(path, signal)
      report.diagnostics.push(...findings.map(finding => toDiagnostic(finding, workspaces.isGuessed(workspace))))
      report.notes.push(...workspace.notes)
      report.roots.push(...workspace.project.startingRoots())
    }
    return report
  }

  #answer<T> (path: string, position: Position, request: (template: OpenTemplate) => T): T | undefined {
    const text = this.workspaces.texts.get(path)
    const workspace = this.workspaces.of(path)
    if (text === undefined || workspace === undefined) return undefined

    // A request may give the workspace a repaired text for a moment.
    this.#interrupt()
    const template = new OpenTemplate(workspace, path, text, position)
    try {
      return request(template)
    } finally {
      template.restore()
    }
  }
}
