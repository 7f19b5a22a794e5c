// Gives the compiled template for a name, through the environment's loaders, and keeps it.
import { isAbsolute } from 'node:path'
import { FifoMap } from 'toad-cache'
import { show } from '../../support/checks.js'
import { fault, type TagHelpersError } from '../../support/errors.js'
import { getOrMake } from '../../support/maps.js'
import { listFiles } from '../../support/paths.js'
import { isThenable } from '../../support/promises.js'
import { didYouMean } from '../../support/suggest.js'
import { ScopedSource, type StyleScope } from '../compile/style-scope.js'
import { stock, type Environment, type LoadedSource, type Loader, type StockTemplate } from '../parse/nunjucks.js'
import { Source } from '../parse/source.js'
import type { Found, TemplateFinder } from '../render/host.js'
import { fromStock, type Block, type Template, type TemplateCode } from '../render/template.js'
import type { FileLoader } from './loader.js'

/** What the templates ask of their engine. */
export interface LoadHost {
  readonly env: Environment
  readonly loader: FileLoader
  readonly production: boolean
  readonly endings: readonly string[]
  compile (source: Source): Template
  toRenderFunction (code: TemplateCode): Block
}

const MAX_NAMES = 10_000
const MAX_RELATIVE_NAMES = 100
/** Longer names are looked up each time, so that they cannot fill the memory. */
const MAX_NAME_LENGTH = 1024
/** Among how many files a misspelt name is looked for. */
const MAX_SUGGESTED = 5000

export class Templates implements TemplateFinder {
  /** Null for a name that no loader has. */
  readonly #byName = new FifoMap<Template | null>(MAX_NAMES)
  readonly #byPath = new Map<string, Template>()
  readonly #sources = new Map<string, Source>()
  readonly #raw: FifoMap<Template>
  readonly #exposed = new WeakMap<StockTemplate, Template>()
  #relative = new WeakMap<Source, FifoMap<string>>()
  #adopted = new WeakMap<StockTemplate, Template>()
  #scopedSources = new WeakMap<Source, Map<StyleScope, ScopedSource>>()
  readonly #scoped = new WeakMap<ScopedSource, Template>()

  constructor (private readonly engine: LoadHost, maxRaw: number) {
    this.#raw = new FifoMap(maxRaw)
  }

  clear (): void {
    this.#byName.clear()
    this.#byPath.clear()
    this.#sources.clear()
    this.#raw.clear()
    this.#relative = new WeakMap()
    this.#adopted = new WeakMap()
    this.#scopedSources = new WeakMap()
  }

  find (name: unknown, from?: Source): Found {
    const found = typeof name === 'string' ? this.#findName(name, from) : this.#findObject(name, from)
    if (!(from instanceof ScopedSource)) return found

    const { scope } = from
    return isThenable(found) ? found.then(template => this.#within(template, scope)) : this.#within(found, scope)
  }

  /** The text of the first of these names that has a file, if no other loader can come in its way. */
  certainSource (names: string[], from: Source): Source | undefined {
    const { env, loader } = this.engine
    if (env.loaders[0] !== loader || loader.isWrapped) return undefined

    for (const name of env.loaders.length === 1 ? names : names.slice(0, 1)) {
      const key = this.#keyOf(name, from)
      const path = loader.find(key)
      if (path === undefined) continue

      const source = this.#read(path, key)
      return from instanceof ScopedSource ? this.#scopedSource(source, from.scope) : source
    }
    return undefined
  }

  /** The template for source text that is in no file. */
  raw (text: string): Template {
    return getOrMake(this.#raw, text, () => this.engine.compile(new Source('(raw)', withoutMark(text))))
  }

  /** Our template for one of Nunjucks's. If it has its text and our environment, we compile it, helper tags and all. */
  adopt (given: StockTemplate): Template {
    return this.#exposed.get(given) ?? getOrMake(this.#adopted, given, () => {
      const { tmplStr: text, env, path } = given
      if (text === undefined || env !== this.engine.env) return fromStock(given)

      const name = path !== undefined && isAbsolute(path) ? this.engine.loader.nameOf(path) : path
      return this.engine.compile(new Source(name ?? '(raw)', withoutMark(text), path))
    })
  }

  /** One of our templates in Nunjucks's precompiled form, for code that asks the environment. */
  expose (template: Template): StockTemplate {
    const blocks = Object.fromEntries(template.blocks.map(([name, block]) => [`b_${name}`, block]))
    const obj = { root: this.engine.toRenderFunction(template.root), ...blocks }

    const exposed = new stock.Template({ type: 'code', obj }, this.engine.env, template.source?.path)
    exposed.compile()
    refuseAsyncWithoutCallback(exposed)

    this.#exposed.set(exposed, template)
    return exposed
  }

