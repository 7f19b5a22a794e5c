// The templates and source files of an app while they are edited. It keeps all that an edit leaves as it was.
import { existsSync } from 'node:fs'
import { setImmediate } from 'node:timers/promises'
import type { Views } from '../../app/views.js'
import type { LoadedSource } from '../../template/parse/nunjucks.js'
import { isInstalled } from '../check/packages.js'
import { addDeferIfUsed, addPluginTag, TAG_PLUGINS } from '../check/plugin-tags.js'
import { Results, type Finding } from '../check/problems.js'
import { Project } from '../check/project.js'
import { checkAlone } from '../check/run.js'
import { compilerFor, StrictChecker } from './checker.js'
import { Cursor } from './cursor.js'
import type { Pausing } from './flow/entries.js'
import type { Compiler } from './source/compiler.js'
import { modulePath } from './source/stated-types.js'
import { withPlugins } from './with-plugins.js'

export type { Cursor, Named } from './cursor.js'
export type { Declaration } from './types/value.js'

export interface WorkspaceOptions {
  knowsApp: boolean
  /** The path of a tsconfig.json or jsconfig.json, or of its folder. The default is the nearest. */
  project?: string | undefined
}

const SOURCE_FILE = /\.(?:[cm]?[jt]sx?|json)$/
const TURN_MS = 3

export class Workspace {
  /** The text of each file that is not saved. */
  readonly #texts = new Map<string, string>()
  /** The templates that have changed since they were read. */
  readonly #edited = new Set<string>()
  /** The same since the engine last dropped what it has compiled. */
  readonly #stale = new Set<string>()
  #compiler: Compiler | string
  #project: Project
  #checker: StrictChecker | undefined

  constructor (private readonly views: Views, private readonly options: WorkspaceOptions) {
    this.#compiler = compilerFor(views.settings.roots, options.project, true)
    this.#project = this.#newProject()

    if (!options.knowsApp) addDeferIfUsed(this.#project)
    this.#addImportedTags(typeof this.#compiler === 'string' ? [] : this.#compiler.config.files)

    // Compiling a template reads the components that it uses.
    views.engine.loader.on('load', (_name, source) => {
      const loaded = source as LoadedSource
      loaded.src = this.#texts.get(loaded.path) ?? loaded.src
    })
  }

  /** The templates, with their unsaved text. */
  get project (): Project {
    return this.#project
  }

  /** Lines on what cannot be checked, and why. */
  get notes (): string[] {
    return this.#current().notes
  }

  /** Undefined stands for the text on the disk. */
  setText (path: string, text: string | undefined): void {
    if (this.#texts.get(path) === text) return

    if (text === undefined) this.#texts.delete(path)
    else this.#texts.set(path, text)

    if (!SOURCE_FILE.test(path)) this.#forget(path)
    else if (typeof this.#compiler !== 'string') this.#compiler.setText(path, text)
  }

  /** For a file that was made, changed or deleted. */
  fileChanged (path: string): void {
    if (SOURCE_FILE.test(path)) return this.#sourceChanged(path)

    const isEdit = this.#project.isListed(path) && existsSync(path)
    if (isEdit) this.#forget(path)
    else this.#startAnew()
  }

  /** All that `check --strict` finds in one template or source file. It pauses, so abort it before any edit. */
  async findingsIn (path: string, signal?: AbortSignal): Promise<Finding[]> {
    const results = new Results()

    if (SOURCE_FILE.test(path)) {
      this.#current().checkSources(results, path)
    } else {
      this.#refreshEngine(path)
      await checkAlone(this.#project, path, results)
      signal?.throwIfAborted()

      const checker = this.#current(path)
      const work = checker.checkTemplates(checker.uses.mayReach(path), new Set([path]), results)
      if (!isInstalled(path)) await inTurns(work, signal)
    }
    return results.findings.list().filter(finding => finding.path === path)
  }

  at (path: string, offset: number): Cursor {
    return new Cursor(this.#current(path), path, offset)
  }

  /** The strings that a prop of a component can be, if its type lists them. */
  valuesOf (component: string, name: string): string[] {
    const { app, project } = this.#current(component)
    const prop = project.file(component).header?.props.find(each => each.name === name)
    const shapes = prop === undefined ? [] : app.stated(component, prop)
    return shapes.flatMap(shape => shape.kind === 'string' ? shape.literal ?? [] : [])
  }

  /** The checker, once it has read the edits and the template at `path`. */
  #current (path?: string): StrictChecker {
    if (this.#checker === undefined) {
      this.#checker = new StrictChecker(withPlugins(this.#project), this.#compiler)
      this.#checker.uses.read(this.#project.startingTemplates())
    }

    const { uses } = this.#checker
    uses.read([...this.#edited].filter(edited => uses.has(edited)))
    this.#edited.clear()
    if (path !== undefined && !uses.has(path)) uses.read([path])
    return this.#checker
  }

  /** The engine keeps components and what it inlines, but no page that is only checked. */
  #refreshEngine (path: string): void {
    const isOwnEdit = this.#stale.size === 1 && this.#stale.has(path) && this.#project.componentName(path) === undefined
    if (this.#stale.size === 0 || isOwnEdit) return

    this.views.engine.invalidate()
    this.#stale.clear()
  }

  #forget (path: string): void {
    this.#stale.add(path)
    this.#project.forget(path)
    this.#checker?.project.forget(path)
    this.#edited.add(path)
  }

  /** Without the app, a plugin that a source file imports has its tags offered and checked. */
  #addImportedTags (paths: string[]): void {
    const compiler = this.#compiler
    if (this.options.knowsApp || typeof compiler === 'string') return

    const texts = paths.map(path => compiler.ts.sys.readFile(path) ?? '')
    const imported = TAG_PLUGINS.filter(plugin => texts.some(text => text.includes(`fastify-tag-helpers/${plugin}`)))
    const added = imported.filter(plugin => addPluginTag(this.views, plugin))
    if (added.length > 0) this.#startAnew()
  }

  #sourceChanged (path: string): void {
    this.#addImportedTags([path])
    if (typeof this.#compiler !== 'string') return this.#compiler.fileChanged(path)

    // It may be the tsconfig.json that was missing, or the package.json that now has TypeScript.
    this.#compiler = compilerFor(this.views.settings.roots, this.options.project, true)
    if (typeof this.#compiler === 'string') return

    for (const [each, text] of this.#texts) {
      if (SOURCE_FILE.test(each)) this.#compiler.setText(each, text)
    }
    this.#checker = undefined
  }

  /** A template that comes or goes may change what any name stands for. */
  #startAnew (): void {
    const compiler = this.#compiler
    for (const path of this.#checker?.uses.paths ?? []) {
      if (typeof compiler !== 'string' && !existsSync(path)) compiler.setAdded(modulePath(path), undefined)
    }

    this.views.engine.invalidate()
    this.#project = this.#newProject()
    this.#checker = undefined
  }

  #newProject (): Project {
    return new Project(this.views, this.options.knowsApp, this.#texts)
  }
}

/** Lets other work run between the pages. */
async function inTurns (work: Pausing, signal: AbortSignal | undefined): Promise<void> {
  let started = performance.now()

  while (!work.next().done) {
    if (performance.now() - started < TURN_MS) continue

    await setImmediate()
    signal?.throwIfAborted()
    started = performance.now()
  }
}
