import { join } from 'node:path'
import compress from '@fastify/compress'
import Fastify from 'fastify'
import tagHelpers from 'fastify-tag-helpers'
import devtools from 'fastify-tag-helpers/devtools'
import { parse } from 'parse5'
import t from 'tap'
import { appWith, folderWith, writeFiles } from '../support/app.js'
import { siteWith } from './site.js'

const PATHS = ['', '/', '/components', '/assets', '/frame.css', '/example?component=vote'].map(path => `/_devtools${path}`)

const textOf = node => node.value ?? (node.childNodes ?? []).map(textOf).join('')
const tidy = node => textOf(node).replace(/\s+/g, ' ').trim()
const attribute = (node, wanted) => node.attrs?.find(({ name }) => name === wanted)?.value

/** The elements below a node with this tag name, or with this `.class`. */
function all (node, name) {
  const fits = child => child.tagName === name || attribute(child, 'class')?.split(' ').some(word => `.${word}` === name)
  return (node.childNodes ?? []).flatMap(child => [...fits(child) ? [child] : [], ...all(child, name)])
}

const open = async (app, url) => parse((await app.inject(url)).body)

t.test('in production there are no routes, and no source is shown', async t => {
  async function assertOff (t, app) {
    for (const path of PATHS) t.equal((await app.inject(path)).statusCode, 404, path)
    const response = await app.inject({ url: '/view/broken', headers: { accept: 'text/html' } })
    t.equal(response.json().code, 'FST_TH_UNKNOWN_COMPONENT')
    t.notMatch(response.body, /count=|Latest/)
  }
  t.test('by the option', async t => assertOff(t, await siteWith(t, { options: { production: true } })))
  t.test('by NODE_ENV, whatever the option says', async t => {
    const before = process.env.NODE_ENV
    process.env.NODE_ENV = 'production'
    t.teardown(() => { if (before === undefined) delete process.env.NODE_ENV; else process.env.NODE_ENV = before })
    await assertOff(t, await siteWith(t, { options: { production: false } }))
  })
  t.test('in an inner context that is for production', async t => {
    const app = await siteWith(t)
    await app.register(async inner => {
      await inner.register(tagHelpers, { root: folderWith(t, { 'a.njk': 'secret {{' }), production: true })
      inner.get('/inner', (_request, reply) => reply.viewAsync('a'))
    })
    t.notMatch((await app.inject('/inner')).body, 'secret')
  })
})

t.test('the error page', async t => {
  const handled = []
  const app = await siteWith(t, {
    before (app) {
      app.setErrorHandler((error, _request, reply) => reply.code(error.statusCode ?? 500).send(`Sorry ${handled.push(error.code)}`))
      return app.register(compress, { threshold: 1 })
    },
    files: {
      'views/load.njk': '<x-loader status="{{ query.status }}" />',
      'views/components/loader.njk': '',
      'views/components/deep.njk': '<x-deep />',
      'views/deep.njk': '<x-deep />'
    }
  })
  app.tagHelpers.component('loader', { load ({ status }) { throw Object.assign(new Error('No rows'), { statusCode: Number(status) }) } })
  app.get('/plain', () => { throw new Error('Not a template') })

  const response = await app.inject('/view/broken')
  const page = parse(response.body)
  t.match(response, { statusCode: 500, headers: { 'content-type': 'text/html; charset=utf-8', 'cache-control': 'no-store' } })
  t.equal(tidy(all(page, 'h1')[0]), 'There is no component <x-vot>.')
  t.equal(tidy(all(page, '.fix')[0]), 'How to fix it Check the spelling: did you mean x-vote?')
  t.strictSame(all(page, '.marked').map(tidy), ['<td><x-vot count="{{ id }}" /></td>', '<x-order.row id="{{ 7 }}" />', '<x-panel title="Latest" tone="warn">'])
  t.strictSame(all(page, '.card-head').map(tidy), ['components/order/row.njk:4:7', '<x-order.row>broken.njk:6:5', '<x-panel>broken.njk:5:3'])
  t.strictSame(handled, ['FST_TH_UNKNOWN_COMPONENT'], 'the app\'s handler still runs')

  t.match(tidy(all(await open(app, '/view/load?status=503'), '.stack')[0]), /^Error: No rows at .*devtools\.test\.js/)
  t.equal(tidy(all(await open(app, '/view/nope'), 'h1')[0]), 'There is no template "nope.njk".')
  const chain = all(await open(app, '/view/deep'), '.chain')[0]
  t.equal(all(chain, 'li').length, 12)
  t.match(tidy(chain), '… 188 more')
  t.equal((await app.inject({ url: '/view/broken', headers: { 'accept-encoding': 'gzip' } })).headers['content-encoding'], 'gzip')

  for (const request of ['/plain', '/view/load?status=404', { url: '/view/broken', headers: { accept: 'application/json, */*' } }]) {
    t.match((await app.inject(request)).body, /^Sorry/, 'left to the app')
  }
})

