// The template engine: what it knows, and the way from a source to a running render.
import { relative } from 'node:path'
import { fault } from '../support/errors.js'
import { isInside } from '../support/paths.js'
import type { CompileHost } from './compile/host.js'
import { compileTemplate, type CompiledTemplate } from './compile/index.js'
import { Registry } from './compile/registry.js'
import { TemplateEnvironment } from './environment.js'
import { FixedFiles } from './load/fixed.js'
import { FileLoader } from './load/loader.js'
import { Templates, type LoadHost } from './load/templates.js'
import { Watch } from './load/watch.js'
import type { NodeList } from './parse/nodes.js'
import type { EnvironmentOptions } from './parse/nunjucks.js'
import { guardDepth, parse } from './parse/parser.js'
import { Source } from './parse/source.js'
import { Context } from './render/context.js'
import type { Variables } from './render/frame.js'
import type { Limits, RenderHost, TemplateFunction } from './render/host.js'
import { renderFunctionOf, renderNow, type RenderAlone } from './render/outside.js'
import { activeRender, Render, type RenderState } from './render/render.js'
import type { Output } from './render/steps.js'
import type { Block, TemplateCode } from './render/template.js'

export interface EngineOptions {
  roots: string[]
  /** Of template files, without the dot. */
  extension: string
  production: boolean
  limits: Limits
  nunjucks: EnvironmentOptions
  /** How many raw templates stay compiled. */
  maxRaw: number
  renderAlone: RenderAlone
}

export class Engine implements RenderHost, CompileHost, LoadHost {
  readonly env: TemplateEnvironment
  readonly loader: FileLoader
  readonly templates: Templates
  readonly fixed: FixedFiles
  readonly watch: Watch
  readonly production: boolean
  readonly extension: string
  readonly endings: readonly string[]
  readonly limits: Limits
  readonly tags = new Registry(() => this.invalidate())
  readonly functions = new Map<string, TemplateFunction>()
  readonly variables = new Map<string, (render: Render) => unknown>()
  /** Each may change the tree of a template before it is compiled. */
  readonly transforms: Array<(tree: NodeList, source: Source) => void> = []
  /** Each is called when all that was compiled is dropped. */
  readonly onInvalidate: Array<() => void> = []

  readonly #renderAlone: RenderAlone
  readonly #ownRoots: string[]
  readonly #pluginRoots: string[] = []

  constructor (options: EngineOptions) {
    const { production, extension, nunjucks } = options
    this.production = production
    this.extension = extension
    this.endings = [...new Set([`.${extension}`, '.njk'])]
    this.limits = options.limits
    this.#renderAlone = options.renderAlone
    this.#ownRoots = [...options.roots]

    this.watch = new Watch(!production || nunjucks.noCache === true || nunjucks.watch === true)
    this.loader = new FileLoader(options.roots, this.watch)
    this.templates = new Templates(this, options.maxRaw)
    this.fixed = new FixedFiles(this.templates, this)
    this.env = new TemplateEnvironment(this, nunjucks)
  }

  get isSynchronous (): boolean {
    const { asyncFilters, extensionsList, loaders } = this.env
    return asyncFilters.length === 0 && !extensionsList.some(({ tags }) => tags) && !loaders.some(({ async }) => async)
  }

  readsContext (kind: 'filters' | 'tests', name: string): boolean {
    return this.env.readsContext(kind, name)
  }

  addFunction (name: string, added: TemplateFunction): void {
    if (this.functions.has(name)) {
      throw fault('FST_TH_REGISTRATION', `The function ${name}() is registered already.`, 'Give yours another name.')
    }

    this.functions.set(name, added)
    this.invalidate()
  }

  /** Adds a template root that is searched after those there are, or with `override`, right after the app's own. */
  addRoot (path: string, override = false): void {
    const { searchPaths } = this.loader
    const firstAdded = override ? searchPaths.findIndex(root => this.#pluginRoots.includes(root)) : -1

    if (!searchPaths.includes(path)) searchPaths.splice(firstAdded === -1 ? searchPaths.length : firstAdded, 0, path)
    this.addPackage(path)
  }

  /** Lets templates be loaded from a plugin's folder. */
  addPackage (path: string): void {
    this.loader.packageRoots.push(path)
    this.#pluginRoots.push(path)
    this.invalidate()
  }

  /** A plugin cannot know the app's delimiters or whether it escapes, so its templates get Nunjucks's defaults. */
  optionsFor ({ path }: Source): EnvironmentOptions {
    if (path === undefined) return this.env.opts

    // The default root is the whole project, and so has all installed plugins below it.
    const ownsIt = (root: string): boolean => isInside(root, path) && !/\bnode_modules\b/.test(relative(root, path))
    const isPlugins = this.isInPlugin(path) && !this.#ownRoots.some(ownsIt)
    return isPlugins ? { autoescape: true } : this.env.opts
  }

  isInPlugin (path: string): boolean {
    return this.#pluginRoots.some(root => isInside(root, path))
  }

  /** Drops all that was compiled. A template holds facts about others, so none is dropped alone. */
  invalidate (): void {
    this.templates.clear()
    this.watch.clear()
    for (const listener of this.onInvalidate) listener()
  }

  /** Outside production, drops what was compiled if a file has changed since. */
  refresh (): void {
    if (this.watch.enabled && activeRender() === undefined && this.watch.changed()) this.invalidate()
  }

  /** The tree of a template as it is written, after the `preprocess` of users' extensions. */
  parse (source: Source): NodeList {
    const extensions = this.env.extensionsList

    let { text } = source
    for (const { preprocess } of extensions) {
      if (preprocess) text = preprocess(text)
    }

    const prepared = text === source.text ? source : new Source(source.name, text, source.path)
    return guardDepth(source, () => parse(prepared, this.optionsFor(source), extensions, this.tags))
  }

  /** Applies the `transforms` to a tree, in place. */
  transform (tree: NodeList, source: Source): NodeList {
    for (const transform of this.transforms) transform(tree, source)
    return tree
  }

  compile (source: Source, tree = this.parse(source)): CompiledTemplate {
    return guardDepth(source, () => compileTemplate(this, source, this.transform(tree, source)))
  }

  /** `shared` becomes the variables that components see. */
  createRender (shared: Variables, state: RenderState): Render {
    this.refresh()
    return new Render(this, new Context(this.env, shared), state)
  }

  renderNow (work: (render: Render) => Output): string {
    return renderNow(this.#renderAlone, work)
  }

  toRenderFunction (code: TemplateCode): Block {
    return renderFunctionOf(this, this.#renderAlone, code)
  }
}
