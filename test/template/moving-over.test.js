// The ways in which an app for @fastify/view sets Nunjucks up.
import { cpSync, mkdirSync, symlinkSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import fastifyView from '@fastify/view'
import Fastify from 'fastify'
import tagHelpers from 'fastify-tag-helpers'
import markdown from 'nunjucks-markdown'
import nunjucks from 'nunjucks'
import t from 'tap'
import { failure, folderWith } from '../support/app.js'
import { PROJECT } from '../support/docs.js'

/** A ready app. What it has logged is in `app.warnings`. */
async function start (t, options, plugin = tagHelpers) {
  const warnings = []
  const app = Fastify({ logger: { level: 'warn', stream: { write: line => warnings.push(JSON.parse(line).msg) } } })
  t.teardown(() => app.close())
  await app.register(plugin, options).decorate('warnings', warnings)
  return app.ready()
}

/** Asserts that a page is the same as with @fastify/view, and gives our app. */
async function assertSame (t, page, options) {
  const stock = await start(t, { engine: { nunjucks }, ...options }, fastifyView)
  const expected = await stock.view(page)
  const app = await start(t, options)
  t.equal(await app.view(page), expected)
  return app
}

function anotherCopy (t) {
  const folder = join(folderWith(t), 'node_modules')
  for (const name of ['nunjucks', 'asap', 'a-sync-waterfall']) {
    cpSync(join(PROJECT, 'node_modules', name), join(folder, name), { recursive: true })
  }
  return createRequire(join(folder, '../app.js'))('nunjucks')
}

t.test('what a `configure` of the app sets up is honoured', async t => {
  const folder = folderWith(t, {
    'views/page.njk': `{% if true %}\n{{ site }} {{ "<" | upper }} {{ 1 | later }} {{ 2 is big }} {{ "a" | json }}{% endif %}
      {% include "kit.njk" %}{% include "stored.njk" %}{% markdown "post.md" %}`,
    'views/post.md': '{{ 3 | added }}',
    'views/late.njk': '{{ 1 | late }}<x-tag />',
    'kit/kit.njk': 'kit',
    'kit/components/tag.njk': '{{ site }}'
  })
  const loaded = []
  let env

  function configure (root, options) {
    env = nunjucks.configure([root, join(folder, 'kit')], { ...options, trimBlocks: true, autoescape: false })
    env.addGlobal('site', 'Acme').addTest('big', value => value > 1)
    env.addFilter('upper', text => `${text}!`).addFilter('json', () => 'own')
    env.addFilter('later', (value, done) => setImmediate(done, null, value), true)
    env.loaders.push({ cache: {}, getSource: name => name === 'stored.njk' ? { src: 'stored', path: name } : null })
    env.on('load', name => loaded.push(name))
    markdown.register(env, text => `[${text}]`)
    return env
  }

  const options = { onConfigure: own => own.addFilter('added', value => value + 1) }
  const app = await assertSame(t, 'page', { root: join(folder, 'views'), engine: { nunjucks: { configure } }, options })
  t.same(loaded, ['page.njk', 'kit.njk', 'post.md', 'page.njk', 'kit.njk', 'post.md'])

  env.addFilter('late', () => 'late ')
  t.equal(await app.view('late'), 'late Acme', 'also what is added afterwards')
  t.equal(env.render('late.njk'), 'late Acme')
  t.same(app.warnings, [])
})

t.test('a `configure` with a loader of its own', async t => {
  class Shouting extends nunjucks.FileSystemLoader {
    getSource (name) {
      const source = super.getSource(name)
      return source && { ...source, src: source.src.toUpperCase() }
    }
  }
  const configure = root => new nunjucks.Environment(new Shouting(root))
  await assertSame(t, 'page', { root: folderWith(t, { 'page.njk': 'a' }), engine: { nunjucks: { configure } } })
})

t.test('what cannot be honoured is said at start-up', async t => {
  const root = folderWith(t, { 'page.njk': 'a' })
  const startWith = configure => start(t, { root, engine: { nunjucks: { configure } } })

  const replaced = await startWith(() => Object.assign(new nunjucks.Environment([]), { render () {} }))
  t.match(replaced.warnings, [/replaces `render`/])
  t.equal(await replaced.view('page'), 'a')
  t.match((await startWith(() => ({ render () {} }))).warnings, [/gave no Nunjucks environment/])

  const error = await failure(startWith(() => { throw new Error('No') }))
  t.match(error, { code: 'FST_TH_OPTION', message: /engine\.nunjucks\.configure/, cause: { message: 'No' } })
})

t.test('plain Nunjucks as `engine` keeps its own default environment', async t => {
  nunjucks.configure(folderWith(t, { 'mail.njk': 'mail' }))
  const app = await start(t, { root: folderWith(t), engine: { nunjucks } })
  t.same([nunjucks.render('mail.njk'), app.warnings], ['mail', []])
})

t.test('another copy of Nunjucks', async t => {
  const other = anotherCopy(t)
  const root = folderWith(t, {
    'page.njk': '{{ b() }} {{ b() | e }} {{ b() | trim }} {{ b() | replace("b", "i") }} {{ b() | title }} {{ b() | length }} {{ b() is escaped }}',
    'components/bag.njk': '{{ attrs }}'
  })
  const options = { onConfigure: env => env.addGlobal('b', () => new other.runtime.SafeString('<b>&amp;')) }

  const app = await assertSame(t, 'page', { root, engine: { nunjucks: other }, options })
  t.equal(await app.view({ raw: '<x-bag a="{{ b() }}" />' }), 'a="<b>&amp;"')
  t.equal(await app.view({ raw: '{{ a }}' }, { a: Object.assign(Object('<'), { val: '<' }) }), '&lt;')
  t.same(app.warnings, [])
  t.equal(await (await start(t, { root, options })).view('page'), await app.view('page'), 'without `engine`')

  const configure = (...args) => other.configure(...args).addGlobal('b', () => '<')
  await assertSame(t, 'page', { root, engine: { nunjucks: { configure } } })

  t.teardown(other.installJinjaCompat())
  t.match((await start(t, { root, engine: { nunjucks: other } })).warnings, [/installJinjaCompat.*another copy/])
  t.match((await start(t, { root })).warnings, [/installJinjaCompat.*another copy/])
  t.same((await start(t, { root, engine: { nunjucks } })).warnings, [])
})

t.test('the `load` event', async t => {
  const root = folderWith(t, { 'page.njk': 'a{% include "part.njk" %}', 'part.njk': 'b', 'components/tag.njk': 'c' })
  const events = []
  const onConfigure = env => env.on('load', (name, source, loader) => {
    events.push([name, source.path, source.src, loader === env.loaders[0]])
    source.src += '!'
  })

  const app = await assertSame(t, 'page', { root, production: true, options: { onConfigure } })
  await app.view('page')
  t.same(events.slice(2), events.slice(0, 2))
  t.equal(await app.view({ raw: '<x-tag />' }), 'c!')
})

t.test('a wrapped `getSource`', async t => {
  const root = folderWith(t, {
    'page.njk': '@@{% include "alias" %}{% include "hidden.njk" ignore missing %}{% include "made.njk" %}',
    'part.njk': 'part @@',
    'hidden.njk': 'hidden',
    'broken.njk': '\n{{ a() }}',
    'components/tag.njk': 'tag @@'
  })
  function onConfigure ({ loaders: [loader] }) {
    const getSource = loader.getSource.bind(loader)
    loader.getSource = name => {
      if (name === 'made.njk') return { src: 'made', path: name }
      const source = name === 'hidden.njk' ? null : getSource(name === 'alias' ? 'part.njk' : name)
      return source && { ...source, src: source.src.replace('@@', '{{ 1 + 1 }}') }
    }
  }

  const app = await assertSame(t, 'page', { root, options: { onConfigure } })
  t.equal(await app.view({ raw: '<x-tag /> <partial name="part" />' }), 'tag 2 part 2')
  t.match(await failure(app.view('broken')), { template: 'broken.njk', line: 2 })
})

t.test('packages that pnpm has linked', async t => {
  const store = 'node_modules/.pnpm/kit/node_modules'
  const folder = folderWith(t, {
    [`${store}/@scope/kit/package.json`]: '{}',
    [`${store}/@scope/kit/page.njk`]: '{% include "./part.njk" %}',
    [`${store}/@scope/kit/part.njk`]: 'part',
    [`${store}/other/secret.njk`]: 'secret',
    'private/secret.njk': 'secret'
  })
  const link = (target, path) => symlinkSync(join(folder, target), join(folder, path), 'junction')
  mkdirSync(join(folder, 'node_modules/@scope'))
  mkdirSync(join(folder, 'views'))
  link(`${store}/@scope/kit`, 'node_modules/@scope/kit')
  link(`${store}/@scope/kit`, 'views/kit')
  link('private', 'node_modules/@scope/no-package')
  link('private', `${store}/@scope/kit/out`)

  await assertSame(t, '@scope/kit/page', { root: join(folder, 'node_modules') })
  const app = await assertSame(t, 'kit/page', { root: join(folder, 'node_modules/@scope') })
  for (const name of [
    'kit/out/secret.njk',
    'no-package/secret.njk',
    'kit/../../other/secret.njk',
    join(folder, store, 'other/secret.njk')
  ]) {
    t.match(await failure(app.view({ raw: '{% include name %}' }, { name })), { code: 'FST_TH_TEMPLATE_NOT_FOUND' }, name)
  }

  const { fix } = await failure((await start(t, { root: join(folder, 'views') })).view('kit/page'))
  t.match(fix, /link.*add .* to `root`/i, 'in another root a link is not followed, and the error says so')
})
