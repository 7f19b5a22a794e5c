// Builds an app from the module that a user names. Do that only in a process that has no other use.
import { setTimeout as sleep } from 'node:timers/promises'
import { pathToFileURL } from 'node:url'
import type { FastifyInstance } from 'fastify'
import { contextsOf, rootOf, type PluginContext } from '../../app/contexts.js'
import { show } from '../../support/checks.js'
import { isFault, messageOf } from '../../support/errors.js'
import { skipStartUpChecks } from '../check/index.js'
import { shortPath } from '../check/report.js'
import { isFastify } from '../is-fastify.js'
import { usage } from './arguments.js'
import { allowTypeScript, isTypeScript } from './load-typescript.js'

export type Failure = [problem: string, fix: string]

/** How long the app's `onClose` hooks get. */
const CLOSE_MS = 2000
const EXPORT_FIX = 'Export a function that builds the Fastify app and returns it, without calling `listen`.'

/** Starts the app, gives its contexts to `work`, and closes it. */
export async function withApp<T> (
  { app: path, project }: { app: string, project?: string | undefined },
  work: (contexts: readonly PluginContext[]) => T | Promise<T>
): Promise<T | { failure: Failure }> {
  const name = shortPath(path)
  let app: FastifyInstance | undefined

  try {
    skipStartUpChecks()
    if (isTypeScript(path)) await allowTypeScript(path, project)
    app = await build(await defaultExport(path), name)
    await app.ready()

    const contexts = contextsOf(app)
    if (contexts.length === 0) throw lacksPlugin(name)
    return await work(contexts)
  } catch (error) {
    return { failure: failureOf(error, name) }
  } finally {
    await Promise.race([app?.close().catch(() => {}), sleep(CLOSE_MS)])
  }
}

async function defaultExport (path: string): Promise<unknown> {
  const { default: exported } = await import(pathToFileURL(path).href)
  // TypeScript's CommonJS output has its default export one level down.
  return exported?.__esModule === true ? exported.default : exported
}

async function build (exported: unknown, name: string): Promise<FastifyInstance> {
  if (exported === undefined) throw usage(`${name} has no default export.`, EXPORT_FIX)

  let app: unknown
  try {
    app = await (typeof exported === 'function' ? exported() : exported)
  } catch (error) {
    const wantsArguments = typeof exported === 'function' && exported.length > 0
    if (!wantsArguments || !(error instanceof TypeError)) throw error

    const problem = `The default export of ${name} was called with no arguments, and threw: ${error.message}`
    throw usage(problem, `If it is a plugin, give a module that registers it. ${EXPORT_FIX}`)
  }

  if (isFastify(app)) return rootOf(app)
  throw usage(`The default export of ${name} gives ${show(app)}, not a Fastify app.`, EXPORT_FIX)
}

function lacksPlugin (name: string): Error {
  const fix = 'Give the module that does, and run the command that is installed beside it.'
  return usage(`The app ${name} does not register fastify-tag-helpers.`, fix)
}

function failureOf (error: unknown, name: string): Failure {
  if (isFault(error) && error.code === 'FST_TH_USAGE') return [error.problem, error.fix]

  const frames = String(Object(error).stack).split('\n').filter(isFrameOfApp)
  const fix = [...frames, 'Make it start here, or check the folders without --app.'].join('\n')
  return [`The app ${name} did not start: ${messageOf(error)}`, fix]
}

function isFrameOfApp (line: string): boolean {
  return /^\s+at /.test(line) && !line.includes('node:internal') && !line.includes(import.meta.url)
}
