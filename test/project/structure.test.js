// The shape of the source and of the docs.
import { execFileSync } from 'node:child_process'
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join, posix } from 'node:path'
import t from 'tap'
import { PROJECT } from '../support/docs.js'

const read = name => readFileSync(join(PROJECT, name), 'utf8')
const filesIn = (folder, ending) => readdirSync(join(PROJECT, folder), { recursive: true }).filter(name => name.endsWith(ending)).map(name => `${folder}/${name.replaceAll('\\', '/')}`)
const sources = [...filesIn('lib', '.ts'), ...filesIn('plugins', '.ts')]
const pages = ['README.md', ...filesIn('docs', '.md')]
const manual = pages.map(read).join('\n')

/** With `types`, imports that the compiler erases count too. */
function importsOf (file, types) {
  const found = [...read(file).matchAll(/^(?:import|export) (type )?(?:[^']*? from )?'([^']+)'$|\bimport\('([^']+)'\)/gm)]
  return found.filter(match => types || !match[1]).map(match => match[2] ?? match[3])
    .map(name => name.startsWith('.') ? posix.join(posix.dirname(file), name).replace(/\.js$/, '.ts') : name)
}

/** A folder may import from those before it. Each folder that is not listed counts as the nearest listed one around it. */
const FOLDERS = [
  'lib/support', 'lib/browser', 'lib/html',
  'lib/template/parse', 'lib/template/render', 'lib/template/compile', 'lib/template/load', 'lib/template',
  'lib/files', 'lib/assets/declare', 'lib/assets/order', 'lib/assets/print', 'lib/assets',
  'lib/reply', 'lib/helpers', 'lib/components', 'lib/app',
  'lib/cache', 'lib/streaming',
  'lib/downloads', 'lib/navigation', 'lib/forms', 'lib/browser/forms', 'lib/tooling', 'plugins'
]

t.test('imports between folders run one way, those of types too', async t => {
  const rankOf = path => FOLDERS.includes(path) || !path.includes('/') ? FOLDERS.indexOf(path) : rankOf(posix.dirname(path))
  t.same(sources.filter(file => rankOf(file) === -1), [], 'each file is in a listed folder')

  const upward = sources.flatMap(file => importsOf(file, true).filter(name => rankOf(name) > rankOf(file)).map(name => `${file} → ${name}`))
  t.same(upward, [])
  t.same(sources.filter(file => file.startsWith('lib/') && importsOf(file, false).includes('fastify')), [])
})

t.test('no import circles', async t => {
  const circles = []
  const done = new Set()
  const visit = (file, path) => {
    if (path.includes(file)) return circles.push([...path.slice(path.indexOf(file)), file].join(' → '))
    if (done.has(file) || !sources.includes(file)) return
    for (const name of importsOf(file, false)) visit(name, [...path, file])
    done.add(file)
  }
  for (const file of sources) visit(file, [])
  t.same(circles, [])
})

t.test('the main entry loads no optional code', async t => {
  const program = `
    import { Session } from 'node:inspector'
    const session = new Session()
    session.connect()
    session.on('Debugger.scriptParsed', ({ params }) => console.log(params.url))
    session.post('Debugger.enable')
    const { default: Fastify } = await import('fastify')
    const app = await Fastify().register(import('fastify-tag-helpers'), { root: 'docs', production: true })
    await app.view({ raw: '<scripts src="/a.js" />' })`
  const loaded = execFileSync(process.execPath, ['--input-type=module', '--eval', program], { cwd: PROJECT, encoding: 'utf8' }).split('\n')
  // The core is one file, and its source map says what went into that.
  t.ok(loaded.some(url => url.endsWith('/lib/core.js')))
  loaded.push(...JSON.parse(read('dist/lib/core.js.map')).sources.map(path => path.replace('../..', '/dist').replace(/\.ts$/, '.js')))

  t.ok(loaded.some(url => url.endsWith('/lib/assets/collector.js')))
  t.same(loaded.filter(url => /\/dist\/lib\/(cache|streaming|forms|navigation|downloads|tooling)\/|\/node_modules\/esbuild\//.test(url)), [])
})

t.test('the docs name every export', async t => {
  const entries = Object.values(JSON.parse(read('package.json')).exports).filter(entry => entry.types).map(entry => read(entry.types))
  const names = entries.flatMap(text => [...text.matchAll(/^export (?:type )?\{([^}]*)\}|^export (?:declare )?(?:function|const|interface|type|class) (\w+)/gm)])
    .flatMap(match => (match[1] ?? match[2]).split(',').map(name => name.trim().split(' ').at(-1))).filter(name => name !== '')
  t.ok(names.includes('html') && names.includes('defineForm'))
  t.same(names.filter(name => !new RegExp(`\\b${name}\\b`).test(manual)), [])
})

t.test('each error code is used, and explained', async t => {
  const codesIn = text => [...new Set(text.match(/FST_TH_[A-Z_]+/g))].sort()
  const declared = codesIn(/const CODES = \[[^\]]*\]/.exec(read('lib/support/errors.ts'))[0])
  t.same(codesIn(read('docs/errors.md')), declared)
  t.same(codesIn(sources.filter(file => file !== 'lib/support/errors.ts').map(read).join()), declared)
})

t.test('the links in the docs lead somewhere', async t => {
  const anchorsOf = page => [...read(page).matchAll(/^#+ (.+)$/gm)].map(match => match[1].toLowerCase().replace(/[^\w -]/g, '').replaceAll(' ', '-'))
  const broken = pages.flatMap(page => [...read(page).replace(/^```[^]*?^```$/gm, '').matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].filter(([, path, anchor]) => {
    const target = path === '' ? page : posix.join(posix.dirname(page), path)
    return !existsSync(join(PROJECT, target)) || (anchor !== undefined && !anchorsOf(target).includes(anchor))
  }).map(([link]) => `${page}: ${link}`))
  t.same(broken, [])
})
