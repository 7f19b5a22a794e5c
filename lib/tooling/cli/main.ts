// Runs the command and prints what came of it.
import { fork } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { styleText } from 'node:util'
import { isFault } from '../../support/errors.js'
import type { Outcome } from '../check/index.js'
import { toProblem } from '../check/problems.js'
import { count, describeFindings, shortPath, type Paint } from '../check/report.js'
import { HELP, readArguments, usage, type Job } from './arguments.js'
import type { Result } from './jobs.js'

const CLEAN = 0
const PROBLEMS = 1
const WRONG_USE = 2
const NAMES_SHOWN = 6

const paint: Paint = (style, text) => process.stdout.isTTY && process.stdout.hasColors() ? styleText(style, text) : text

/** Gives the exit status. */
export async function main (args: string[]): Promise<number> {
  try {
    const job = readArguments(args)
    if (typeof job === 'string') return print(job === 'help' ? HELP : `${version()}\n`, CLEAN)
    const result = job.app === undefined ? await (await import('./jobs.js')).onFolders(job) : await inAppProcess(job)
    if ('failure' in result) throw usage(...result.failure)
    if ('data' in result) return print(toJson(result.data), CLEAN)
    return print(job.json ? toJson(result.findings.map(toProblem)) : describe(result), result.findings.length > 0 ? PROBLEMS : CLEAN)
  } catch (error) {
    if (!isFault(error)) throw error
    process.stderr.write(`tag-helpers: ${error.code} ${error.problem}\n${error.fix}\n`)
    return WRONG_USE
  }
}

/** The app runs in a process of its own, so that its log stays out of the output and nothing that it leaves open keeps the command alive. */
function inAppProcess (job: Job): Promise<Result> {
  const child = fork(new URL('app-process.js', import.meta.url), { stdio: ['ignore', 2, 2, 'ipc'] })
  return new Promise((resolve, reject) => {
    let result: Result | undefined
    // The app may send messages of its own, such as "ready" for a process manager.
    child.on('message', message => { result ??= (message as { tagHelpers?: Result } | null)?.tagHelpers })
    child.on('error', reject)
    child.on('close', (status, signal) => {
      if (result !== undefined) return resolve(result)
      reject(usage(`The app ${shortPath(job.app!)} ended its process (${signal ?? `status ${status}`}) before it was ready.`, 'Let it build the app and return it.'))
    })
    child.send(job)
  })
}

function describe ({ findings, templates, passedOver }: Outcome): string {
  const checked = `${count(templates, 'template')} checked`
  const files = new Set(findings.map(({ path, template }) => path ?? template)).size
  const summary = findings.length === 0
    ? paint('green', `No problems; ${checked}.`)
    : `${describeFindings(findings, paint)}\n${paint('red', `${count(findings.length, 'problem')} in ${count(files, 'file')}; ${checked}.`)}`
  const more = passedOver.length > NAMES_SHOWN ? ` and ${passedOver.length - NAMES_SHOWN} more` : ''
  const note = `Only the app can know ${passedOver.slice(0, NAMES_SHOWN).join(', ')}${more}. Give --app to check ${passedOver.length === 1 ? 'that' : 'these'} too.`
  return `${summary}\n${passedOver.length === 0 ? '' : `${paint('dim', note)}\n`}`
}

function version (): string {
  return (JSON.parse(readFileSync(new URL('../../../../package.json', import.meta.url), 'utf8')) as { version: string }).version
}

function toJson (value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`
}

function print (text: string, status: number): number {
  process.stdout.write(text)
  return status
}
