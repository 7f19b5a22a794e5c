// Beside @fastify/autoload, which loads plugins in the order of their file names, and @fastify/swagger.
import { join } from 'node:path'
import autoload from '@fastify/autoload'
import swagger from '@fastify/swagger'
import Fastify from 'fastify'
import tagHelpers from 'fastify-tag-helpers'
import devtools from 'fastify-tag-helpers/devtools'
import downloads from 'fastify-tag-helpers/downloads'
import forms, { defineForm } from 'fastify-tag-helpers/forms'
import navigation from 'fastify-tag-helpers/navigation'
import t from 'tap'
import { failure, folderWith } from '../support/app.js'
import { projectWith } from '../support/docs.js'

const PLUGINS = { views: tagHelpers, devtools, downloads, forms, navigation }
const VIEWS = {
  'page.njk': '<nav th-menu></nav><form th-form="{{ form }}"><input th-for="name"></form><scripts src="/a.js" />',
  'broken.njk': '<x-nothing />'
}
const profile = defineForm({ type: 'object', properties: { name: { type: 'string' } } })

function optionsFor (name, root) {
  return { views: { root }, navigation: { baseUrl: 'https://example.org' } }[name] ?? {}
}

function * ordersOf (names) {
  if (names.length === 0) yield []
  for (const name of names) {
    for (const rest of ordersOf(names.filter(other => other !== name))) yield [name, ...rest]
  }
}

async function routes (app) {
  const config = { form: profile, nav: { id: 'home', title: 'Home' } }
  app.get('/', { config }, (request, reply) => reply.viewAsync('page', { form: request.form }))
  app.post('/', { config: { form: profile } }, () => 'saved')
  app.get('/broken', (request, reply) => reply.viewAsync('broken'))
  app.get('/file', (request, reply) => reply.file('text', { name: 'a.txt' }))
}

/** The features that do not work in an app with `routes`. */
async function faultsOf (app) {
  const body = async url => (await app.inject(url)).body
  const page = await body('/')
  const works = {
    menu: page.includes('aria-current="page">Home</a>'),
    form: page.includes('name="_csrf"') && page.includes('name="name"'),
    assets: page.includes('<script src="/a.js">'),
    csrf: (await app.inject({ method: 'POST', url: '/', payload: {} })).statusCode === 403,
    download: await body('/file') === 'text',
    sitemap: (await body('/sitemap.xml')).includes('<loc>https://example.org/</loc>'),
    errorPage: (await body('/broken')).includes('How to fix it'),
    inspector: (await body('/_devtools/assets')).includes('/a.js')
  }
  return Object.keys(works).filter(name => !works[name])
}

t.test('the plugins work in any order', async t => {
  const root = folderWith(t, VIEWS)
  // Downloads shares nothing with the others.
  for (const order of ordersOf(['views', 'devtools', 'forms', 'navigation'])) {
    const app = Fastify()
    for (const name of ['downloads', ...order]) app.register(PLUGINS[name], optionsFor(name, root))
    app.register(routes)
    t.strictSame(await faultsOf(app), [], order.join(', '))
    await app.close()
  }
})

t.test('@fastify/autoload', async t => {
  const styles = {
    'a file that exports the plugin': (entry, options) => `
      export { default } from '${entry}'
      export const autoConfig = ${options}`,
    'a file that registers it': (entry, options) => `
      import fastifyPlugin from 'fastify-plugin'
      import plugin from '${entry}'
      export default fastifyPlugin(async app => { await app.register(plugin, ${options}) })`
  }
  const views = folderWith(t, VIEWS)
  for (const [style, write] of Object.entries(styles)) {
    const files = Object.keys(PLUGINS).map(name => {
      const entry = name === 'views' ? 'fastify-tag-helpers' : `fastify-tag-helpers/${name}`
      return [`plugins/${name}.js`, write(entry, JSON.stringify(optionsFor(name, views)))]
    })
    const { root } = projectWith(t, Object.fromEntries(files))
    const app = Fastify()
    t.teardown(() => app.close())
    app.register(autoload, { dir: join(root, 'plugins') })
    app.register(routes)
    t.strictSame(await faultsOf(app), [], style)
  }
})

t.test('devtools that come first are off if the views are for production', async t => {
  const app = Fastify().register(devtools).register(tagHelpers, { root: folderWith(t), production: true })
  t.equal((await app.inject('/_devtools/assets')).statusCode, 404)
})

t.test('start-up stops if the main plugin never comes to their context', async t => {
  const root = folderWith(t)
  for (const plugin of [forms, devtools]) {
    const app = Fastify().register(plugin).register(async inner => inner.register(tagHelpers, { root }))
    t.match(await failure(app.ready()), { code: 'FST_TH_REGISTRATION', message: 'Register fastify-tag-helpers' })
  }
})

t.test('@fastify/swagger lists the routes of the app alone', async t => {
  const root = folderWith(t, VIEWS)
  const app = Fastify()
  await app.register(swagger, { openapi: {}, exposeHeadRoutes: true })
  for (const [name, plugin] of Object.entries(PLUGINS)) await app.register(plugin, optionsFor(name, root))
  await app.register(routes)
  await app.ready()
  t.strictSame(Object.keys(app.swagger().paths), ['/', '/broken', '/file'])
})
