// The templates that one run looks at: where they are, and each of them read once.
import { existsSync, readdirSync, type Dirent } from 'node:fs'
import { join, resolve } from 'node:path'
import type { Views } from '../../app/views.js'
import { fault, type TagHelpersError } from '../../support/errors.js'
import { isBundled, ownPath } from '../../support/own-files.js'
import { isInside, listFiles } from '../../support/paths.js'
import type { Engine } from '../../template/engine.js'
import type { Source } from '../../template/parse/source.js'
import { TemplateFile } from './file.js'

/** With no `viewExt`, a route renders a file of any extension. These are the usual ones. */
const USUAL_ENDINGS = ['.html', '.nunjucks']
/** The templates of our own plugins, which an app's may extend. */
const SHIPPED = isBundled ? [] : ['forms/templates', 'forms/govuk/templates', 'forms/govuk/components', 'navigation/templates'].map(ownPath)

export class Project {
  readonly engine: Engine
  readonly #files = new Map<string, TemplateFile>()
  readonly #found = new Map<string, string | undefined>()
  readonly #listed = new Map<string, string[]>()

  /** Without `knowsApp`, the views are a stand-in, with none of the app's helpers, filters or packages. */
  constructor (readonly views: Views, readonly knowsApp: boolean) {
    this.engine = views.engine
  }

  file (path: string): TemplateFile {
    let file = this.#files.get(path)
    if (file === undefined) this.#files.set(path, file = new TemplateFile(this.engine, path, this.knowsApp))
    return file
  }

  /** The folders that are checked whole. Of an installed package, only what the app uses is checked. */
  folders (): string[] {
    const { searchPaths, packageRoots } = this.engine.loader
    const added = [...searchPaths, ...packageRoots].filter(root => !/[\\/]node_modules[\\/]/.test(root) && !SHIPPED.includes(root))
    return [...new Set([...this.views.settings.roots, ...added])]
  }

  /** The paths of the templates in a folder. */
  templatesIn (folder: string): string[] {
    const { given } = this.views.settings
    // The default root is the whole project, whose HTML files are reports and static pages.
    const anyEnding = !given.viewExt && !given.includeViewExtension && folder !== resolve('.')
    const endings = [...this.engine.endings, ...anyEnding || !this.knowsApp ? USUAL_ENDINGS : []]
    return this.#list(folder).filter(name => endings.some(ending => name.endsWith(ending))).map(name => join(folder, name))
  }

  /** Every name that a template can be asked for by. */
  names (): string[] {
    return this.engine.loader.searchPaths.flatMap(root => this.#list(root))
  }

  /** The file that a name stands for where `from` uses it. */
  find (name: string, from: Source): string | undefined {
    const key = this.#resolve(name, from)
    if (!this.#found.has(key)) this.#found.set(key, this.engine.loader.find(key))
    return this.#found.get(key)
  }

  /** Without the app: whether a template that is in none of the folders could be in another of its roots. */
  mayBeElsewhere (name: string, from: Source): boolean {
    const key = this.#resolve(name, from)
    if (key === name) return SHIPPED.some(root => isInside(root, resolve(root, name)) && existsSync(resolve(root, name)))
    return !this.engine.loader.searchPaths.some(root => isInside(root, key)) && existsSync(key)
  }

  #resolve (name: string, from: Source): string {
    const { loader } = this.engine
    return loader.isRelative(name) ? loader.resolve(from.path!, name) : name
  }

  #list (folder: string): string[] {
    return this.#listed.get(folder) ?? this.#listed.set(folder, listFiles(folder)).get(folder)!
  }
}

/** The engine takes a folder that it cannot list for an empty one. A check must not. */
export function * unreadableFolders (folder: string): Generator<[path: string, error: TagHelpersError]> {
  let entries: Dirent[] = []
  try {
    entries = readdirSync(folder, { withFileTypes: true })
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException
    if (code !== 'ENOENT') yield [folder, fault('FST_TH_UNREADABLE', `The folder cannot be read (${code}).`, 'Let the server\'s user read it.', error)]
  }
  for (const entry of entries) {
    if (entry.isDirectory() && !entry.name.startsWith('.') && entry.name !== 'node_modules') yield * unreadableFolders(join(folder, entry.name))
  }
}