t.test('the gallery', async t => {
  const app = await siteWith(t, {
    files: {
      'views/components/dialog/index.njk': '<push to="modals"><dialog>{{ who }}</dialog></push>',
      'views/components/dialog/dialog.examples.njk': '{% block firstVisit %}<x-dialog />{% block inner %}!{% endblock %}{% endblock %}'
    }
  })
  app.addHook('preHandler', async (_request, reply) => { reply.locals = { who: 'Ann' } })
  app.tagHelpers.addComponents({ namespace: 'shop', root: folderWith(t, { 'cart.njk': 'cart', 'cart.examples.njk': '<x-shop.cart />' }) })
  const sections = async () => Object.fromEntries(all(await open(app, '/_devtools/components'), '.component').map(section => [attribute(section, 'id'), section]))
  const frames = section => Promise.all(all(section, 'iframe').map(async frame => (await app.inject(attribute(frame, 'src'))).body))
  const shown = await sections()

  t.strictSame(Object.keys(shown), ['x-dialog', 'x-order.row', 'x-panel', 'x-shop.cart', 'x-vote'], 'and none of the devtools\' own')
  t.strictSame(all(shown['x-panel'], 'tr').slice(1).map(tidy), ['title string required', 'tone "plain" | "warn" "plain"', 'max-rows number 10', 'note string optional'])
  t.strictSame(all(shown['x-panel'], '.card-head').map(tidy), ['Plain Open alone', 'With footer For what needs attention. Open alone'])
  t.equal(textOf(all(shown['x-panel'], '.source')[0]), '<x-panel title="Hello, {{ name }}">\n  <p>Any markup.</p>\n</x-panel>\n')
  t.match(tidy(all(shown['x-order.row'], '.danger')[0]), 'components/order/row.njk:4:7 There is no component <x-vot>.')
  t.match(tidy(shown['x-order.row']), 'Write some in components/order/row.examples.njk')
  t.equal(tidy(all(shown['x-dialog'], 'h3')[0]), 'First visit')

  const [plain, withFooter] = await frames(shown['x-panel'])
  t.match(plain, /^<!doctype html>[^]*panel-\w+\.css[^]*<\/head>[^]*Hello, Ada/)
  t.notMatch(plain, /vote/, 'each has only its own assets')
  t.match(withFooter, /<script [^>]*vote/)
  t.match((await frames(shown['x-dialog']))[0], '<body>!<dialog>Ann</dialog></body>', 'with the app\'s locals, and its pushes')
  t.match((await frames(shown['x-shop.cart']))[0], '<body>cart</body>')

  writeFiles(app.root, { 'views/components/new.njk': '{{ a + }}' })
  t.match(tidy((await sections())['x-new']), 'components/new.njk:1:8 This does not parse', 'a new file shows at once, also a broken one')
  for (const query of ['', 'component=../report', 'component=panel', 'component=panel&name=nope', 'component=new', 'component=vote&view=nope', 'component=vote&component=vote']) {
    t.equal((await app.inject(`/_devtools/example?${query}`)).statusCode, 404, query)
  }
  t.equal((await app.view({ raw: '<x-shell />' }).catch(error => error)).code, 'FST_TH_UNKNOWN_COMPONENT')
})

