// Every error of the package, with its code. docs/errors.md explains each.
import createError from '@fastify/error'

const CODES = [
  'FST_TH_OPTION',
  'FST_TH_REGISTRATION',
  'FST_TH_BUNDLED',
  'FST_TH_ARGUMENT',
  'FST_TH_TEMPLATE_NOT_FOUND',
  'FST_TH_UNREADABLE',
  'FST_TH_ENCODING',
  'FST_TH_SYNTAX',
  'FST_TH_UNCLOSED_TAG',
  'FST_TH_ATTRIBUTE',
  'FST_TH_ATTRIBUTE_NAME',
  'FST_TH_UNKNOWN_FILTER',
  'FST_TH_UNKNOWN_BLOCK',
  'FST_TH_RENDER',
  'FST_TH_HELPER_CONFLICT',
  'FST_TH_DAMAGED_PLACEHOLDER',
  'FST_TH_NOT_SYNCHRONOUS',
  'FST_TH_ABORTED',
  'FST_TH_LIMIT_DEPTH',
  'FST_TH_LIMIT_ASSETS',
  'FST_TH_LIMIT_TASKS',
  'FST_TH_LIMIT_TIMEOUT',
  'FST_TH_UNKNOWN_LIBRARY',
  'FST_TH_CIRCULAR_NEEDS',
  'FST_TH_EXCLUDED_NEED',
  'FST_TH_MODULE_NEED',
  'FST_TH_STACK_REQUIRED',
  'FST_TH_CIRCULAR_STACK',
  'FST_TH_UNKNOWN_COMPONENT',
  'FST_TH_MISSING_PROP',
  'FST_TH_WRONG_PROP',
  'FST_TH_MISPLACED_SLOT',
  'FST_TH_ASSET_BUILD',
  'FST_TH_ASSET_NOT_FOUND',
  'FST_TH_OUT_DIR',
  'FST_TH_CLIENT',
  'FST_TH_FORM_DEFINITION',
  'FST_TH_NO_FORM',
  'FST_TH_UNKNOWN_FIELD',
  'FST_TH_FORM_BODY',
  'FST_TH_LIMIT_FORM',
  'FST_TH_NAV_TREE',
  'FST_TH_UNKNOWN_ROUTE',
  'FST_TH_ROUTE_PARAM',
  'FST_TH_FORBIDDEN',
  'FST_TH_DOWNLOAD',
  'FST_TH_CACHE_INPUT',
  'FST_TH_CACHE_STORE',
  'FST_TH_DEFER_TIMEOUT',
  'FST_TH_LATE_HEADER',
  'FST_TH_LATE_PUSH',
  'FST_TH_UNKNOWN_PROP',
  'FST_TH_UNKNOWN_SLOT',
  'FST_TH_UNKNOWN_VARIABLE',
  'FST_TH_UNKNOWN_PROPERTY',
  'FST_TH_WRONG_TYPE',
  'FST_TH_UNSAFE_OUTPUT',
  'FST_TH_CHECK',
  'FST_TH_USAGE'
] as const

/** The `code` of an error of this package. */
export type ErrorCode = typeof CODES[number]

/** The errors that are the client's fault. All others are 500. */
const STATUS: Partial<Record<ErrorCode, number>> = {
  FST_TH_FORM_BODY: 400,
  FST_TH_FORBIDDEN: 403,
  FST_TH_LIMIT_FORM: 413,
  FST_TH_ABORTED: 499
}

/** A place in a template, as written. Lines and columns count from 1. */
export interface Location {
  template: string
  line: number
  column: number
}

/** A component or helper that was rendering, and where its tag stands. */
export interface ChainLink extends Location {
  tag: string
}

/** An error of this package. One from a template also has its location and chain. */
export interface TagHelpersError extends Error, Partial<Location> {
  code: ErrorCode
  statusCode: number
  /** What is wrong, without the place or the fix. */
  readonly problem: string
  /** How to put it right. The message ends with this. */
  readonly fix: string
  /** The components and helpers around the place, innermost first. */
  chain?: ChainLink[]
}

/** What an error says, apart from where it happened. */
type Details = Pick<TagHelpersError, 'code' | 'problem' | 'fix' | 'cause'>

