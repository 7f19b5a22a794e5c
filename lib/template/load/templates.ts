// Gives the compiled template for a name, through the environment's loaders, and keeps it.
import { FifoMap } from 'toad-cache'
import { show } from '../../support/checks.js'
import { fault, type TagHelpersError } from '../../support/errors.js'
import { listFiles } from '../../support/paths.js'
import { didYouMean } from '../../support/suggest.js'
import type { Engine } from '../engine.js'
import { stock, type LoadedSource, type Loader, type StockTemplate } from '../parse/nunjucks.js'
import { Source } from '../parse/source.js'
import { fromStock, type Template } from '../render/template.js'

type Found = Template | undefined

const MAX_NAMES = 10_000
/** Longer names are looked up each time, so that they cannot fill the memory. */
const MAX_NAME_LENGTH = 1024

export class Templates {
  /** Null for a name that no loader has. */
  readonly #byName = new FifoMap<Template | null>(MAX_NAMES)
  readonly #byPath = new Map<string, Template>()
  readonly #raw: FifoMap<Template>
  #relative = new WeakMap<Source, FifoMap<string>>()
  #adopted = new WeakMap<StockTemplate, Template>()
  readonly #exposed = new WeakMap<StockTemplate, Template>()

  constructor (private readonly engine: Engine, maxRaw: number) {
    this.#raw = new FifoMap(maxRaw)
  }

  clear (): void {
    this.#byName.clear()
    this.#byPath.clear()
    this.#raw.clear()
    this.#relative = new WeakMap()
    this.#adopted = new WeakMap()
  }

  /** A name that starts with `./` or `../` is relative to `from`. Only an async loader makes this a promise. */
  find (name: unknown, from?: Source): Found | Promise<Found> {
    if (typeof name !== 'string') return this.#findObject(name, from)
    const key = name.startsWith('.') && from?.path !== undefined ? this.#resolve(name, from) : name
    const known = this.#byName.get(key)
    return known === undefined ? this.#search(key, 0) : known ?? undefined
  }

  /** The template for source text that is in no file. */
  raw (text: string): Template {
    let template = this.#raw.get(text)
    if (template === undefined) this.#raw.set(text, template = this.engine.compile(new Source('(raw)', withoutMark(text))))
    return template
  }

  /** Our template for one of Nunjucks's. If it has its text and our environment, we compile it, helper tags and all. */
  adopt (given: StockTemplate): Template {
    let template = this.#exposed.get(given) ?? this.#adopted.get(given)
    if (template === undefined) {
      const ours = given.tmplStr !== undefined && given.env === this.engine.env
      template = ours ? this.engine.compile(new Source(given.path ?? '(raw)', withoutMark(given.tmplStr!), given.path)) : fromStock(given)
      this.#adopted.set(given, template)
    }
    return template
  }

  /** One of our templates in Nunjucks's precompiled form, for code that asks the environment. */
  expose (template: Template): StockTemplate {
    const blocks = Object.fromEntries(template.blocks.map(([name, block]) => [`b_${name}`, block]))
    const obj = { root: this.engine.toRenderFunction(template.root), ...blocks }
    const exposed = new stock.Template({ type: 'code', obj }, this.engine.env, template.source?.path)
    exposed.compile()
    const { render } = exposed
    // With async work and no callback, Nunjucks gives null.
    exposed.render = (...args) => render.apply(exposed, args) ?? (args.some(argument => typeof argument === 'function') ? null as never : needsCallback())
    this.#exposed.set(exposed, template)
    return exposed
  }

  notFound (name: string, fallbacks: string[] = []): TagHelpersError {
    const { production, loader } = this.engine
    // In production a client can ask for any name, and the answer must neither cost much nor list files.
    const known = production ? [] : loader.searchPaths.flatMap(root => listFiles(root, 5000))
    const meant = known.find(file => this.engine.endings.some(ending => file === name + ending))
    const fix = didYouMean(meant ?? name, known, 'Create it, or give its path below a template root; no name or link leads out of the roots.')
    return fault('FST_TH_TEMPLATE_NOT_FOUND', `There is no template ${[name, ...fallbacks].map(show).join(', nor ')}.`, fix)
  }

  #findObject (name: unknown, from?: Source): Found | Promise<Found> {
    if (name instanceof stock.Template) return this.adopt(name)
    if (name instanceof String) return this.find(name.toString(), from)
    throw fault('FST_TH_TEMPLATE_NOT_FOUND', `The name of a template is ${show(name)}.`, 'Give a string.')
  }

  #resolve (name: string, from: Source): string {
    let names = this.#relative.get(from)
    if (names === undefined) this.#relative.set(from, names = new FifoMap(100))
    let resolved = names.get(name)
    if (resolved === undefined) {
      const loader = this.engine.env.loaders.find(candidate => candidate.isRelative?.(name) && candidate.resolve)
      names.set(name, resolved = loader?.resolve!(from.path!, name) ?? name)
    }
    return resolved
  }

  #search (name: string, index: number): Found | Promise<Found> {
    const { env, loader: files } = this.engine
    const loader: Loader | undefined = env.loaders[index]
    if (loader === undefined) {
      // Another loader may have it next time; only our own says when it changes.
      if (env.loaders.length === 1) this.#remember(name, null)
      return undefined
    }
    if (loader === files) {
      const path = files.find(name)
      return path === undefined ? this.#search(name, index + 1) : this.#remember(name, this.#file(path))
    }
    const use = (loaded?: LoadedSource | null): Found | Promise<Found> => loaded ? this.#loaded(name, loaded) : this.#search(name, index + 1)
    if (!loader.async) return use(loader.getSource(name))
    return new Promise<LoadedSource | null | undefined>((resolve, reject) => {
      loader.getSource(name, (error, loaded) => error ? reject(error) : resolve(loaded))
    }).then(use)
  }

  #file (path: string): Template {
    let template = this.#byPath.get(path)
    if (template === undefined) this.#byPath.set(path, template = this.engine.compile(this.engine.loader.read(path)))
    return template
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

function needsCallback (): never {
  throw fault('FST_TH_NOT_SYNCHRONOUS', 'A template with async work was rendered with no callback.', 'Give a callback, or use `app.view()`.')
}

function withoutMark (text: string): string {
  return text.startsWith('\ufeff') ? text.slice(1) : text
}
