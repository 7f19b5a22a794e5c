// Files and folders from elsewhere that count as lying in the root.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import Fastify from 'fastify'
import t from 'tap'
import tagHelpers from 'fastify-tag-helpers'
import { failure, folderWith } from '../../support/app.js'
import { blocksOf, PROJECT, projectWith, runBlock } from '../../support/docs.js'
import { hashOf, inBothModes, layout, pageOf, siteWith, urlsOf } from './support.js'

const outside = folderWith(t, { '.store/one.js': 'one()', 'dist/a.css': 'a{b:url(img/b.png)}', 'dist/img/b.png': 'b', 'dist/c.js': 'theirs()', 'dist/.env': '', 'secret.js': '' })
const mounts = { '/vendor/one.js': join(outside, '.store/one.js'), '/vendor/kit/': join(outside, 'dist') }
const files = {
  'public/vendor/kit/c.js': 'ours()',
  'views/page.njk': layout('<styles href="/vendor/kit/a.css" /><scripts src="/vendor/one.js" /><scripts src="/vendor/kit/c.js" />')
}

inBothModes(t, 'they are hashed and served, under the files of the root', async (t, production) => {
  const app = await siteWith(t, files, { production, assets: { mounts } })
  const bodies = await Promise.all(urlsOf(await pageOf(app)).map(async url => (await app.inject(url)).body))
  t.match(bodies, [`/_assets/vendor/kit/img/b-${hashOf('b')}.png`, 'one()', 'ours()'])
  for (const path of ['kit/.env', 'kit/..%2fsecret.js', 'secret.js', 'kit', 'one.js/a']) t.equal((await app.inject(`/_assets/vendor/${path}`)).statusCode, 404, path)
})

t.test('a wrong mount stops start-up', async t => {
  const folder = folderWith(t, files)
  for (const [assets, message] of [
    [{ mounts, root: undefined }, /without `assets.root`/],
    [{ mounts: { 'a.js': outside } }, /no local URL/],
    [{ mounts: { '/../a': outside } }, /no local URL/],
    [{ mounts: { '/a.js': join(outside, 'gone.js') } }, /nothing is there/],
    [{ mounts: { '/a': join(folder, 'views') } }, /holds the templates/]
  ]) t.match(await failure(siteWith(t, folder, { assets })), { code: 'FST_TH_OPTION', message })
})

t.test('the example of docs/files.md', async t => {
  const real = ['jquery/dist/jquery.min.js', 'htmx.org/dist/htmx.min.js'].map(name => [`node_modules/${name}`, readFileSync(join(PROJECT, 'node_modules', name), 'utf8')])
  t.chdir(projectWith(t, { 'views/.keep': '', 'public/.keep': '', ...Object.fromEntries(real) }).root)
  const app = Fastify()
  await runBlock(blocksOf('docs/files.md').find(({ heading }) => heading === 'Libraries from npm').code, { app, tagHelpers })
  const urls = urlsOf(await app.view({ raw: '<scripts needs="jquery htmx" />' }))
  t.same(await Promise.all(urls.map(async url => (await app.inject(url)).body)), real.map(([, text]) => text))
})
