// Runs the command and prints what came of it.
import { fork } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { styleText } from 'node:util'
import { isFault } from '../../support/errors.js'
import { toProblem, type Finding, type Outcome } from '../check/problems.js'
import { count, describeFindings, shortPath, type Paint } from '../check/report.js'
import { HELP, readArguments, usage, type AppJob, type Job } from './arguments.js'
import type { Result } from './jobs.js'

const CLEAN = 0
const PROBLEMS = 1
const WRONG_USE = 2

const STDERR = 2
const NAMES_SHOWN = 6
const TRY_STRICT = 'Give --strict to check variables and their types too.'

const paint: Paint = (style, text) => {
  const hasColors = process.stdout.isTTY && process.stdout.hasColors()
  return hasColors ? styleText(style, text) : text
}

/** Gives the exit status. */
export async function main (args: string[]): Promise<number> {
  try {
    const job = readArguments(args)
    if (job === 'help') return print(HELP, CLEAN)
    if (job === 'version') return print(`${version()}\n`, CLEAN)
    if (job === 'lsp') return await startServer()

    const result = await run(job)
    if ('failure' in result) throw usage(...result.failure)
    if ('data' in result) return print(toJson(result.data), CLEAN)

    if (job.json) process.stderr.write(asLines(result.notes))
    const text = job.json ? toJson(result.findings.map(toProblem)) : describe(result, job)
    return print(text, result.findings.length > 0 ? PROBLEMS : CLEAN)
  } catch (error) {
    if (!isFault(error)) throw error
    process.stderr.write(`tag-helpers: ${error.code} ${error.problem}\n${error.fix}\n`)
    return WRONG_USE
  }
}

/** The server ends the process itself, when the editor tells it to. */
async function startServer (): Promise<number> {
  const { serve } = await import('../lsp/server.js')
  serve()
  return CLEAN
}

async function run (job: Job): Promise<Result> {
  if (job.app !== undefined) return runInAppProcess({ ...job, app: job.app })

  // Only this way of running needs the engine in this process.
  const { onFolders } = await import('./jobs.js')
  return onFolders(job)
}

/** In a process of its own, the app's log stays out of the output, and what it leaves open cannot hold up the end. */
function runInAppProcess (job: AppJob): Promise<Result> {
  const child = fork(new URL('app-process.js', import.meta.url), { stdio: ['ignore', STDERR, STDERR, 'ipc'] })

  return new Promise((resolve, reject) => {
    let result: Result | undefined

    // The app may send messages of its own, such as "ready" for a process manager.
    child.on('message', (message: { tagHelpers?: Result } | null) => {
      result ??= message?.tagHelpers
    })
    child.on('error', reject)
    child.on('close', (status, signal) => {
      if (result !== undefined) return resolve(result)

      const how = signal ?? `status ${status}`
      const problem = `The app ${shortPath(job.app)} ended its process (${how}) before it was ready.`
      reject(usage(problem, 'Let it build the app and return it.'))
    })
    child.send(job)
  })
}

function describe ({ findings, templates, passedOver, notes }: Outcome, { strict }: Job): string {
  const lines = findings.length > 0 ? [describeFindings(findings, paint)] : []
  lines.push(summary(findings, templates), ...notes)
  if (passedOver.length > 0) lines.push(paint('dim', describePassedOver(passedOver)))
  // "No problems" must not be taken to say more than it does.
  if (!strict && findings.length === 0) lines.push(paint('dim', TRY_STRICT))
  return asLines(lines)
}

function asLines (lines: string[]): string {
  return lines.map(line => `${line}\n`).join('')
}

function summary (findings: Finding[], templates: number): string {
  const checked = `${count(templates, 'template')} checked`
  if (findings.length === 0) return paint('green', `No problems; ${checked}.`)

  const files = new Set(findings.map(({ path, template }) => path ?? template))
  return paint('red', `${count(findings.length, 'problem')} in ${count(files.size, 'file')}; ${checked}.`)
}

function describePassedOver (names: string[]): string {
  const shown = names.slice(0, NAMES_SHOWN).join(', ')
  const more = names.length > NAMES_SHOWN ? ` and ${names.length - NAMES_SHOWN} more` : ''
  const them = names.length === 1 ? 'that' : 'these'
  return `Only the app can know ${shown}${more}. Give --app to check ${them} too.`
}

function version (): string {
  const manifest = readFileSync(new URL('../../../../package.json', import.meta.url), 'utf8')
  return JSON.parse(manifest).version
}

function toJson (value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`
}

function print (text: string, status: number): number {
  process.stdout.write(text)
  return status
}
