// Several processes, rolling deploys, and the layout of `outDir`, which later versions must go on reading.
import { fork } from 'node:child_process'
import { createHash } from 'node:crypto'
import { once } from 'node:events'
import { readdirSync, readFileSync, statSync, symlinkSync, utimesSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { failure, folderWith, writeFiles } from '../../support/app.js'
import { hashOf, IMMUTABLE, layout, pageOf, siteWith, urlsOf } from './support.js'

const FILES = {
  'public/js/a.js': 'a()', 'public/kit.js': 'kit()', 'public/kit.css': 'p{background:url(logo.png)}', 'public/logo.png': 'logo',
  'views/page.njk': layout('<scripts needs="kit" src="/js/a.js" /><x-one /><x-two />'),
  'views/components/one.njk': '<p></p>',
  'views/components/one.css': 'p{background:url(./dot.png)}',
  'views/components/dot.png': 'dot',
  'views/components/one.client.js': 'import { n } from "./shared.js"; export default () => n()',
  'views/components/two.njk': '<p></p>',
  'views/components/two.client.ts': 'import { n } from "./shared.js"; export default () => n()',
  'views/components/shared.js': 'export const n = () => import("./lazy.js")',
  'views/components/lazy.js': 'import { n } from "./shared.js"; console.log(n, "first")'
}

const filesIn = folder => readdirSync(folder, { recursive: true }).filter(name => statSync(join(folder, name)).isFile()).sort()

async function startProcess (t, cwd, outDir) {
  const child = fork(new URL('server.js', import.meta.url), outDir === undefined ? [] : [outDir], { cwd, execArgv: [] })
  t.teardown(() => child.kill())
  return (await once(child, 'message'))[0]
}

/** Every URL that these lead to, with its text. */
async function crawl (origin, urls) {
  const found = new Map(urls.map(url => [url, undefined]))
  for (const url of found.keys()) {
    const response = await fetch(origin + url)
    if (response.headers.get('cache-control') !== IMMUTABLE) throw new Error(`${response.status} for ${url}`)
    found.set(url, await response.text())
    for (const [next] of found.get(url).matchAll(/\/_assets\/[\w/.]+-\w{16}\.\w+/g)) if (!found.has(next)) found.set(next, undefined)
  }
  return Object.fromEntries(found)
}

const pageUrls = async origin => urlsOf(await (await fetch(origin)).text())

t.test('processes with the same files print and serve the same, and old URLs outlive a deploy', async t => {
  const outDir = join(folderWith(t), 'out')
  const elsewhere = join(folderWith(t, Object.fromEntries(Object.entries(FILES).map(([name, text]) => [`deeper/down/${name}`, text]))), 'deeper/down')
  const start = () => startProcess(t, folderWith(t, FILES), outDir)
  const [first, twin, inMemory] = await Promise.all([start(), start(), startProcess(t, elsewhere)])
  const urls = await pageUrls(first)
  const old = await crawl(first, urls)
  t.ok(Object.keys(old).length >= 13)
  t.same(await crawl(inMemory, urls), old, 'served with no render first')
  t.same([await pageUrls(twin), await pageUrls(inMemory)], [urls, urls])

  const changes = { 'public/js/a.js': 'b()', 'public/logo.png': 'LOGO', 'views/components/lazy.js': FILES['views/components/lazy.js'].replace('first', 'second') }
  const next = await startProcess(t, folderWith(t, { ...FILES, ...changes }), outDir)
  const nextUrls = await pageUrls(next)
  t.same(nextUrls.filter(url => urls.includes(url)).map(url => url.replace(/-\w{16}/, '')), ['/_assets/_client/components/one.css', '/_assets/_loader.js', '/_assets/_bundles/kit.js'])
  t.same(await crawl(next, urls), old, 'the new process serves the old build')
  t.same(await crawl(first, nextUrls), await crawl(next, nextUrls), 'and the old process the new one')
})

t.test('what is written', async t => {
  const app = await siteWith(t, FILES, { production: true, assets: { outDir: 'out', fingerprint: 'query' } })
  await app.ready()
  const out = join(app.folder, 'out')
  const names = filesIn(out)
  const sheet = `p{background:url(/_assets/logo.png?v=${hashOf('logo')})}`
  t.same(names.filter(name => !name.startsWith('_client')),
    [`js/a-${hashOf('a()')}.js`, `kit-${hashOf(sheet)}.css`, `kit-${hashOf('kit()')}.js`, `logo-${hashOf('logo')}.png`].sort())
  for (const name of names.filter(name => !name.endsWith('.sha384'))) {
    const digest = createHash('sha384').update(readFileSync(join(out, name))).digest('hex')
    if (!name.includes(`-${digest.slice(0, 16)}.`)) t.equal(readFileSync(join(out, name.replace(/[^/]+$/, '.$&.sha384')), 'utf8'), `${digest}\n`, name)
  }
  const script = join(out, `js/a-${hashOf('a()')}.js`)
  utimesSync(script, 1, 1)
  writeFiles(out, { [`logo-${hashOf('logo')}.png`]: 'torn' })
  await (await siteWith(t, app.folder, { production: true, assets: { outDir: 'out', fingerprint: 'query' } })).ready()
  t.same(filesIn(out), names)
  t.ok(statSync(script).mtimeMs > 1000, 'a file in use gets a new time')
  t.equal(readFileSync(join(out, `logo-${hashOf('logo')}.png`), 'utf8'), 'logo', 'a damaged file is written again')
})

t.test('a folder in the first format is served, but no file with other bytes than its name promises', async t => {
  const digest = 'cb00753f45a35e8bb5a03d699ac65007272c32ab0eded1631a8b605a43ff5bed8086072ba1e7cc2358baeca134c825a7'
  const app = await siteWith(t, {
    'out/js/old-cb00753f45a35e8b.js': 'abc',
    'out/_client/linked-0123456789abcdef.js': 'abc',
    'out/_client/.linked-0123456789abcdef.js.sha384': `${digest}\n`,
    'out/_client/cut-0123456789abcdef.js': 'ab',
    'out/_client/.cut-0123456789abcdef.js.sha384': `${digest}\n`,
    'out/js/wrong-cb00753f45a35e8b.js': 'abd',
    'out/notes.txt': 'abc',
    'secret.txt': 'abc'
  }, { production: true, assets: { outDir: 'out' } })
  symlinkSync(join(app.folder, 'secret.txt'), join(app.folder, 'out/link-cb00753f45a35e8b.txt'))
  for (const path of ['js/old-cb00753f45a35e8b.js', 'js/old.js?v=cb00753f45a35e8b', '_client/linked-0123456789abcdef.js']) {
    t.has(await app.inject(`/_assets/${path}`), { body: 'abc', headers: { 'cache-control': IMMUTABLE, 'content-type': 'text/javascript; charset=utf-8' } }, path)
  }
  writeFiles(app.folder, { 'out/js/old-cb00753f45a35e8b.js': 'abcd' })
  for (const path of [
    'js/old-cb00753f45a35e8b.js', 'js/old.js', 'js/wrong-cb00753f45a35e8b.js', '_client/cut-0123456789abcdef.js', '_client/.linked-0123456789abcdef.js.sha384',
    'notes.txt', 'link-cb00753f45a35e8b.txt'
  ]) t.equal((await app.inject(`/_assets/${path}`)).statusCode, 404, path)
})

t.test('it stands in for a streamed file that was replaced under a running process', async t => {
  const app = await siteWith(t, FILES, { production: true, assets: { outDir: 'public/built' } })
  await app.ready()
  writeFiles(app.folder, { 'public/logo.png': 'a new logo' })
  t.equal((await app.inject(`/_assets/logo-${hashOf('logo')}.png`)).body, 'logo')
  await (await siteWith(t, app.folder, { production: true, assets: { outDir: 'public/built' } })).ready()
  t.notOk(readdirSync(join(app.folder, 'public/built')).includes('built'), 'inside the root, it is not hashed again')
})

t.test('nothing is written without it, nor outside production', async t => {
  for (const options of [{ production: true }, { assets: { outDir: 'out' } }]) {
    const app = await siteWith(t, FILES, { ...options, assets: { ...options.assets, libraries: { kit: {} } } })
    const before = filesIn(app.folder)
    await pageOf(app)
    t.same(filesIn(app.folder), before)
  }
})

t.test('a folder that cannot be written stops start-up', async t => {
  const app = await siteWith(t, { 'public/a.js': 'a()', taken: '' }, { production: true, assets: { outDir: 'taken' } })
  t.match(await failure(app.ready()), { code: 'FST_TH_OUT_DIR', message: /taken.a-\w+\.js cannot be written/ })
})
