// The packed package, outside the checkout: the README's example, `require()`, the types and publint.
import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { cpSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { publint } from 'publint'
import t from 'tap'
import { folderWith, writeFiles } from '../support/app.js'
import { browserTest, openPage } from '../support/browser.js'
import { filesOf, PROJECT } from '../support/docs.js'

const root = folderWith(t, filesOf('README.md'))
const installed = join(root, 'node_modules/fastify-tag-helpers')
const manifest = JSON.parse(readFileSync(join(PROJECT, 'package.json'), 'utf8'))
const node = (...args) => execFileSync(process.execPath, args, { cwd: root, encoding: 'utf8' })

// Packing runs `prepare`, whatever its flags say, and that would build anew under the other tests. So a copy without scripts is packed.
const copy = folderWith(t, { 'package.json': JSON.stringify({ ...manifest, scripts: {} }) })
for (const name of ['dist', 'docs', 'README.md', 'CHANGELOG.md', 'LICENSE']) cpSync(join(PROJECT, name), join(copy, name), { recursive: true })
const [{ files }] = JSON.parse(execFileSync('npm pack --dry-run --json', { cwd: copy, encoding: 'utf8', shell: true }))
for (const { path } of files) cpSync(join(copy, path), join(installed, path))
for (const name of [...Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies }), '@types/node']) {
  mkdirSync(dirname(join(root, 'node_modules', name)), { recursive: true })
  symlinkSync(join(PROJECT, 'node_modules', name), join(root, 'node_modules', name), 'junction')
}

t.test('publint is clean', async t => {
  t.same((await publint({ pkgDir: installed, pack: false })).messages, [])
})

t.test('the pictures of the README are in it', async t => {
  const readme = readFileSync(join(installed, 'README.md'), 'utf8')
  const pictures = readme.match(/(?<=!\[[^\]]*\]\()[^)]+/g)

  t.ok(pictures.length > 0)
  t.same(pictures.filter(picture => !files.some(({ path }) => path === picture)), [])
})

t.test('each entry can be required', async t => {
  writeFiles(root, {
    'old.cjs': `const app = require('fastify')()
      for (const name of ['', '/forms', '/navigation', '/downloads', '/devtools']) app.register(require('fastify-tag-helpers' + name), name ? {} : { root: 'views' })
      app.ready().then(() => require('fastify-tag-helpers/testing').render(app, 'home')).then(({ assets }) => console.log(assets.scripts.length))`
  })
  t.equal(node('old.cjs'), '2\n')
})

t.test('the types merge into Fastify\'s', async t => {
  writeFiles(root, {
    'typed.mts': `import Fastify from 'fastify'
      import tagHelpers, { html } from 'fastify-tag-helpers'
      import 'fastify-tag-helpers/forms'
      import 'fastify-tag-helpers/navigation'
      import 'fastify-tag-helpers/downloads'
      import 'fastify-tag-helpers/testing'
      import 'fastify-tag-helpers/devtools'
      const app = Fastify()
      await app.register(tagHelpers, { root: 'views', options: { onConfigure: env => env.addFilter('one', () => 1) }, assets: { libraries: { a: { scripts: ['/a.js'] } } } })
      app.tagHelpers.add('my-box', async ({ attrs, content, request }) => html\`<p \${attrs.merge({ a: await request?.memo('a', async () => 1) })}>\${content()}</p>\`)
      app.tagHelpers.component<{ id: number }>('poll', { load: async ({ id }) => ({ next: id + 1 }) })
      app.get('/', { config: { assets: { needs: ['a'], priorities: { a: 1 } } } }, (request, reply) => {
        request.assets.script('/b.js', { at: 'head', defer: true })
        // @ts-expect-error
        request.assets.script('/b.js', { at: 'foot' })
        return request.isFragment ? reply.viewBlock('home', 'main') : reply.viewAsync({ raw: 'a' })
      })
      // @ts-expect-error
      app.get('/wrong', { config: { assets: { needs: 'a' } } }, () => '')`
  })
  t.equal(node(join(PROJECT, 'node_modules/typescript/bin/tsc'), '--noEmit', '--strict', '--module', 'nodenext', '--target', 'es2022', 'typed.mts'), '')
})

browserTest(t, 'the README\'s example', async (t, browser) => {
  const server = spawn(process.execPath, ['app.mjs'], { cwd: root, env: { ...process.env, PORT: '0' }, stdio: ['ignore', 'pipe', 'inherit'] })
  t.teardown(() => server.kill())
  const { page, problems } = await openPage(t, browser)
  await page.route('**/favicon.ico', route => route.fulfill({ status: 204 }))
  await page.goto(String((await once(server.stdout, 'data'))[0]).trim())
  await page.getByText('Like coffee').click()
  t.same(await page.locator('.like').allTextContents(), ['Like tea', 'Liked'])
  t.equal(await page.locator('head style').count(), 1)
  t.same(problems, [])
})
