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

const CODE = /\.(?:[cm]?[jt]sx?|json|css)$/

export class Service {
  constructor (private readonly workspaces: Workspaces) {}

  setText (path: string, text: string): void {
    this.workspaces.texts.set(path, text)
    for (const workspace of this.workspaces.all()) workspace.setText(path, text)
  }

  close (path: string): void {
    this.workspaces.texts.delete(path)
    for (const workspace of this.workspaces.all()) workspace.setText(path, undefined)
  }

  /** Gives whether it can matter. A log or a database file changes all the time. */
  fileChanged (path: string): boolean {
    const mayBeFolder = extname(path) === ''
    const concerned = this.workspaces.all().filter(({ project }) => {
      return mayBeFolder || CODE.test(path) || project.roots().some(root => path.startsWith(root))
    })

    for (const workspace of concerned) workspace.fileChanged(path)
    return concerned.length > 0
  }

  async check (path: string): Promise<Report> {
    const { workspaces } = this
    const own = workspaces.of(path)
    const report: Report = { diagnostics: [], notes: [], roots: [] }

    // A source file may render the templates of any of them.
    for (const workspace of own === undefined ? workspaces.all() : [own]) {
      const findings = await workspace.findingsIn(path)
      report.diagnostics.push(...findings.map(finding => toDiagnostic(finding, workspaces.isGuessed(workspace))))
      report.notes.push(...workspace.notes)
      report.roots.push(...workspace.project.startingRoots())
    }
    return report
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

  #answer<T> (path: string, position: Position, request: (template: OpenTemplate) => T): T | undefined {
    const text = this.workspaces.texts.get(path)
    const workspace = this.workspaces.of(path)
    if (text === undefined || workspace === undefined) return undefined

    const template = new OpenTemplate(workspace, path, text, position)
    try {
      return request(template)
    } finally {
      template.restore()
    }
  }
}
