// Runs the examples of the pages on files, client code, fragments and deployment.
import { readdirSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import Fastify from 'fastify'
import t from 'tap'
import { listen } from '../../support/app.js'
import { browserTest, openPage } from '../../support/browser.js'
import { blocksOf, filesOf, projectWith } from '../../support/docs.js'
import { elementsOf, hashOf, urlsOf } from './support.js'

async function exampleApp (t, files) {
  const { root, load } = projectWith(t, files)
  // The examples' folders are relative.
  const before = process.cwd()
  process.chdir(root)
  const { app } = await load('app.js').finally(() => process.chdir(before))
  t.teardown(() => app.close())
  app.get('/favicon.ico', (request, reply) => reply.code(204).send())
  return Object.assign(app, { folder: root })
}

t.test('files', async t => {
  const app = await exampleApp(t, {
    ...filesOf('docs/files.md'), 'public/js/menu.js': '', 'public/js/search.js': '', 'public/img/logo.svg': 'root', 'themes/acme/img/logo.svg': 'acme'
  })
  for (const [host, text] of [['example.org', 'root'], ['acme.example.org', 'acme']]) {
    const { body } = await app.inject({ url: '/', headers: { host } })
    const logo = `/_assets/img/logo-${hashOf(text)}.svg`
    t.same([elementsOf(body, 'link')[0].href, elementsOf(body, 'img')[0].src], [logo, logo])
    t.match((await app.inject(urlsOf(body)[0])).body, logo)
  }
})

browserTest(t, 'in a browser', async (t, browser) => {
  async function vote (t, app) {
    const { page, problems } = await openPage(t, browser)
    await page.goto(await listen(app))
    await page.getByText('3').click()
    await page.getByText('4').waitFor()
    t.same(await page.locator('.vote').evaluateAll(buttons => buttons.map(button => `${button.textContent} ${getComputedStyle(button).fontWeight}`)), ['4 700', '0 700'])
    t.same(problems, [])
    await page.context().close()
  }

  await t.test('client code', async t => vote(t, await exampleApp(t, filesOf('docs/client-code.md'))))

  await t.test('deployment, behind a pull CDN on another origin', async t => {
    const cdn = Fastify({ forceCloseConnections: true })
    t.teardown(() => cdn.close())
    const pulled = []
    cdn.get('/_assets/*', async (request, reply) => {
      pulled.push(request.url)
      const { statusCode, headers, rawPayload } = await app.inject(request.url)
      return reply.code(statusCode).headers(headers).send(rawPayload)
    })
    Object.assign(process.env, { CDN_URL: await listen(cdn), ASSET_DIR: 'built' })
    const voting = filesOf('docs/client-code.md')
    delete voting['views/components/total.client.ts']
    const app = await exampleApp(t, { ...voting, ...filesOf('docs/deployment.md'), 'public/a.txt': '' })
    app.post('/vote/:id', async () => ({}))
    await vote(t, app)
    t.equal(pulled.length, 3)
    const written = readdirSync(join(app.folder, 'built'), { recursive: true }).map(name => `/_assets/${name.replaceAll('\\', '/')}`)
    t.same(pulled.filter(url => !written.includes(url)), [], 'a push CDN would have them too')
  })

  for (const htmx of ['htmx2', 'htmx.org']) {
    await t.test(`fragments with ${htmx}`, async t => {
      const script = readFileSync(createRequire(import.meta.url).resolve(`${htmx}/dist/htmx.min.js`))
      const app = await exampleApp(t, { ...filesOf('docs/fragments.md'), 'public/htmx.js': script })
      const { page, problems } = await openPage(t, browser)
      await page.goto(await listen(app))
      await page.getByText('Refresh').click()
      await page.getByText('Cake').waitFor()
      await page.getByText('Clock').click()
      await page.locator('time', { hasText: /\d\d:\d\d:\d\d/ }).waitFor()
      await page.getByText('As a modal').click()
      await page.locator('#aside > dialog').waitFor()
      await page.evaluate(`(async () => { ${blocksOf('docs/fragments.md').find(({ code }) => code.includes('tagHelpers.swap')).code} })()`)
      t.match(await page.textContent('#aside'), /^\d\d:\d\d:\d\d$/)
      t.same(problems, [])
      await page.context().close()
    })
  }
})
