// The template engine: what it knows, and the way from a source to a running render.
import { json } from '../html/json.js'
import { fault } from '../support/errors.js'
import { isInside } from '../support/paths.js'
import { compileTemplate, type CompiledTemplate } from './compile/index.js'
import { Registry } from './compile/registry.js'
import { TemplateEnvironment } from './environment.js'
import { FileLoader } from './load/loader.js'
import { Templates } from './load/templates.js'
import { Watch } from './load/watch.js'
import type { Callback, Environment, EnvironmentOptions, NodeList } from './parse/nunjucks.js'
import { parse } from './parse/parser.js'
import { Source } from './parse/source.js'
import { addQuickFilters } from './render/filters.js'
import { Context, type Variables } from './render/frame.js'
import { activeRender, Render, type Output, type RenderState } from './render/render.js'
import type { Block, TemplateCode } from './render/template.js'

/** Bounds on one render or request. Past one, it fails at once. */
export interface Limits {
  /** Helpers and components inside each other, async ones too. Default 200. */
  depth: number
  /** Distinct scripts, styles and pushes in a request. Default 50,000. */
  assets: number
  /** Async parts that one render waits for at once. Default 100,000. */
  tasks: number
  /** Milliseconds for the async work of a render. Default 30,000. */
  timeout: number
}

export interface EngineOptions {
  roots: string[]
  /** Of template files, without the dot. */
  extension: string
  production: boolean
  limits: Limits
  nunjucks: EnvironmentOptions
  /** How many raw templates stay compiled. */
  maxRaw: number
  /** Runs a render that belongs to no request, and gives `done` its complete HTML. */
  renderAlone: (start: (render: Render) => Output, done: Callback) => void
}

export interface TemplateFunction {
  call (render: Render, args: unknown[]): unknown
  /** The checker calls this with the arguments of each call, undefined for those that are not literal. */
  check?: ((...args: never[]) => void) | undefined
}

export class Engine {
  readonly env: Environment
  readonly loader: FileLoader
  readonly templates: Templates
  readonly watch: Watch
  readonly production: boolean
  readonly extension: string
  /** What a template's name may end with: the app's extension, and that of plugins' templates. */
  readonly endings: readonly string[]
  readonly limits: Limits
  readonly tags = new Registry(() => this.invalidate())
  /** Functions for templates. They count only where they are called, so `{% if url %}` means what it did. */
  readonly functions = new Map<string, TemplateFunction>()
  /** Variables that are worked out when a template reads them and has none of that name. */
  readonly variables = new Map<string, (render: Render) => unknown>()
  /** Each may change the tree of a template before it is compiled. */
  readonly transforms: Array<(tree: NodeList, source: Source) => void> = []
  /** Each is called when all that was compiled is dropped. */
  readonly onInvalidate: Array<() => void> = []
  readonly #renderAlone: EngineOptions['renderAlone']
  readonly #ownRoots: string[]
  readonly #pluginRoots: string[] = []

  constructor (options: EngineOptions) {
    this.production = options.production
    this.extension = options.extension
    this.endings = [...new Set([`.${options.extension}`, '.njk'])]
    this.limits = options.limits
    this.#renderAlone = options.renderAlone
    this.#ownRoots = [...options.roots]
    this.watch = new Watch(!options.production || options.nunjucks.noCache === true || options.nunjucks.watch === true)
    this.loader = new FileLoader(options.roots, this.watch)
    this.templates = new Templates(this, options.maxRaw)
    this.env = new TemplateEnvironment(this, options.nunjucks)
    this.env.addFilter('json', json)
    addQuickFilters(this.env)
  }

  addFunction (name: string, added: TemplateFunction): void {
    if (this.functions.has(name)) throw fault('FST_TH_REGISTRATION', `The function ${name}() is registered already.`, 'Give yours another name.')
    this.functions.set(name, added)
    this.invalidate()
  }

  /** Adds a template root that is searched after those there are. */
  addRoot (path: string): void {
    if (!this.loader.searchPaths.includes(path)) this.loader.searchPaths.push(path)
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
    const isIn = (root: string): boolean => isInside(root, path!)
    return path !== undefined && this.#pluginRoots.some(isIn) && !this.#ownRoots.some(isIn) ? { autoescape: true } : this.env.opts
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
    const text = this.env.extensionsList.reduce((result, { preprocess }) => preprocess ? preprocess(result) : result, source.text)
    const prepared = text === source.text ? source : new Source(source.name, text, source.path)
    return guardDepth(source, () => parse(prepared, this.optionsFor(source), this.env.extensionsList, this.tags))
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

  /** The complete HTML of `work`, for a caller that cannot wait. */
  renderNow (work: (render: Render) => Output): string {
    let outcome: { error: unknown, text: string | undefined } | undefined
    this.#renderAlone(work, (error, text) => { outcome = { error, text } })
    if (outcome === undefined) throw fault('FST_TH_NOT_SYNCHRONOUS', 'A macro with async work was called outside any render.', 'Call it from a template.')
    if (outcome.error) throw outcome.error
    return outcome.text!
  }

  /** Called with no callback, Nunjucks throws an error back at us. Once that call has returned, the throw would end the process. */
  #runAlone (work: (render: Render) => Output, done: Callback): void {
    let hasReturned = false
    this.#renderAlone(work, (error, text) => {
      try {
        done(error, text)
      } catch (thrown) {
        if (!hasReturned || !error) throw thrown
      }
    })
    hasReturned = true
  }

  /** A unit as Nunjucks calls it: inside the render that is running, or else in one of its own. */
  toRenderFunction (unit: TemplateCode): Block {
    const run: Block = (_env, context, frame, _runtime, done) => {
      const render = activeRender()
      if (render?.engine !== this) return this.#runAlone(own => unit(own, context, frame), done)
      let text: string | undefined
      let finish = (result: string): void => { text = result }
      try {
        render.within(render.here(), () => render.drive(unit(render, context, frame), result => finish(result)))
      } catch (error) {
        return done(error)
      }
      if (text === undefined) finish = result => done(null, result)
      else done(null, text)
    }
    run.unit = unit
    return run
  }
}

/** Parsing and compiling recurse, so a template nested thousands deep overflows the stack. */
export function guardDepth<T> (source: Source, work: () => T): T {
  try {
    return work()
  } catch (error) {
    if (!(error instanceof RangeError)) throw error
    const tooDeep = fault('FST_TH_LIMIT_DEPTH', 'The template is nested too deeply to compile.', 'Move some of it into components.', error)
    throw source.errorAt({ lineno: 0, colno: 0 }, tooDeep)
  }
}
