// The forms plugin: `config.form`, `request.form`, CSRF and the form tags.
import cookie from '@fastify/cookie'
import csrfProtection from '@fastify/csrf-protection'
import formbody from '@fastify/formbody'
import type { FastifyInstance, FastifyRequest } from 'fastify'
import fastifyPlugin from 'fastify-plugin'
import { URLENCODED } from '../lib/forms/body.js'
import { generateWithOneSecret, tokenReader } from '../lib/forms/csrf.js'
import { missedRoute, refuseStrays, wireRoute } from '../lib/forms/routes.js'
import { settingsFrom, type Settings } from '../lib/forms/settings.js'
import { addFormTags } from '../lib/forms/tags/index.js'
import type { Form, FormDefinition, FormsOptions } from '../lib/forms/types.js'
import { fault } from '../lib/support/errors.js'
import type {} from './index.js'
import { withSuite } from './suite.js'

export { defineForm } from '../lib/forms/definition.js'
export type { Messages } from '../lib/forms/messages.js'
export type { Access } from '../lib/forms/shared/field.js'
export type {
  DataOf, FieldOptions, Form, FormDefinition, FormError, FormOptions, FormsOptions
} from '../lib/forms/types.js'

declare module 'fastify' {
  interface FastifyRequest {
    /** What was posted, on a route with `config.form`. For the schema's type, use the form's `of(request)`. */
    form: Form
  }

  interface FastifyContextConfig {
    /** The form that this route binds and checks, from `defineForm`. */
    form?: FormDefinition<unknown>
  }
}

/**
 * Lax, since a strict cookie is not sent with a link from another site,
 * and its replacement would void the forms in other tabs.
 */
const COOKIE = { path: '/', httpOnly: true, sameSite: 'lax', secure: 'auto' } as const

const kSettings = Symbol('fastify-tag-helpers.forms')

/** Sibling contexts may each have this plugin and its options, yet share one main plugin and so one set of tags. */
const withTags = new WeakSet<object>()

async function forms (app: FastifyInstance, options: FormsOptions): Promise<void> {
  const settings = settingsFrom(options)
  if (app.hasRequestDecorator('form')) {
    throw fault(
      'FST_TH_REGISTRATION',
      '`request.form` is there already.',
      'Register the forms plugin once, and let no other plugin take that name.'
    )
  }

  const ownParser = app.hasContentTypeParser(URLENCODED)
  if (!ownParser) await app.register(formbody)

  if (settings.csrf && !app.hasDecorator('csrfProtection')) {
    if (!app.hasDecorator('parseCookie')) await app.register(cookie)
    await app.register(csrfProtection, { cookieOpts: COOKIE, ...tokenReader(settings.csrf.field) })
  }

  await withSuite(app, 'forms', ({ api }) => {
    if (withTags.has(api)) return
    withTags.add(api)
    addFormTags(api, request => settingsOf(request) ?? settings)
  })

  app.decorate(kSettings, settings)
  app.decorateRequest('form')

  app.addHook('onRoute', function (route) {
    wireRoute(this, route, settings, ownParser)
  })
  app.addHook('onReady', async () => refuseStrays(app))
  app.addHook('onRequest', (request, reply, done) => {
    if (settings.csrf) reply.generateCsrf = generateWithOneSecret
    done(missedRoute(request))
  })
}

/** Those of the context that has the request's route. */
function settingsOf (request: FastifyRequest | undefined): Settings | undefined {
  const context = request?.server as { [kSettings]?: Settings } | undefined
  return context?.[kSettings]
}

/** Register it after the app's own formbody, cookie and csrf-protection, if it has them. It needs the main plugin. */
export default fastifyPlugin(forms, { name: 'fastify-tag-helpers/forms', fastify: '5.x' })
