// The templates that one run looks at: where they are, and each of them read once.
import { existsSync } from 'node:fs'
import { join, relative, resolve, sep } from 'node:path'
import type { Views } from '../../app/views.js'
import { getOrMake } from '../../support/maps.js'
import { isBundled, ownPath } from '../../support/own-files.js'
import { holds, isInside, listFiles } from '../../support/paths.js'
import type { Engine } from '../../template/engine.js'
import type { Source } from '../../template/parse/source.js'
import { TemplateFile } from './file.js'
import type { Outline } from './outline.js'
import { isInstalled, ownFolders } from './packages.js'

/** With no `viewExt`, a route renders a file of any extension. These are the usual ones. */
const USUAL_ENDINGS = ['.html', '.nunjucks']
/** The templates of our own plugins, which an app's may extend. */
const SHIPPED = isBundled
  ? []
  : ['forms/templates', 'forms/govuk/templates', 'forms/govuk/components', 'navigation/templates'].map(ownPath)

export class Project {
  readonly engine: Engine
  readonly outlines = new Map<TemplateFile, Outline>()
  readonly #files = new Map<string, TemplateFile>()
  readonly #found = new Map<string, string | undefined>()
  readonly #listed = new Map<string, string[]>()
  #components: { paths: ReadonlyMap<string, string>, names: Map<string, string> } | undefined

  /** Without `knowsApp`, the views were made from folders alone, and lack the app's helpers, filters and packages. */
  constructor (readonly views: Views, readonly knowsApp: boolean, readonly unsaved?: ReadonlyMap<string, string>) {
    this.engine = views.engine
  }

  file (path: string): TemplateFile {
    return getOrMake(this.#files, path, () => new TemplateFile(this.engine, path, this.knowsApp, this.unsaved?.get(path)))
  }

  /** Has a template read anew when it is next asked for. */
  forget (path: string): void {
    this.#files.delete(path)
    // An outline also has what the component includes.
    this.outlines.clear()
  }

  /** Whether a file was there when its root was listed. */
  isListed (path: string): boolean {
    return this.roots().some(root => {
      return isInside(root, path) && this.#list(root).includes(relative(root, path).replaceAll(sep, '/'))
    })
  }

  /** `name` is without the prefix, in any of its spellings. */
  componentPath (name: string): string | undefined {
    return this.#listComponents().paths.get(name.normalize().toLowerCase().replaceAll('/', '.'))
  }

  componentName (path: string): string | undefined {
    return this.#listComponents().names.get(path)
  }

  /** Each folder of templates that the app has, other than those of our own plugins. */
  roots (): string[] {
    const { searchPaths, packageRoots } = this.engine.loader
    const added = [...searchPaths, ...packageRoots].filter(root => !SHIPPED.includes(root))
    return [...new Set([...this.views.settings.roots, ...added])]
  }

  /**
   * The roots that a check starts from. Of an installed package, only what those use is checked, unless a folder of
   * that package is `named`.
   */
  startingRoots (named: string[] = []): string[] {
    const roots = this.roots()
    const own = ownFolders(roots, this.views.settings.roots)
    const namedPackages = named.filter(isInstalled)

    return roots.filter(root => own.includes(root) || namedPackages.some(folder => overlap(folder, root)))
  }

  /** The templates that a check starts from: those of the starting roots, or of them only those in `folders`. */
  startingTemplates (folders?: string[]): string[] {
    const templates = this.startingRoots(folders).flatMap(root => this.templatesIn(root))
    return templates.filter(path => isSelected(path, folders))
  }

  /** The paths of the templates in a folder. */
  templatesIn (folder: string): string[] {
    const endings = this.#endingsIn(folder)
    const names = this.#list(folder).filter(name => endings.some(ending => name.endsWith(ending)))
    return names.map(name => join(folder, name))
  }

  /** Every name that a template can be asked for by. */
  names (): string[] {
    return this.engine.loader.searchPaths.flatMap(root => this.#list(root))
  }

  find (name: string): string | undefined {
    if (!this.#found.has(name)) this.#found.set(name, this.engine.loader.find(name))
    return this.#found.get(name)
  }

  /** The files that these names stand for where `from` uses them. A name with no file is left out. */
  findAll (names: string[], from: Source): string[] {
    return names.flatMap(name => this.find(this.#resolve(name, from)) ?? [])
  }

  /** Without the app: whether a template that is in none of the folders could be in another of its roots. */
  mayBeElsewhere (name: string, from: Source): boolean {
    const resolved = this.#resolve(name, from)
    if (resolved === name) return hasShipped(name)

    const isInRoot = this.engine.loader.searchPaths.some(root => isInside(root, resolved))
    return !isInRoot && existsSync(resolved)
  }

  #endingsIn (folder: string): readonly string[] {
    const { viewExt, includeViewExtension } = this.views.settings.given
    // The default root is the whole project, whose HTML files are reports and static pages.
    const rendersAnyFile = !viewExt && !includeViewExtension && folder !== resolve('.')

    const { endings } = this.engine
    return rendersAnyFile || !this.knowsApp ? [...endings, ...USUAL_ENDINGS] : endings
  }

  #listComponents (): { paths: ReadonlyMap<string, string>, names: Map<string, string> } {
    if (this.#components === undefined) {
      const paths = this.views.components.paths()
      this.#components = { paths, names: new Map(Array.from(paths, ([name, path]) => [path, name])) }
    }
    return this.#components
  }

  #resolve (name: string, { path }: Source): string {
    const { loader } = this.engine
    return path !== undefined && loader.isRelative(name) ? loader.resolve(path, name) : name
  }

  #list (folder: string): string[] {
    return getOrMake(this.#listed, folder, () => listFiles(folder))
  }
}

/** With no folders, every path is. */
export function isSelected (path: string, folders: string[] | undefined): boolean {
  return folders?.some(folder => holds(folder, path)) ?? true
}

/** Whether one of two folders holds the other. */
export function overlap (a: string, b: string): boolean {
  return holds(a, b) || holds(b, a)
}

export function isShipped (path: string): boolean {
  return SHIPPED.some(root => isInside(root, path))
}

/** Whether one of our own plugins has a template of this name. */
export function hasShipped (name: string): boolean {
  return SHIPPED.some(root => {
    const path = resolve(root, name)
    return isInside(root, path) && existsSync(path)
  })
}
