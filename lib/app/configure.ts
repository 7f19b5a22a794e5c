// Honours a `configure` of the app's own in the option `engine`, which @fastify/view calls to get its environment.
import { resolve } from 'node:path'
import { fault, messageOf } from '../support/errors.js'
import type { Engine } from '../template/engine.js'
import type { Environment, Loader } from '../template/parse/nunjucks.js'

type Methods = Record<string, (...args: unknown[]) => unknown>

/** What the app's `configure` gave. */
export interface Configured {
  /** Undefined if it gave something else. */
  readonly env: Environment | undefined
  /** The folders of its loaders. */
  readonly roots: string[]
  readonly options: object
}

/** What the app calls on its environment later is done to ours too. */
const REPEATED = ['addFilter', 'addTest', 'addGlobal', 'addExtension', 'removeExtension', 'invalidateCache']
/** These are done by ours alone. */
const HANDED_OVER = ['render', 'renderString', 'getTemplate']

/** Undefined if there is no `configure`, or just that of Nunjucks, whose default environment is to stay as it is. */
export function runConfigure (nunjucks: unknown, roots: string | string[], options: object): Configured | undefined {
  const { configure }: { configure?: unknown } = Object(nunjucks)
  if (typeof configure !== 'function' || isStockConfigure(configure)) return undefined

  let env: unknown
  try {
    // Our loader watches by itself, and that of Nunjucks would need chokidar.
    env = configure.call(nunjucks, roots, { ...options, watch: undefined })
  } catch (error) {
    const problem = `The option \`engine.nunjucks.configure\` threw: ${messageOf(error)}`
    throw fault('FST_TH_OPTION', problem, 'Correct it, or move its work to `options.onConfigure`.', error)
  }
  if (!isEnvironment(env)) return { env: undefined, roots: [], options: {} }

  const own = Object.entries(env.opts).filter(([, value]) => value !== undefined)
  const noCache = env.loaders.some(loader => loader.searchPaths && loader.noCache)
  return {
    env,
    roots: env.loaders.flatMap(loader => loader.searchPaths ?? []).map(path => resolve(path)),
    options: { ...Object.fromEntries(own), ...noCache && { noCache } }
  }
}

/** Gives the engine all that the app's environment has, now and later. */
export function adoptConfigured (engine: Engine, { env }: Configured, warn: (message: string) => void): void {
  if (env === undefined) {
    return warn('`engine.nunjucks.configure` gave no Nunjucks environment, so it is ignored. Return one from it.')
  }

  const base = basePrototypeOf(env)
  const replaced = Object.keys(base).filter(name => isReplaced(env, base, name))
  if (replaced.length > 0) {
    const names = replaced.map(name => `\`${name}\``).join(', ')
    warn(`The environment of \`engine.nunjucks.configure\` replaces ${names}. Views are rendered without that.`)
  }

  copyAdditions(env, Reflect.construct(base.constructor, [[]]), engine.env)
  copyLoaders(env, engine)
  link(env, engine.env, replaced)
  shareEvents(env, engine)
}

/** It is known by its text, since it may be that of another copy. */
function isStockConfigure (configure: object): boolean {
  return /new Environment\(TemplateLoader, opts\)/.test(String(configure))
}

function isEnvironment (value: unknown): value is Environment {
  const { loaders, extensionsList, opts }: Partial<Environment> = Object(value)
  return Array.isArray(loaders) && Array.isArray(extensionsList) && opts !== undefined
}

/** That of `Environment` itself, in whichever copy of Nunjucks. */
function basePrototypeOf (env: Environment): Methods {
  let base: object = env
  for (let each: object | null = env; each !== null; each = Object.getPrototypeOf(each)) {
    if (Object.hasOwn(each, 'addFilter')) base = each
  }
  return base as Methods
}

/** The methods that `link` has set. One environment may be given to several registrations. */
const linked = new WeakSet<object>()

function isReplaced (env: Environment, base: Methods, name: string): boolean {
  const method = Reflect.get(env, name)
  return name !== 'constructor' && name !== 'init' && method !== base[name] && !linked.has(method)
}

/** `plain` is an environment to which nothing was added. */
function copyAdditions (from: Environment, plain: Environment, to: Environment): void {
  Object.assign(to.globals, from.globals)

  for (const [name, filter] of Object.entries(from.filters)) {
    if (filter && filter !== plain.filters[name]) to.addFilter(name, filter, from.asyncFilters.includes(name))
  }
  for (const [name, test] of Object.entries(from.tests ?? {})) {
    if (test && test !== plain.tests[name]) to.addTest(name, test)
  }
  for (const [name, extension] of Object.entries(from.extensions)) to.addExtension(name, extension)
}

/** Our loader takes the place of those that only read folders, or else comes last. */
function copyLoaders (from: Environment, { env, loader: files }: Engine): void {
  const loaders = from.loaders.map(loader => onlyReadsFolders(loader) ? files : loader)
  env.loaders = [...new Set([...loaders, files])]
}

function onlyReadsFolders (loader: Loader): boolean {
  return loader.constructor.name === 'FileSystemLoader' && !Object.hasOwn(loader, 'getSource')
}

/** For the app, and for extensions that hold on to its environment, the two are one from here on. */
function link (theirs: Environment, ours: Environment, replaced: string[]): void {
  const own: Methods = Object(theirs)
  const target: Methods = Object(ours)

  function set (name: string, method: Methods[string]): void {
    own[name] = method
    linked.add(method)
  }

  for (const name of REPEATED) {
    const original = own[name]
    set(name, (...args) => {
      target[name]!(...args)
      return original?.apply(theirs, args)
    })
  }
  for (const name of HANDED_OVER) {
    if (!replaced.includes(name)) set(name, (...args) => target[name]!(...args))
  }
}

/** Each environment hears its own loaders only. */
function shareEvents (theirs: Environment, { env: ours, loader: files }: Engine): void {
  ours.on('load', (name, source, loader) => loader === files && theirs.emit('load', name, source, loader))
  theirs.on('load', (name, source, loader) => loader !== files && ours.emit('load', name, source, loader))
  theirs.on('update', () => ours.invalidateCache())
}