t.test('a layout, prefixes, other delimiters and a second registration', async t => {
  const app = Fastify()
  const root = folderWith(t, {
    'site/preview.html': '<!doctype html><title><$ title $></title><styles href="/site.css" /><styles render /><main><$ example $></main>',
    'site/components/a.html': '<styles href="/a.css" />a',
    'site/components/a.examples.html': '<# One. #><% block one %><x-a /><% endblock %>',
    'mail/components/a.njk': 'mail',
    'mail/components/a.examples.njk': '<x-a />'
  })
  await app.register(async inner => {
    const tags = { blockStart: '<%', blockEnd: '%>', variableStart: '<$', variableEnd: '$>', commentStart: '<#', commentEnd: '#>' }
    await inner.register(tagHelpers, { root: join(root, 'site'), viewExt: 'html', options: { tags } })
    await inner.register(tagHelpers, { root: join(root, 'mail'), propertyName: 'mail', options: { tags } })
    await inner.register(devtools, { prefix: '/tools', layout: 'preview' })
  }, { prefix: '/:lang' })
  t.equal((await app.inject('/en/tools/')).headers.location, '/en/tools/components')
  const page = await open(app, '/en/tools/components')
  const [site, mail] = await Promise.all(all(page, 'iframe').map(async frame => (await app.inject(attribute(frame, 'src'))).body))
  t.equal(tidy(all(page, '.card-head')[0]), 'One One. Open alone')
  t.match(site, /^<!doctype html><title>x-a: One<\/title><link[^>]*site\.css[^>]*>\n<link[^>]*a\.css[^>]*><main>a<\/main>$/)
  t.match(mail, '<body>mail</body>')
})

t.test('the asset inspector', async t => {
  const app = await siteWith(t)
  app.get('/json', () => ({}))
  t.match(tidy(await open(app, '/_devtools/assets')), 'No pages yet')
  for (const url of ['/report', '/json', '/view/broken', '/_devtools/example?component=vote']) await app.inject(url)
  const page = await open(app, '/_devtools/assets')
  const rows = all(page, 'tbody').flatMap(body => all(body, 'tr')).map(row => {
    const [priority, ...lists] = all(row, 'td')
    return [tidy(all(row, 'code')[0]), tidy(priority), ...lists.map(cell => all(cell, 'li').map(tidy).join(' '))].join(' | ')
  })
  const inline = 'the inline script at report.njk:3:3'
  const pulled = 'Moved to the head with what needs it. Raised to priority 10 by what needs it.'
  const layout = 'Asked for by the layout, which goes first at equal priority.'
  t.strictSame(rows, [
    `/picker.css | 10 | report.njk:3:3 needs picker | Needed by ${inline}. Raised to priority 10 by what needs it.`,
    `/site.css | 0 | layout.njk:3:26 | ${layout} After /picker.css, whose priority of 10 is higher.`,
    '/_client/components/panel.css | 0 | components/panel.njk:1:1 | After /site.css, which the layout asked for.',
    `/jquery.js | 10 | report.njk:3:3 needs picker | Needed by /picker.js, ${inline}. ${pulled} Declared defer and printed as a plain script, so that it runs in time.`,
    `/picker.js | 10 | report.njk:3:3 needs picker | Needed by ${inline}. ${pulled} After /jquery.js, which it needs.`,
    'window.picked = "today" | 10 | report.njk:3:3 | Asked for with at="head". Asked for with priority 10. After /picker.js, which it needs.',
    '/chart.js | 100 | report.njk:4:3 | The route sets its priority to 100.',
    `/site.js | 0 | layout.njk:4:40 | ${layout} After /chart.js, whose priority of 100 is higher.`,
    '/dates.js | 0 | the route\'s config.assets needs dates | After /site.js, which the layout asked for.',
    '/page.js | 0 | report.njk:5:3 | After /dates.js, which was asked for first.',
    '/hook.js | -1 | request.assets | Asked for with priority -1. After /page.js, whose priority of 0 is higher.',
    '/_client/components/vote.js | 0 | components/vote.njk:1:1 | After /hook.js, since client code runs after all other scripts.'
  ])
  t.equal(all(page, '.visit').length, 1, 'only the app\'s pages count')
  t.match(tidy(page), /report\.njk:7:3: Nothing printed the push to "nowhere".*The route leaves out \/chat\.js/)

  for (let index = 0; index < 30; index++) await app.inject(`/report?note=${index}`)
  const visits = all(await open(app, '/_devtools/assets'), '.visit')
  t.equal(visits.length, 25)
  t.equal(tidy(all(await open(app, `/_devtools/assets${attribute(visits[1], 'href')}`), 'h1')[0]), 'Assets of /report?note=28')
})

t.test('wrong registration', async t => {
  await t.rejects(Fastify().register(devtools).ready(), { code: 'FST_TH_REGISTRATION' })
  await t.rejects((await appWith(t)).register(devtools, { layuot: 'a' }).ready(), { code: 'FST_TH_OPTION', message: 'did you mean `layout`?' })
  await t.rejects((await appWith(t)).register(devtools, { prefix: '/' }).ready(), { code: 'FST_TH_OPTION' })
})
