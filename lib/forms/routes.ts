// Gives each route with `config.form` its CSRF check and its binding, and leaves every other route alone.
import type { FastifyReply, FastifyRequest, RouteOptions } from 'fastify'
import { show } from '../checks.js'
import { fault } from '../errors.js'
import { bodyPairs, copyBody, queryPairs } from './body.js'
import { checkToken, isSafeMethod } from './csrf.js'
import { Definition } from './definition.js'
import type { FilledForm } from './form.js'
import type { Settings } from './settings.js'
import { splitName } from './shared/names.js'
import { submit } from './submit.js'

const WIRED = Symbol('form route')

interface Config {
  form?: unknown
  [WIRED]?: true
}

/** `ownParser` says that the app, and not we, chose how form bodies are parsed. */
export function wireRoute (route: RouteOptions, settings: Settings, ownParser: boolean): void {
  const { form: definition, [WIRED]: wired } = (route.config ?? {}) as Config
  if (definition === undefined || wired) return
  if (!(definition instanceof Definition)) {
    throw fault('FST_TH_OPTION', `The \`config.form\` of ${route.url} is ${show(definition)}.`, 'Make it what `defineForm` returns.')
  }
  route.config = { ...route.config, [WIRED]: true } as RouteOptions['config']
  if (ownParser) route.preParsing = [route.preParsing ?? [], copyBody].flat() as RouteOptions['preParsing']
  if (settings.csrf && definition.options.csrf !== false) route.preValidation = [checkToken, route.preValidation ?? []].flat() as RouteOptions['preValidation']
  // Last of all, so that `access`, `load` and `validate` see what the app's authentication found.
  route.preHandler = [route.preHandler ?? [], async (request: FastifyRequest, _reply: FastifyReply) => {
    Object.assign(request, { form: await formOf(request, definition, settings) })
  }].flat() as RouteOptions['preHandler']
}

/** A route that was added before the plugin had loaded would run with no check at all. */
export function missedRoute (request: FastifyRequest): Error | undefined {
  const config = request.routeOptions.config as Config | undefined
  if (!(config?.form instanceof Definition) || config[WIRED]) return undefined
  return fault('FST_TH_REGISTRATION', `The route ${request.routeOptions.url} has \`config.form\`, but was added before the forms plugin had loaded.`,
    'Write `await app.register(forms)` above the route.')
}

/** A safe method has passed no CSRF check, so only a search form is ever valid under one. */
function formOf (request: FastifyRequest, definition: Definition, settings: Settings): FilledForm | Promise<FilledForm> {
  if (!isSafeMethod(request.method)) {
    const token = settings.csrf && settings.csrf.field
    return submit(definition, bodyPairs(request).filter(([name]) => name !== token), request, settings)
  }
  const pairs = definition.options.method === 'get' ? queryPairs(request) : []
  const asked = pairs.some(([name]) => definition.root.fields.some(({ key }) => key === splitName(name, 1)[0]))
  return asked ? submit(definition, pairs, request, settings) : definition.from()
}
