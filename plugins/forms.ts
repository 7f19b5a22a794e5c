// The forms plugin: `config.form`, `request.form`, CSRF and the form tags.
// The first import stays in the declarations, and brings the type of `reply.generateCsrf`.
import '@fastify/csrf-protection'
import cookie from '@fastify/cookie'
import csrfProtection from '@fastify/csrf-protection'
import formbody from '@fastify/formbody'
import type { FastifyInstance, FastifyRequest } from 'fastify'
import fastifyPlugin from 'fastify-plugin'
import { URLENCODED } from '../lib/forms/body.js'
import { generateWithOneSecret, tokenFor, tokenReader } from '../lib/forms/csrf.js'
import { FormRoutes } from '../lib/forms/routes.js'
import { checkDefaults, kSettings, settingsFrom, settingsOf, type Settings } from '../lib/forms/settings.js'
import { addFormTags, addTokenTags } from '../lib/forms/tags/index.js'
import type { Form, FormDefaults, FormDefinition, FormsOptions } from '../lib/forms/types.js'
import { fault } from '../lib/support/errors.js'
import type {} from './index.js'
import { kMakeCsrfToken, withSuite } from './suite.js'

export { defineForm } from '../lib/forms/definition.js'
export type { Messages } from '../lib/forms/messages.js'
export type { Access } from '../lib/forms/shared/field.js'
export type {
  DataOf, FieldOptions, Form, FormDefaults, FormDefinition, FormError, FormOptions, FormsOptions
} from '../lib/forms/types.js'

declare module 'fastify' {
  interface FastifyInstance {
    /** For the plugin of a design system: sets defaults of the forms in this context. */
    formDefaults (defaults: FormDefaults): void
  }

  interface FastifyRequest {
    /** What was posted, on a route with `config.form`. For the schema's type, use the form's `of(request)`. */
    form: Form
  }

  interface FastifyContextConfig {
    /** The form that this route binds and checks, from `defineForm`. */
    form?: FormDefinition<unknown>
    /** Checks the CSRF token on a route that has no form. */
    csrf?: boolean
  }
}

/**
 * Lax, since a strict cookie is not sent with a link from another site,
 * and its replacement would void the forms in other tabs. It is read as it is, so the app's defaults must not sign it.
 */
const COOKIE = { path: '/', httpOnly: true, sameSite: 'lax', secure: 'auto', signed: false } as const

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

  const hasOwnParser = app.hasContentTypeParser(URLENCODED)
  if (!hasOwnParser) await app.register(formbody)

  if (settings.csrf && !app.hasDecorator('csrfProtection')) {
    if (!app.hasDecorator('parseCookie')) await app.register(cookie)
    await app.register(csrfProtection, { cookieOpts: COOKIE, ...tokenReader(settings.csrf.field) })
  }

  await withSuite(app, 'forms', ({ api }) => {
    if (withTags.has(api)) return
    withTags.add(api)

    const settingsFor = (request: FastifyRequest | undefined): Settings => settingsOf(request) ?? settings
    addFormTags(api, settingsFor)
    app.addHook('onReady', async () => addTokenTags(api, settingsFor))
  })

  app.decorate(kSettings, settings)
  app.decorateRequest('form')
  app.decorateReply(kMakeCsrfToken, function () {
    if (settings.csrf) tokenFor(this, settings.csrf)
  })
  app.decorate('formDefaults', (defaults: FormDefaults) => {
    checkDefaults(defaults, '')
    Object.assign(settings.defaults, defaults)
  })

  const routes = new FormRoutes(settings, hasOwnParser)
  app.addHook('onRoute', function (route) {
    routes.wire(this, route)
  })
  app.addHook('onReady', async () => routes.verify(app))
  app.addHook('onRequest', (request, reply, done) => {
    if (settings.csrf) reply.generateCsrf = generateWithOneSecret
    done(routes.refusal(request))
  })
}

/** Register it after the app's own formbody, cookie and csrf-protection, if it has them. It needs the main plugin. */
export default fastifyPlugin(forms, { name: 'fastify-tag-helpers/forms', fastify: '5.x' })
