// The process in which `--app` builds the app. It takes one job, answers it and ends.
import { setTimeout as sleep } from 'node:timers/promises'
import { pathToFileURL } from 'node:url'
import type { FastifyInstance } from 'fastify'
import { contextsOf, rootOf } from '../../app/contexts.js'
import { show } from '../../support/checks.js'
import { isFault, messageOf } from '../../support/errors.js'
import { skipStartUpChecks } from '../check/index.js'
import { shortPath } from '../check/report.js'
import { usage, type Job } from './arguments.js'
import { onApp, type Result } from './jobs.js'

/** How long the app's `onClose` hooks get. */
const CLOSE_MS = 2000
const EXPORT_FIX = 'Export a function that builds the Fastify app and returns it, without calling `listen`.'

process.once('message', async (job: Job) => {
  const name = shortPath(job.app!)
  let app: FastifyInstance | undefined
  let result: Result
  try {
    skipStartUpChecks()
    app = await build(job.app!, name)
    await app.ready()
    if (contextsOf(app).length === 0) throw usage(`The app ${name} does not register fastify-tag-helpers.`, 'Give the module that does, and run the command that is installed beside it.')
    result = await onApp(job, contextsOf(app))
  } catch (error) {
    result = { failure: isFault(error) && error.code === 'FST_TH_USAGE' ? [error.problem, error.fix] : [`The app ${name} did not start: ${messageOf(error)}`, traceOf(error)] }
  }
  await Promise.race([app?.close().catch(() => {}), sleep(CLOSE_MS)])
  process.send!({ tagHelpers: result }, () => process.exit())
})

async function build (path: string, name: string): Promise<FastifyInstance> {
  let { default: exported } = await import(pathToFileURL(path).href) as { default?: unknown }
  // TypeScript's CommonJS output has its default export one level down.
  if (Object(exported).__esModule === true) exported = (exported as { default?: unknown }).default
  if (exported === undefined) throw usage(`${name} has no default export.`, EXPORT_FIX)
  let app: unknown
  try {
    app = await (typeof exported === 'function' ? exported() : exported)
  } catch (error) {
    if (!(error instanceof TypeError) || (exported as () => unknown).length === 0) throw error
    throw usage(`The default export of ${name} was called with no arguments, and threw: ${error.message}`, `If it is a plugin, give a module that registers it. ${EXPORT_FIX}`)
  }
  if (typeof Object(app).inject !== 'function') throw usage(`The default export of ${name} gives ${show(app)}, not a Fastify app.`, EXPORT_FIX)
  return rootOf(app as FastifyInstance)
}

function traceOf (error: unknown): string {
  const frames = String(Object(error).stack).split('\n').filter(line => /^\s+at /.test(line) && !line.includes('node:internal') && !line.includes(import.meta.url))
  return [...frames, 'Make it start here, or check the folders without --app.'].join('\n')
}
