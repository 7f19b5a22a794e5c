// Gives each route with `config.form` or `config.csrf` its checks and its binding, and leaves all others alone.
import type { FastifyInstance, FastifyRequest, RouteOptions } from 'fastify'
import { show } from '../support/checks.js'
import { fault } from '../support/errors.js'
import { addLastHook, describeRoute, RouteWatch } from '../support/routes.js'
import { bodyPairs, copyBody, isUrlEncoded, queryPairs } from './body.js'
import { isSafeMethod, tokenCheck } from './csrf.js'
import { Definition } from './definition.js'
import { FilledForm } from './form.js'
import type { Settings } from './settings.js'
import { ID_PREFIX, KEEP, splitName } from './shared/names.js'
import { submit, type Pairs } from './submit.js'
import { multipartHooks } from './uploads/hooks.js'

const WIRED = Symbol('form route')

interface Config {
  form?: unknown
  csrf?: unknown
  [WIRED]?: true
}

const watch = new RouteWatch(route => needsPlugin(route.config))

export class FormRoutes {
  /** Each form, with the context and the URL of its first route. */
  readonly #forms = new Map<Definition, { scope: FastifyInstance, url: string }>()

  /** `hasOwnParser` says that the app, and not we, chose how URL-encoded bodies are parsed. */
  constructor (private readonly settings: Settings, private readonly hasOwnParser: boolean) {}

  /** `scope` is the context that declares the route. */
  wire (scope: FastifyInstance, route: RouteOptions): void {
    watch.claim(route)
    const config: Config = route.config ?? {}
    const { form } = config
    if (!config[WIRED]) this.#warnIfUnguarded(scope, route, config)
    if (config[WIRED] || (form === undefined && config.csrf !== true)) return

    if (form !== undefined && !(form instanceof Definition)) {
      const problem = `The \`config.form\` of ${route.url} is ${show(form)}.`
      throw fault('FST_TH_OPTION', problem, 'Make it what `defineForm` returns.')
    }
    route.config = Object.assign({ ...route.config }, { [WIRED]: true })

    const { csrf } = this.settings
    if (csrf && (config.csrf === true || form?.options.csrf !== false)) {
      route.preValidation = [tokenCheck(csrf), route.preValidation ?? []].flat()
    }
    if (form !== undefined) this.#wireForm(scope, route, form)
  }

  /** For when the app is ready, and so has all its routes and schemas. */
  verify (app: FastifyInstance): void {
    // A route that the plugin never saw would run with no check at all.
    const stray = watch.findStray(app)
    if (stray !== undefined) throw missed(describeRoute(stray), stray.config)

    for (const [definition, { scope, url }] of this.#forms) {
      definition.link(Object.values(scope.getSchemas()))

      for (const { path, format } of definition.withUnknownFormat()) {
        scope.log.warn(
          `The field "${path}" of the form of ${url} has the unknown format "${format}", so any text passes. ` +
          'Correct it or add a `pattern`. To choose an editor, use the field option `template`.'
        )
      }
    }
  }

  /** Why a request must not go on, if it must not. */
  refusal (request: FastifyRequest): Error | undefined {
    const config: Config = request.routeOptions.config ?? {}
    if (config[WIRED]) return undefined

    // The routes of an app that was made before this module was imported are known only as they are asked for.
    if (needsPlugin(config)) return missed(`${request.method} ${request.routeOptions.url}`, config)

    const isKeptOut = this.settings.urlencoded === 'forms' && isUrlEncoded(request)
    if (!isKeptOut || request.is404 || isSafeMethod(request.method)) return undefined

    const fix = 'Send JSON, or give the route `config.form` or `config.csrf`.'
    return Object.assign(fault('FST_TH_FORM_BODY', 'This route takes no URL-encoded body.', fix), { statusCode: 415 })
  }

  /** It is no error, since an app may have a `config.csrf` and a check of its own. */
  #warnIfUnguarded (scope: FastifyInstance, { url }: RouteOptions, { csrf, form }: Config): void {
    const isOn = this.settings.csrf !== false
    if (!csrf || (isOn && (csrf === true || form !== undefined))) return

    const reason = isOn ? `\`config.csrf\` is ${show(csrf)} and not true` : 'the forms plugin has `csrf: false`'
    scope.log.warn(`${url} gets no CSRF check, since ${reason}.`)
  }

  #wireForm (scope: FastifyInstance, route: RouteOptions, definition: Definition): void {
    if (!this.#forms.has(definition)) this.#forms.set(definition, { scope, url: route.url })

    const multipart = multipartHooks(definition, this.settings)
    route.preParsing = [route.preParsing ?? [], this.hasOwnParser ? copyBody : [], multipart.preParsing].flat()
    route.preValidation = [multipart.preValidation, route.preValidation ?? []].flat()

    // Last of all, so that the form's functions see what authentication found, and never run for a refused user.
    addLastHook(scope, route, 'bind', async request => {
      Object.assign(request, { form: await this.#bind(request, definition) })
    })
  }

  async #bind (request: FastifyRequest, definition: Definition): Promise<FilledForm> {
    const pairs = isSafeMethod(request.method) ? searchIn(request, definition) : await bodyPairs(request)
    if (pairs === undefined) return definition.from()

    const { csrf } = this.settings
    const fields = pairs.filter(([name]) => csrf === false || name !== csrf.field)
    const form = await submit(definition, fields, request, this.settings)

    const idPrefix = pairs.find(([name]) => name === ID_PREFIX)?.[1]
    if (typeof idPrefix === 'string') FilledForm.stateOf(form).idPrefix = idPrefix
    return form
  }
}

function needsPlugin (config: Config | undefined): boolean {
  return config?.form instanceof Definition || config?.csrf === true
}

function missed (route: string, config: Config | undefined): Error {
  const key = config?.form === undefined ? 'csrf' : 'form'
  return fault(
    'FST_TH_REGISTRATION',
    `${route} has a \`config.${key}\`, but was declared before the forms plugin had loaded, or outside its context.`,
    'Put `await app.register(forms)` before the route, in its context or one above.'
  )
}

/** A safe method has passed no CSRF check, so only a search form is ever bound under one. */
function searchIn (request: FastifyRequest, { options, root }: Definition): Pairs | undefined {
  if (options.method !== 'get') return undefined

  const pairs = queryPairs(request)
  const isAsked = pairs.some(([name]) => {
    const [first] = splitName(name, 1)
    return name === KEEP || root.fields.some(({ key }) => key === first)
  })
  return isAsked ? pairs : undefined
}
