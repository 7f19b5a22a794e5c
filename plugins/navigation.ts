// The navigation plugin: menus, breadcrumbs, links and a sitemap from the routes.
import type { FastifyInstance, FastifyPluginAsync, FastifyRequest } from 'fastify'
import fastifyPlugin from 'fastify-plugin'
import type { Registrar } from '../lib/app/registrar.js'
import { checkOptions } from '../lib/navigation/options.js'
import { Routes } from '../lib/navigation/routes.js'
import { Site } from '../lib/navigation/site.js'
import { Sitemap } from '../lib/navigation/sitemap.js'
import { refuseStrays } from '../lib/navigation/strays.js'
import { addCurrentUrl, addTags } from '../lib/navigation/tags.js'
import type { AppNav, NavigationOptions, NavRequest, RequestNav, RouteNav } from '../lib/navigation/types.js'
import { Visit } from '../lib/navigation/visit.js'
import { fault } from '../lib/support/errors.js'
import { getOrMake } from '../lib/support/maps.js'

export type {
  AppNav, Crumb, ExtraNode, MenuItem, MenuOptions, NavigationOptions,
  NavRequest, RequestNav, RouteNav, RouteParams, SitemapOptions
} from '../lib/navigation/types.js'

declare module 'fastify' {
  interface FastifyContextConfig {
    /** The route's place in the navigation, or the id of the page that it belongs to. */
    nav?: RouteNav | string
  }

  interface FastifyInstance {
    /** URLs by id, outside any request. */
    readonly nav: AppNav
  }

  interface FastifyRequest {
    /** The navigation as this request sees it. It is made on first use. */
    readonly nav: RequestNav
  }
}

const navigation: FastifyPluginAsync<NavigationOptions> = async (app, options) => {
  checkOptions(options)
  if (app.hasDecorator('nav')) {
    throw fault(
      'FST_TH_REGISTRATION',
      'This context has `app.nav` already.',
      'Register the navigation plugin once, or once in each of several sibling contexts.'
    )
  }

  const site = new Site(options, maxParamLength(app), app.log)
  const visits = new WeakMap<FastifyRequest, Visit>()
  const routes = new Routes(site, visitOf)
  const withTags = new Set<Registrar>()

  function visitOf (request: FastifyRequest): Visit {
    return getOrMake(visits, request, () => new Visit(site, request as NavRequest))
  }

  /** The main plugin may come before this one, after it, in a context below it, or not at all. */
  function offerTags (scope: FastifyInstance): void {
    if (!scope.hasDecorator('tagHelpers')) return

    addTags(scope.tagHelpers, site)
    withTags.add(scope.tagHelpers)
  }

  app.decorate<AppNav>('nav', {
    url: (id, params) => site.url(site.tree.get(id), params, site.defaults())
  })
  app.decorateRequest('nav', {
    getter () {
      return visitOf(this)
    }
  })

  offerTags(app)
  app.addHook('onRoute', function (route) {
    offerTags(this)
    routes.add(this, route)
  })
  app.addHook('onReady', async () => {
    offerTags(app)
    withTags.forEach(addCurrentUrl)
    refuseStrays(app)
    routes.finish(app.log)
  })
  app.addHook('onError', (request, _reply, _error, done) => {
    visitOf(request).failed = true
    done()
  })

  if (site.baseUrl !== undefined && options.sitemap !== false) {
    const prefix = app.prefix.replace(/\/$/, '')
    serveSitemap(app, new Sitemap(site, prefix, options.sitemap ?? {}))
  }
}

function serveSitemap (app: FastifyInstance, sitemap: Sitemap): void {
  // `hide` keeps the routes out of what @fastify/swagger publishes.
  const schema: object = { hide: true }

  app.get('/sitemap.xml', { schema }, (_request, reply) => sitemap.sendRoot(reply))

  app.get<{ Params: { part: string } }>('/sitemap-:part(^[1-9]\\d*).xml', { schema }, (request, reply) => {
    return sitemap.sendPart(reply, Number(request.params.part))
  })
}

/** Earlier releases of Fastify 5 have this option at the top level only. */
function maxParamLength ({ initialConfig }: FastifyInstance): number {
  return initialConfig.routerOptions?.maxParamLength ?? initialConfig.maxParamLength ?? 100
}

/** Adds `config.nav`, `request.nav`, the navigation tags and `/sitemap.xml`. */
export default fastifyPlugin(navigation, { name: 'fastify-tag-helpers/navigation', fastify: '5.x' })
