// A server that esbuild has bundled into one file.
import { execFileSync } from 'node:child_process'
import { join } from 'node:path'
import { build } from 'esbuild'
import t from 'tap'
import { projectWith } from '../support/docs.js'

/** It takes the features to use as arguments, and prints its page or its error. */
const SERVER = `
  import Fastify from 'fastify'
  import tagHelpers from 'fastify-tag-helpers'
  import devtools from 'fastify-tag-helpers/devtools'
  import downloads from 'fastify-tag-helpers/downloads'
  import forms from 'fastify-tag-helpers/forms'
  import navigation from 'fastify-tag-helpers/navigation'

  async function start (features) {
    const app = Fastify()
    await app.register(tagHelpers, {
      root: features.includes('client') ? 'client-views' : 'views',
      production: !features.includes('development'),
      check: features.includes('check'),
      assets: { fragments: features.includes('fragments') }
    })
    for (const [name, plugin] of Object.entries({ devtools, downloads, forms, navigation })) {
      if (features.includes(name)) await app.register(plugin)
    }
    app.get('/', (request, reply) => reply.viewAsync('page'))
    return (await app.inject('/')).body
  }
  start(process.argv.slice(2)).then(console.log, error => console.log(error.code, error.message))`

const { root } = projectWith(t, {
  'server.js': SERVER,
  'views/page.njk': 'Hello <x-name />',
  'views/components/name.njk': 'Ada',
  'client-views/page.njk': 'Hello <x-name />',
  'client-views/components/name.njk': '{% client %}<b>Ada</b>',
  'client-views/components/name.client.js': 'export default root => root.focus()',
  // The app's own folders must not be taken for the package's.
  'out/templates/a.njk': '',
  'out/forms/templates/a.njk': ''
})

/** Gives a function that runs the bundle. */
async function bundle (name, options) {
  const outfile = join(root, 'out', name)
  const entryPoints = [join(root, 'server.js')]
  await build({ entryPoints, outfile, bundle: true, platform: 'node', logLevel: 'silent', ...options })
  return features => execFileSync(process.execPath, [outfile, ...features.split(' ')], { cwd: root }).toString()
}

const REQUIRE = 'const require = (await import("node:module")).createRequire(import.meta.url)'
const FORMATS = { cjs: { format: 'cjs' }, mjs: { format: 'esm', banner: { js: `${REQUIRE};` } } }

for (const [ending, options] of Object.entries(FORMATS)) {
  t.test(`with the package inside a .${ending} bundle`, async t => {
    const run = await bundle(`inside.${ending}`, options)
    t.equal(run('downloads devtools check'), 'Hello Ada\n', 'what needs no file of the package works')
    for (const features of ['forms', 'navigation', 'devtools development', 'client', 'fragments']) {
      t.match(run(features), /^FST_TH_BUNDLED .*--external:fastify-tag-helpers/s, features)
    }
  })

  t.test(`with the package outside a .${ending} bundle`, async t => {
    const run = await bundle(`outside.${ending}`, { ...options, external: ['fastify-tag-helpers'] })
    t.match(run('forms navigation downloads devtools development client fragments check'), /^Hello .*Ada/)
  })
}
