// The process in which `--app` builds the app. It takes one job, answers it and ends.
import { setTimeout as sleep } from 'node:timers/promises'
import { pathToFileURL } from 'node:url'
import type { FastifyInstance } from 'fastify'
import { contextsOf, rootOf } from '../../app/contexts.js'
import { show } from '../../support/checks.js'
import { isFault, messageOf } from '../../support/errors.js'
import { skipStartUpChecks } from '../check/index.js'
import { shortPath } from '../check/report.js'
import { isFastify } from '../is-fastify.js'
import { usage, type AppJob } from './arguments.js'
import { onApp, type Result } from './jobs.js'

/** How long the app's `onClose` hooks get. */
const CLOSE_MS = 2000
const EXPORT_FIX = 'Export a function that builds the Fastify app and returns it, without calling `listen`.'

process.once('message', async (job: AppJob) => {
  const name = shortPath(job.app)
  let app: FastifyInstance | undefined
  let result: Result

  try {
    skipStartUpChecks()
    app = await build(await defaultExport(job.app), name)
    await app.ready()

    const contexts = contextsOf(app)
    if (contexts.length === 0) throw lacksPlugin(name)
    result = await onApp(job, contexts)
  } catch (error) {
    result = failure(error, name)
  }

  await Promise.race([app?.close().catch(() => {}), sleep(CLOSE_MS)])
  process.send?.({ tagHelpers: result }, () => process.exit())
})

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

function failure (error: unknown, name: string): Result {
  if (isFault(error) && error.code === 'FST_TH_USAGE') return { failure: [error.problem, error.fix] }

  const frames = String(Object(error).stack).split('\n').filter(isFrameOfApp)
  const fix = [...frames, 'Make it start here, or check the folders without --app.'].join('\n')
  return { failure: [`The app ${name} did not start: ${messageOf(error)}`, fix] }
}

function isFrameOfApp (line: string): boolean {
  return /^\s+at /.test(line) && !line.includes('node:internal') && !line.includes(import.meta.url)
}
