// The plugin's options, checked and with their defaults.
import { types } from 'node:util'
import type { FastifyRequest } from 'fastify'
import { Fact } from '../helpers/facts.js'
import { toAttributes, type Attributes } from '../html/attributes.js'
import { boolean, count, isRecord, object, oneOf, rule, shape, text } from '../support/checks.js'
import { checkMessages } from './messages.js'
import { conventionsOf, zoneOf } from './region.js'
import type { Limits } from './shared/field.js'
import type { FormDefaults, FormsOptions } from './types.js'

type AsGiven = 'messages' | 'translate' | 'locale' | 'timeZone' | 'clientChecks' | 'urlencoded'

export type CsrfSettings = Exclude<FormsOptions['csrf'], boolean | undefined> & { field: string }

export interface Settings extends Pick<FormsOptions, AsGiven> {
  formAttributes: Attributes
  csrf: false | CsrfSettings
  limits: Limits
  fileLimits: { fileSize: number, files: number }
  /** What other plugins gave to `app.formDefaults`. */
  defaults: FormDefaults
}

/** An async function gives a promise, which is not waited for, and whose rejection would end the process. */
export function isPlainFunction (value: unknown): boolean {
  return typeof value === 'function' && !types.isAsyncFunction(value)
}

const PLAIN = 'a function that is not async'
const plainFunction = rule(PLAIN, isPlainFunction)
const csrfShape = shape({ field: text, token: plainFunction })

export const checkClientChecks = rule('"blur", "submit" or false', value => {
  return value === 'blur' || value === 'submit' || value === false
})

export const checkDefaults = shape({ clientChecks: checkClientChecks, summaryAttributes: object })

const checkOptions = shape({
  messages: checkMessages,
  translate: plainFunction,
  locale: rule(`a language tag such as "en-GB", or ${PLAIN}`, value => {
    return isPlainFunction(value) || conventionsOf(value).locale !== undefined
  }),
  timeZone: rule(`a time zone such as "Europe/Paris", or ${PLAIN}`, value => {
    return isPlainFunction(value) || zoneOf(value) !== undefined
  }),
  formAttributes: object,
  clientChecks: checkClientChecks,
  urlencoded: oneOf('everywhere', 'forms'),
  csrf: (value, path) => (isRecord(value) ? csrfShape : boolean)(value, path),
  limits: shape({ fields: count, rows: count, depth: count, fileSize: count, files: count })
})

export function settingsFrom (given: FormsOptions): Settings {
  // Fastify hands its own options of `register` on to the plugin.
  const { prefix, logLevel, logSerializers, ...options } = given as FormsOptions & Record<string, unknown>
  checkOptions(options, '')

  const { csrf } = options
  const custom = typeof csrf === 'object' ? csrf : {}
  const { fields = 5000, rows = 1000, depth = 8, fileSize = 10_000_000, files = 20 } = options.limits ?? {}

  return {
    ...options,
    formAttributes: toAttributes(options.formAttributes),
    csrf: csrf !== false && { ...custom, field: custom.field ?? '_csrf' },
    limits: { fields, rows, depth },
    fileLimits: { fileSize, files },
    defaults: {}
  }
}

export const kSettings = Symbol('fastify-tag-helpers.forms')

/** All that the tags which may stand in a cache take from the settings. */
const CSRF_FIELD = new Fact('csrf-field', request => {
  const csrf = settingsOf(request)?.csrf
  return csrf && csrf.field
})

/** Those of the context that has the request's route. */
export function settingsOf (request: FastifyRequest | undefined): Settings | undefined {
  const context = CSRF_FIELD.from(request)?.server as { [kSettings]?: Settings } | undefined
  return context?.[kSettings]
}
