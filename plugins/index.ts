// The main plugin: views, assets and components.
import '@fastify/view'
import type { FastifyInstance, FastifyPluginAsync } from 'fastify'
import fastifyPlugin from 'fastify-plugin'
import { warnOfMissingPlugins } from '../lib/app/missing-plugins.js'
import { readOptions, type TagHelpersOptions } from '../lib/app/options.js'
import { Suite } from '../lib/app/suite.js'
import type { Assets } from '../lib/assets/declare/api.js'
import type { RouteAssets } from '../lib/assets/declare/route.js'
import type { EmailOptions } from '../lib/reply/email.js'
import { registerAssets } from './assets.js'
import { registerFiles } from './files.js'
import { kSuite, runWaiting, suiteOf } from './suite.js'
import { registerTagHelpers, type TagHelpers } from './tag-helpers.js'
import { registerViews } from './views.js'

export { html } from '../lib/html/html.js'
export type { AssetOptions, Assets } from '../lib/assets/declare/api.js'
export type { AssetList, ListedAsset } from '../lib/assets/declare/host.js'
export type { LibrarySpec } from '../lib/assets/declare/libraries.js'
export type { ComponentLogic } from '../lib/components/start.js'
export type { ErrorCode, TagHelpersError } from '../lib/support/errors.js'
export type { RenderContext } from '../lib/helpers/context.js'
export type { HelperContext } from '../lib/helpers/helper-context.js'
export type { Helper } from '../lib/helpers/helper.js'
export type { Attributes } from '../lib/html/attributes.js'
export type { Markup } from '../lib/html/markup.js'
export type { Problem, SourceProblem } from '../lib/tooling/check/problems.js'
export type { RouteAssets, TagHelpers, TagHelpersOptions }

declare module 'fastify' {
  interface FastifyInstance {
    /** Registers helpers, components and libraries. */
    tagHelpers: TagHelpers
    view (page: { raw: string }, data?: object): Promise<string>
    /** Renders an email: with its sheets in `<style>`, no scripts, and absolute URLs. */
    view (page: string | { raw: string }, data: object | undefined, options: { email: EmailOptions }): Promise<string>
  }

  interface FastifyRequest {
    /** Declares scripts, styles and pushes for this request's page. */
    readonly assets: Assets
    /** Whether the client asks for a part of a page. Reading it adds the headers that say so to `Vary`. */
    readonly isFragment: boolean
    /** Runs `load` the first time that this request asks for `key`, and gives its result each time. */
    memo<T> (key: unknown, load: () => T): T
  }

  interface FastifyReply {
    view (page: { raw: string }, data?: object): FastifyReply
    viewAsync (page: { raw: string }, data?: object): Promise<string>
    /** Renders one block of a page, with its assets and those that the page declares outside its blocks. */
    viewBlock (page: string | { raw: string }, block: string, data?: object): Promise<string>
    /** Renders one component. */
    viewComponent (name: string, props?: object): Promise<string>
    /** The text of a server-sent event with this HTML, and the assets of all renders since the last event. */
    toServerEvent (html: string, fields?: { event?: string, id?: string | number }): string
  }

  interface FastifyContextConfig {
    assets?: RouteAssets
  }
}

async function tagHelpers (app: FastifyInstance, options: TagHelpersOptions): Promise<void> {
  const settings = readOptions(options)
  if (!Object.hasOwn(app, kSuite)) {
    const suite = new Suite(settings, { prefix: app.prefix, warn: message => app.log.warn(message) })
    app.decorate(kSuite, suite)
    registerTagHelpers(app, suite)
    registerAssets(app, suite.assets)
    registerFiles(app, suite.assets)
  }

  const views = suiteOf(app)!.addViews(settings)
  if (!settings.production) warnOfMissingPlugins(views.engine, message => app.log.warn(message))

  await registerViews(app, views)
  await runWaiting(app)
}

const plugin: FastifyPluginAsync<TagHelpersOptions> = fastifyPlugin(tagHelpers, {
  name: 'fastify-tag-helpers',
  fastify: '5.x'
})

export default plugin
