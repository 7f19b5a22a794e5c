// The options of the plugin, and their checks.
import type { FastifyViewOptions } from '@fastify/view'
import type { ConfigureOptions, Environment } from 'nunjucks'
import { assetsOptions, type AssetsOptions } from '../assets/system.js'
import type { ComponentsOptions } from '../components/components.js'
import {
  anything, boolean, callback, count, folder, isRecord, listOf, matching, object, rule, shape, text, type Check
} from '../support/checks.js'
import { fault } from '../support/errors.js'
import { isFolder, toPath } from '../support/paths.js'
import type { Limits } from '../template/render/host.js'
import { runConfigure, type Configured } from './configure.js'

type Folder = string | URL

/** Nunjucks's own options, and those that @fastify/view adds to them. */
export interface NunjucksOptions extends ConfigureOptions {
  /** Called with the environment, to add filters, globals and extensions. */
  onConfigure? (env: Environment): void
  useHtmlMinifier?: { minify (html: string, options?: never): string | Promise<string> }
  htmlMinifierOptions?: object
  pathsToExcludeHtmlMinifier?: string[]
}

type ViewOptions = Omit<FastifyViewOptions, 'engine' | 'root' | 'templates' | 'options' | 'layout'>

/** All options of @fastify/view, and our own. */
export interface TagHelpersOptions extends ViewOptions {
  /** The folder of the templates, or several, of which the first that has a file wins. */
  root?: Folder | Folder[]
  /** The same as `root`. */
  templates?: Folder | Folder[]
  /** Not needed. If it has a `configure` of your own, what that sets up is taken over. */
  engine?: { nunjucks: unknown }
  options?: NunjucksOptions
  assets?: AssetsOptions
  components?: ComponentsOptions
  limits?: Partial<Limits>
  /** Checks all templates at start-up, and stops it on a problem. `'strict'` checks variables and types too. */
  check?: boolean | 'strict'
}

const DEFAULT_LIMITS: Limits = { depth: 200, assets: 50_000, tasks: 100_000, timeout: 30_000 }

const folders: Check = (value, path) => {
  const check = Array.isArray(value) && value.length > 0 ? listOf(folder) : folder
  check(value, path)
}

/** Node runs a timer with a longer delay at once. */
const timeout = rule('a whole number of milliseconds, from 1 to 2147483647', value => {
  return typeof value === 'number' && Number.isInteger(value) && value > 0 && value < 2 ** 31
})

const nunjucksOptions: Check = (value, path) => {
  object(value, path)
  const { onConfigure } = value as NunjucksOptions
  if (onConfigure !== undefined) callback(onConfigure, `${path}.onConfigure`)
}

const checkShape = shape({
  root: folders,
  templates: folders,
  engine: rule('`{ nunjucks }`, or leave it out', value => isRecord(value) && Object.keys(value)[0] === 'nunjucks'),
  viewExt: rule('an extension such as "njk"', value => typeof value === 'string'),
  includeViewExtension: boolean,
  defaultContext: object,
  propertyName: text,
  asyncPropertyName: text,
  charset: text,
  maxCache: count,
  production: boolean,
  layout: rule('undefined: a Nunjucks template names its layout with {% extends %}', value => !value),
  options: nunjucksOptions,
  assets: assetsOptions,
  components: shape({ dir: text, prefix: matching('a word and a dash, such as "ui-"', /^[a-z][a-z0-9]*[-:]$/i) }),
  limits: shape({ depth: count, assets: count, tasks: count, timeout }),
  check: rule('true, false or "strict"', value => typeof value === 'boolean' || value === 'strict'),
  // Fastify's own options for `register`.
  prefix: anything,
  logLevel: anything,
  logSerializers: anything
})

/** The options, checked and with what they leave open decided. */
export interface Settings {
  given: TagHelpersOptions
  roots: string[]
  /** Without the dot. */
  extension: string
  production: boolean
  limits: Limits
  /** Undefined unless `engine` has a `configure` of the app's own. */
  configured: Configured | undefined
}

/** @fastify/view takes any falsy value of these for "not given". */
const LENIENT = ['viewExt', 'defaultContext', 'propertyName', 'asyncPropertyName', 'charset', 'maxCache', 'options']

export function readOptions (options: TagHelpersOptions): Settings {
  const entries = Object.entries(options).filter(([name, value]) => value || !LENIENT.includes(name))
  const given: TagHelpersOptions = Object.fromEntries(entries)
  checkShape(given, '')

  const limits = Object.entries(given.limits ?? {}).filter(([, value]) => value !== undefined)
  const roots = rootsOf(given)
  const named = given.root ?? given.templates
  const oneOrMore = Array.isArray(named) ? [...roots] : roots[0]!
  const configured = runConfigure(given.engine?.nunjucks, oneOrMore, given.options ?? {})

  // The default root gives way to the folders that `configure` has chosen.
  const chosen = configured?.roots ?? []
  const kept = named === undefined && chosen.length > 0 ? [] : roots
  return {
    given,
    configured,
    roots: [...new Set([...chosen, ...kept])],
    limits: { ...DEFAULT_LIMITS, ...Object.fromEntries(limits) },
    extension: given.viewExt || 'njk',
    production: given.production ?? process.env.NODE_ENV === 'production'
  }
}

function rootsOf (given: TagHelpersOptions): string[] {
  const name = given.root === undefined ? 'templates' : 'root'
  const roots = [given[name] ?? '.'].flat().map(toPath)

  // Of several, some may be for overrides that do not exist yet.
  if (roots.some(isFolder)) return roots

  const problem = `The option \`${name}\` names no folder: ${roots.join(', ')}.`
  throw fault('FST_TH_OPTION', problem, 'Give the folder of the templates.')
}
