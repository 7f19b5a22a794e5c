// Files stay within reach under any prefix.
import { join } from 'node:path'
import Fastify from 'fastify'
import tagHelpers from 'fastify-tag-helpers'
import { render } from 'fastify-tag-helpers/testing'
import t from 'tap'
import { folderWith } from '../../support/app.js'
import { hashOf, inBothModes, pageOf, siteWith, urlsOf } from './support.js'

t.test('Fastify prefixes with patterns and colons', async t => {
  const folder = folderWith(t, { 'views/page.njk': '<scripts src="/a.js" />', 'public/a.js': 'a()' })
  const app = Fastify()
  t.teardown(() => app.close())
  const cases = [['/:lang(^(?:en|de)$)', '/en', '/_'], ['/n/:id(^\\d+$)', '/n/1', '/n/_'], ['/t/:a(^\\(\\d\\)$)/x', '/t/(1)/x', '/t/_/x'], ['/a::b', '/a:b', '/a:b']]
  const contexts = []
  for (const [prefix] of cases) {
    app.register(async context => {
      contexts.push(context)
      await context.register(tagHelpers, { root: join(folder, 'views'), assets: { root: join(folder, 'public') } })
      context.get('/page', (request, reply) => reply.viewAsync('page'))
    }, { prefix })
  }
  for (const [prefix, path, printed] of cases) {
    const [url] = urlsOf((await app.inject(`${path}/page`)).body)
    t.equal(url, `${printed}/_assets/a-${hashOf('a()')}.js`, prefix)
    t.equal((await app.inject(url)).body, 'a()')
  }
  t.equal((await app.inject('/fr/page')).statusCode, 404, 'the pattern still holds for the app\'s routes')
  t.equal((await render(contexts[0], { raw: 'text' })).html, 'text')
})

inBothModes(t, 'the root has a folder with the name of the prefix', async (t, production) => {
  const app = await siteWith(t, {
    'views/page.njk': '<scripts src="/assets/a.js" /><scripts src="{{ asset(\'/b.js\') }}" />', 'public/assets/a.js': 'a()', 'public/b.js': 'b()'
  }, { production, assets: { prefix: '/assets/' } })
  const urls = urlsOf(await pageOf(app))
  t.same(urls, [`/assets/assets/a-${hashOf('a()')}.js`, `/assets/b-${hashOf('b()')}.js`])
  t.equal((await app.inject(urls[0])).body, 'a()')
  t.same(app.warnings, [])
})