  notFound (name: string, fallbacks: string[] = []): TagHelpersError {
    const { production, loader, endings } = this.engine
    // In production a client can ask for any name, and the answer must neither cost much nor list files.
    const known = production ? [] : loader.searchPaths.flatMap(root => listFiles(root, MAX_SUGGESTED))
    const withEnding = known.find(file => endings.some(ending => file === name + ending))

    const problem = `There is no template ${[name, ...fallbacks].map(show).join(', nor ')}.`
    if (known.includes(name) && loader.find(name) === undefined) {
      const fix = 'A link on its way leads out of the roots. Add its target to `root`.'
      return fault('FST_TH_TEMPLATE_NOT_FOUND', problem, fix)
    }

    const fix = 'Create it, or give its path below a template root; no name or link leads out of the roots.'
    return fault('FST_TH_TEMPLATE_NOT_FOUND', problem, didYouMean(withEnding ?? name, known, fix))
  }

  #findName (name: string, from?: Source): Found {
    const key = this.#keyOf(name, from)
    const known = this.#byName.get(key)
    return known === undefined ? this.#search(key, 0) : known ?? undefined
  }

  /** A template is compiled once more for each scope that a helper renders it in. */
  #within (template: Template | undefined, scope: StyleScope): Template | undefined {
    if (template?.source === undefined) return template

    const source = this.#scopedSource(template.source, scope)
    return getOrMake(this.#scoped, source, () => this.engine.compile(source))
  }

  #scopedSource (source: Source, scope: StyleScope): ScopedSource {
    const byScope = getOrMake(this.#scopedSources, source, () => new Map())
    return getOrMake(byScope, scope, () => new ScopedSource(source, scope))
  }

  #findObject (name: unknown, from?: Source): Found {
    if (name instanceof stock.Template) return this.adopt(name)
    if (name instanceof String) return this.#findName(name.toString(), from)

    throw fault('FST_TH_TEMPLATE_NOT_FOUND', `The name of a template is ${show(name)}.`, 'Give a string.')
  }

  #keyOf (name: string, from: Source | undefined): string {
    return name.startsWith('.') && from?.path !== undefined ? this.#resolve(name, from, from.path) : name
  }

  #resolve (name: string, from: Source, path: string): string {
    const names = getOrMake(this.#relative, from, () => new FifoMap(MAX_RELATIVE_NAMES))

    return getOrMake(names, name, () => {
      const loader = this.engine.env.loaders.find(candidate => candidate.isRelative?.(name) && candidate.resolve)
      return loader?.resolve?.(path, name) ?? name
    })
  }

  /** Asks the loaders from this index on. */
  #search (name: string, index: number): Found {
    const { env, loader: files } = this.engine
    const loader = env.loaders[index]

    if (loader === undefined) {
      // Another loader may have it next time; only our own says when it changes.
      if (env.loaders.length === 1 && !files.isWrapped) this.#remember(name, null)
      return undefined
    }

    if (loader === files && !files.isWrapped) {
      const path = files.find(name)
      return path === undefined ? this.#search(name, index + 1) : this.#remember(name, this.#file(path, name))
    }

    const use = (loaded?: LoadedSource | null): Found => {
      return loaded ? this.#loaded(name, loaded) : this.#search(name, index + 1)
    }
    return loader.async ? loadAsync(loader, name).then(use) : use(loader.getSource(name))
  }

  #file (path: string, name: string): Template {
    return getOrMake(this.#byPath, path, () => this.engine.compile(this.#read(path, name)))
  }

  #read (path: string, name: string): Source {
    return getOrMake(this.#sources, path, () => this.engine.loader.read(path, name))
  }

  #loaded (name: string, { src, path, noCache }: LoadedSource): Template {
    const template = this.adopt(new stock.Template(src, this.engine.env, path ?? name))
    return noCache ? template : this.#remember(name, template)
  }

  #remember<T extends Template | null> (name: string, template: T): T {
    if (name.length <= MAX_NAME_LENGTH) this.#byName.set(name, template)
    return template
  }
}

function loadAsync (loader: Loader, name: string): Promise<LoadedSource | null | undefined> {
  return new Promise((resolve, reject) => {
    loader.getSource(name, (error, loaded) => error ? reject(error) : resolve(loaded))
  })
}

/** With async work and no callback, Nunjucks gives null. */
function refuseAsyncWithoutCallback (template: StockTemplate): void {
  const { render } = template

  template.render = (...args) => {
    const text = render.apply(template, args)
    if (text !== null || args.some(argument => typeof argument === 'function')) return text

    const problem = 'A template with async work was rendered with no callback.'
    throw fault('FST_TH_NOT_SYNCHRONOUS', problem, 'Give a callback, or use `app.view()`.')
  }
}

function withoutMark (text: string): string {
  return text.startsWith('\ufeff') ? text.slice(1) : text
}
