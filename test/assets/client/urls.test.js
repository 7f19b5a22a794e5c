// `new URL(…, import.meta.url)`, workers and `image-set()` in client code.
import Fastify from 'fastify'
import t from 'tap'
import { failure, listen, writeFiles } from '../../support/app.js'
import { browserTest, openPage } from '../../support/browser.js'
import { filesOf } from '../../support/docs.js'
import { hashOf, inBothModes, layout, pageOf, siteWith, urlsOf } from '../files/support.js'
import { cssOf, placeOf } from '../styles/support.js'

const hashed = (stem, ending, content = stem) => `/_assets/_client/${stem}-${hashOf(content)}.${ending}`
const scriptOf = async app => (await app.inject(urlsOf(await pageOf(app)).at(-1))).body.replace(/\/\/# sourceMappingURL.*/, '')

inBothModes(t, 'new URL() names its file by hash', async (t, production) => {
  const app = await siteWith(t, {
    'views/page.njk': '<p></p>',
    'views/page.client.ts': `import "decoder"
      // new URL('./secret.txt', import.meta.url)
      console.log("new URL('./secret.txt', import.meta.url)", new URL('./words.csv?a#b', import.meta.url) as URL, new URL(
        \`img/dot.png\`, /* base */ import.meta.url,
      ), new URL('decoder/table.bin', import.meta.url))
      console.log(new URL('./api', import.meta.url), new URL('.', import.meta.url), new URL('/x', import.meta.url), new URL(\`./\${name}\`, import.meta.url))`,
    'views/words.csv': 'words',
    'views/img/dot.png': 'dot',
    'views/secret.txt': 'secret',
    'views/api.ts': 'secret',
    'node_modules/decoder/index.js': 'console.log(new URL("core.wasm", import.meta.url), new URL("gone.wasm", import.meta.url))',
    'node_modules/decoder/core.wasm': 'core',
    'node_modules/decoder/table.bin': 'table'
  }, { production })

  const urls = (await scriptOf(app)).match(/\/_assets\/_client\/[^"]+/g)
  t.same(urls, [hashed('core', 'wasm'), `${hashed('words', 'csv')}?a#b`, hashed('dot', 'png'), hashed('table', 'bin')])
  t.equal((await app.inject(hashed('words', 'csv'))).body, 'words')
  t.same(app.warnings, ['page.client.ts:6:27: "./api" is no file, so it gets no hash.'])
})

inBothModes(t, 'image-set() is resolved as url() is', async (t, production) => {
  const app = await siteWith(t, {
    'views/page.njk': '<p></p>',
    'views/page.css': '@import "kit/kit.css"; p { background: image-set("a.png" 1x type("image/png"), url(b.png) 2x, \'/c.png\' 3x); content: "a.png" }',
    'views/a.png': 'a',
    'views/b.png': 'b',
    'public/c.png': 'c',
    'node_modules/kit/kit.css': 'b { background: -webkit-image-set("./d.png" 1x) }',
    'node_modules/kit/d.png': 'd'
  }, { production })

  const css = await cssOf(app, await pageOf(app))
  t.same(css.match(/[\w/-]+[./]png/g), [hashed('d', 'png'), hashed('a', 'png'), 'image/png', hashed('b', 'png'), `/_assets/c-${hashOf('c')}.png`, 'a.png'])
})

t.test('a worker that does not compile is an error at its line, and an edit mends it', async t => {
  const start = name => `\nnew Worker(new URL('./${name}.js', import.meta.url))`
  const app = await siteWith(t, { 'views/page.njk': '<p></p>', 'views/page.client.js': start('sum') })
  const place = async () => placeOf(await failure(app.view('page')))
  t.equal(await place(), 'FST_TH_ASSET_BUILD page.client.js:2:20')

  writeFiles(app.folder, { 'views/sum.js': '\n\nlet = = 1' })
  t.equal(await place(), 'FST_TH_ASSET_BUILD sum.js:3:7')

  writeFiles(app.folder, { 'views/sum.js': start('other'), 'views/other.js': start('sum') })
  t.equal(await place(), 'FST_TH_ASSET_BUILD other.js:2:20')

  for (const word of ['first', 'second']) {
    writeFiles(app.folder, { 'views/sum.js': 'import "./other.js"', 'views/other.js': `postMessage("${word}")` })
    const [url] = /\/_assets\/_client\/sum-\w+\.js/.exec(await scriptOf(app))
    t.match((await app.inject(url)).body, word)
  }
})

t.test('an edit builds only what it touches', async t => {
  const wrong = 'p { color red }'
  const app = await siteWith(t, {
    'views/page.njk': '<p></p>', 'views/page.css': '@import "./empty.css";', 'views/empty.css': '', 'views/other.njk': '', 'views/other.css': wrong
  })
  await pageOf(app)

  writeFiles(app.folder, { 'views/empty.css': 'p { top: 1px }' })
  t.match(await cssOf(app, await pageOf(app)), 'top: 1px')
  t.equal(app.warnings.length, 1, 'the other sheet was built once')
})

browserTest(t, 'workers in Chromium', async (t, browser) => {
  const files = {
    ...filesOf('docs/client-code.md', 'Workers and other files'),
    'views/page.njk': layout('<p></p>'),
    'views/page.client.js': `const answer = port => new Promise(resolve => { port.onmessage = ({ data }) => resolve(data) })
      window.answers = Promise.all([
        answer(new Worker(new URL('./classic.js', import.meta.url))),
        answer(new Worker(new URL('./module.js', import.meta.url), { name: 'a', type: 'module' })),
        answer(new SharedWorker(new URL('./shared.js', import.meta.url)).port)
      ])`,
    'views/word.ts': 'export const word: string = "imported"',
    'views/words.txt': 'fetched',
    'views/classic.js': `import { word } from './word.js'
      if (name === 'inner') postMessage(word)
      else new Worker(new URL('./classic.js', import.meta.url), { name: 'inner' }).onmessage = ({ data }) => postMessage(data)`,
    'views/module.ts': 'const reply = await fetch(new URL("./words.txt", import.meta.url)); postMessage(await reply.text())',
    'views/shared.js': 'onconnect = ({ ports }) => ports[0].postMessage("shared")',
    'views/total.njk': layout('<x-total />')
  }

  for (const production of [false, true]) {
    await t.test(production ? 'in production, behind a CDN' : 'outside production', async t => {
      const cdn = Fastify({ forceCloseConnections: true })
      t.teardown(() => cdn.close())
      cdn.get('/*', async (request, reply) => {
        const { statusCode, headers, rawPayload } = await app.inject(request.url)
        return reply.code(statusCode).headers(headers).send(rawPayload)
      })

      const app = await siteWith(t, files, { production, assets: production ? { baseUrl: await listen(cdn), outDir: 'built' } : {} })
      const origin = await listen(app)
      const { page, problems } = await openPage(t, browser)

      await page.goto(`${origin}/view/page`)
      t.same(await page.evaluate(() => window.answers), ['imported', 'fetched', 'shared'])
      await page.goto(`${origin}/view/total`)
      t.equal(await page.locator('output:not(:empty)').textContent(), '6')
      t.same(problems, [])
    })
  }
})