/** Of a longer chain, a message shows only the start and the end. */
const MAX_CHAIN = 12
const CHAIN_START = 6
const CHAIN_END = 4

const classes = new Map(CODES.map(code => [code, createError(code, '%s', STATUS[code] ?? 500)]))
const ours = new WeakSet<object>()

/** Makes an error. `problem` and `fix` are whole sentences. */
export function fault (code: ErrorCode, problem: string, fix: string, cause?: unknown): TagHelpersError {
  return build(`${problem} ${fix}`, { code, problem, fix, cause })
}

export function isFault (value: unknown): value is TagHelpersError {
  return ours.has(value as object)
}

/** Makes a copy of any thrown value that says where in a template it happened. */
export function faultAt (thrown: unknown, location: Location, chain?: ChainLink[]): TagHelpersError {
  const { code, problem, fix, cause } = isFault(thrown) ? thrown : detailsOfForeign(thrown)
  const lines = [
    `${describeLocation(location)}: ${problem}`,
    ...describeChain(chain ?? []),
    fix
  ]

  const error = build(lines.join('\n'), { code, problem, fix, cause: cause ?? thrown })
  return Object.assign(error, httpFields(thrown), location, chain && { chain })
}

export function describeLocation ({ template, line, column }: Location): string {
  return `${template}:${line}:${column}`
}

/** The text of any thrown value. */
export function messageOf (thrown: unknown): string {
  const { message } = fieldsOf(thrown)
  if (typeof message === 'string') return message

  const isObject = typeof thrown === 'object' && thrown !== null
  return isObject ? 'An object that is not an Error was thrown' : String(thrown)
}

/** Why a call to the file system failed, in a word if there is one. */
export function reasonOf (error: unknown): string {
  return (error as NodeJS.ErrnoException).code ?? messageOf(error)
}

function build (message: string, { code, problem, fix, cause }: Details): TagHelpersError {
  const Class = classes.get(code)!
  const error: Error = cause === undefined ? new Class(message) : new Class(message, { cause })
  ours.add(error)

  Object.defineProperties(error, {
    problem: { value: problem },
    fix: { value: fix }
  })
  return error as TagHelpersError
}

/** For what the app's own code, or a library, has thrown. */
function detailsOfForeign (thrown: unknown): Details {
  const overflows = thrown instanceof RangeError && thrown.message.includes('call stack')
  const fix = overflows
    ? 'A macro, include or layout here leads back to itself; give that an end.'
    : 'Fix the code that runs at this place; the error\'s "cause" has its stack.'

  return { code: 'FST_TH_RENDER', problem: messageOf(thrown), fix, cause: thrown }
}

/** Anything can be thrown, also `null`. */
function fieldsOf (thrown: unknown): Record<string, unknown> {
  return Object(thrown)
}

/** What Fastify's error handler reads from an error. */
function httpFields (thrown: unknown): object {
  const { statusCode, status, headers } = fieldsOf(thrown)
  const found = statusCode ?? status
  if (!isErrorStatus(found)) return {}

  // An HTTP client's error has `status` and `headers` too, and those headers are another server's.
  const hasOwnHeaders = statusCode !== undefined && headers !== undefined
  return hasOwnHeaders ? { statusCode, headers } : { statusCode: found }
}

function isErrorStatus (status: unknown): boolean {
  if (typeof status !== 'number') return false
  return Number.isInteger(status) && status >= 400 && status <= 599
}

function describeChain (chain: ChainLink[]): string[] {
  const lines = chain.map(link => `  in <${link.tag}> at ${describeLocation(link)}`)
  if (lines.length <= MAX_CHAIN) return lines

  return [
    ...lines.slice(0, CHAIN_START),
    `  … ${lines.length - CHAIN_START - CHAIN_END} more`,
    ...lines.slice(-CHAIN_END)
  ]
}

/** For a name that came after the first release. An app that has registered it already keeps its own. */
export function unlessTaken (register: () => void): void {
  try {
    register()
  } catch (error) {
    if (!isFault(error) || error.code !== 'FST_TH_REGISTRATION') throw error
  }
}
