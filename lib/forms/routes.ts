// Gives each route with `config.form` its CSRF check and its binding, and leaves every other route alone.
import type { FastifyInstance, FastifyRequest, RouteOptions } from 'fastify'
import { show } from '../support/checks.js'
import { fault } from '../support/errors.js'
import { addLastHook, describeRoute, RouteWatch } from '../support/routes.js'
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

const formRoutes = new RouteWatch(route => (route.config as Config | undefined)?.form instanceof Definition)

/** `scope` is the context that declares the route. `ownParser` says that the app, and not we, chose how form bodies are parsed. */
export function wireRoute (scope: FastifyInstance, route: RouteOptions, settings: Settings, ownParser: boolean): void {
  formRoutes.claim(route)
  const { form: definition, [WIRED]: wired } = (route.config ?? {}) as Config
  if (definition === undefined || wired) return
  if (!(definition instanceof Definition)) {
    throw fault('FST_TH_OPTION', `The \`config.form\` of ${route.url} is ${show(definition)}.`, 'Make it what `defineForm` returns.')
  }
  route.config = { ...route.config, [WIRED]: true } as RouteOptions['config']
  if (ownParser) route.preParsing = [route.preParsing ?? [], copyBody].flat() as RouteOptions['preParsing']
  if (settings.csrf && definition.options.csrf !== false) route.preValidation = [checkToken, route.preValidation ?? []].flat() as RouteOptions['preValidation']
  // Last of all, so that `access`, `load` and `validate` see what the app's authentication found, and never run for a user who is refused.
  addLastHook(scope, route, 'bind', async request => {
    Object.assign(request, { form: await formOf(request, definition, settings) })
  })
}

/** A route that the plugin never saw would run with no check at all. */
export function refuseStrays (app: FastifyInstance): void {
  const stray = formRoutes.findStray(app)
  if (stray !== undefined) throw missed(describeRoute(stray))
}

/** The same for an app that was made before this module was imported, whose routes are known only as they are asked for. */
export function missedRoute (request: FastifyRequest): Error | undefined {
  const config = request.routeOptions.config as Config | undefined
  return config?.form instanceof Definition && !config[WIRED] ? missed(`${request.method} ${request.routeOptions.url}`) : undefined
}

function missed (route: string): Error {
  return fault('FST_TH_REGISTRATION', `${route} has a \`config.form\`, but was declared before the forms plugin had loaded, or outside its context.`,
    'Put `await app.register(forms)` before the route, in its context or one above.')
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
