// Builds the help desk: plugins first, then its own tags, then the routes.
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import cookie from '@fastify/cookie'
import helmet from '@fastify/helmet'
import Fastify, { type FastifyInstance, type FastifyServerOptions } from 'fastify'
import tagHelpers from 'fastify-tag-helpers'
import devtools from 'fastify-tag-helpers/devtools'
import downloads from 'fastify-tag-helpers/downloads'
import forms from 'fastify-tag-helpers/forms'
import navigation from 'fastify-tag-helpers/navigation'
import streaming from 'fastify-tag-helpers/streaming'
import { addCustomerPicker } from './customer-picker.js'
import { pollStore } from './db/polls.js'
import type { Database } from './db/schema.js'
import { addErrorPages } from './errors.js'
import { addHelpers } from './helpers.js'
import { LANGUAGES, languageOf, translate } from './languages.js'
import poll from './poll/index.js'
import admin, { adminHeading } from './routes/admin.js'
import customers from './routes/customers.js'
import hello from './routes/hello.js'
import overview, { addCharts } from './routes/overview.js'
import ticket from './routes/ticket.js'
import tickets from './routes/tickets.js'
import { addStorage } from './storage.js'
import { addToasts } from './toasts.js'
import { addVisitor } from './visitor.js'

const SELF = '\'self\''
const NONE = '\'none\''
const here = (path: string): URL => new URL(`../${path}`, import.meta.url)

/** A file beside a package's main one, in whichever node_modules has the package. */
function fromPackage (name: string, file: string): string {
  return join(dirname(createRequire(import.meta.url).resolve(name)), file)
}

interface Options extends FastifyServerOptions {
  /** A database that the caller opens and closes, as tests do. */
  db?: Database
}

export default async function buildApp ({ db, ...options }: Options = {}): Promise<FastifyInstance> {
  const app = Fastify(options)

  await app.register(cookie)
  await app.register(helmet, {
    enableCSPNonces: true,
    contentSecurityPolicy: {
      useDefaults: false,
      // Helmet adds the nonce to the two empty lists, so no other script or style can run.
      directives: { defaultSrc: [SELF], scriptSrc: [], styleSrc: [], baseUri: [NONE], objectSrc: [NONE], formAction: [SELF], frameAncestors: [SELF] }
    }
  })

  await app.register(tagHelpers, {
    root: here('views'),
    assets: {
      root: here('public'),
      mounts: {
        '/vendor/jquery.js': fromPackage('jquery', 'jquery.min.js'),
        '/vendor/htmx.js': fromPackage('htmx.org', 'htmx.min.js')
      },
      fragments: true,
      libraries: {
        site: { styles: ['/css/theme.css', '/css/site.css', '/css/forms.css'], bundle: true },
        jquery: { scripts: ['/vendor/jquery.js'] },
        htmx: { scripts: ['/vendor/htmx.js'] }
      },
      themes: { roots: { acme: here('themes/acme'), globex: here('themes/globex') }, select: request => request.visitor.tenant }
    }
  })
  await app.register(forms, { translate, locale: languageOf })
  await app.register(navigation, {
    baseUrl: process.env.BASE_URL ?? 'https://desk.example',
    translate,
    nodes: [adminHeading],
    defaultParams: request => ({ lang: languageOf(request) }),
    sitemap: { params: { lang: LANGUAGES } }
  })
  await app.register(downloads)
  await app.register(streaming)
  await app.register(devtools, { layout: 'example', reload: true })
  await addStorage(app, db)

  addVisitor(app)
  addHelpers(app)
  addToasts(app)
  addCharts(app)
  addCustomerPicker(app)
  addErrorPages(app)

  await app.register(poll, { store: pollStore(app.db) })
  app.get('/', (request, reply) => reply.redirect(request.nav.url('overview')))
  for (const routes of [hello, overview, tickets, ticket, customers, admin]) {
    await app.register(routes, { prefix: `/:lang(${LANGUAGES.join('|')})` })
  }

  return app
}
