// `tag-helpers check --strict`, against `tsc --noEmit` and the ordinary check of the same app; and how it grows.
import assert from 'node:assert/strict'
import { spawnSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { flags } from './support/flags.js'
import { against, median, printTable } from './support/measure.js'

const PROJECT = fileURLToPath(new URL('..', import.meta.url))
const BIN = join(PROJECT, 'dist/lib/tooling/bin.js')
const TSC = join(PROJECT, 'node_modules/typescript/bin/tsc')
const ROUNDS = flags.quick ? 1 : 5
const PAGES_PER_FILE = 20
const REPORT_CPU = 'data:text/javascript,process.on("exit",()=>{const{user,system}=process.cpuUsage();console.error((user+system)/1000)})'

const range = length => Array.from({ length }, (_, index) => index)

/** One template in ten is a component. Each page has a type of its own, and uses the same table as all others. */
function appFiles (templates) {
  const components = templates / 10
  const pages = range(templates - components - 2)
  const files = {
    'views/layout.njk': '<!doctype html><title>{{ title }}</title><body>{{ user.name }}{% block content %}{% endblock %}</body>',
    // The one planted fault shows that the types got here.
    'views/components/table.njk': '{% props rows: array %}{% for row in rows %}<tr id="{{ row.idd }}">{{ slots.row(row=row) }}</tr>{% endfor %}'
  }

  for (const n of range(components)) {
    files[`views/components/card${n}.njk`] = `{% props title: string, owner: object %}
<section {{ attrs.merge(class="card-${n}") }}><h2>{{ title }}</h2>{{ owner.name }}{{ slot }}</section>`
  }

  for (const n of pages) {
    const card = id => `<x-card${id} title="{{ title }}" owner="{{ rows[0].owner }}">
    <x-table rows="{{ rows }}"><x-slot name="row" let="row"><td>{{ row.name | title }}</td><td>{{ row.price${n} | round(2) }}</td></x-slot></x-table>
  </x-card${id}>`
    files[`views/pages/page${n}.njk`] = `{% extends "layout.njk" %}
{% block content %}${range(3).map(step => card((n + step * 7) % components)).join('\n')}{% endblock %}`
  }

  for (const group of range(Math.ceil(pages.length / PAGES_PER_FILE))) {
    const routes = pages.slice(group * PAGES_PER_FILE, (group + 1) * PAGES_PER_FILE).map(n => `
  interface Row${n} { id: number, name: string, price${n}: number, owner: { name: string } }
  app.get('/${n}', async (_request, reply) => reply.viewAsync('pages/page${n}', { title: 'Page', user, rows: await load<Row${n}>() }))`)
    files[`src/routes${group}.ts`] = routeFile(routes)
  }
  return files
}

/** Each level uses the next twice and the first again, each time with a type that is new. */
function recursiveFiles (depth) {
  const files = { 'src/routes.ts': routeFile(['app.get(\'/\', (_request, reply) => reply.view(\'page\', { user }))']) }
  files['views/page.njk'] = '{{ user.nmae }}<x-level0 data="{{ user }}" />'

  for (const n of range(depth)) {
    const next = `x-level${(n + 1) % depth}`
    files[`views/components/level${n}.njk`] = `{% props data %}
<${next} data="{{ [data] }}" /><${next} data="{{ { inner: data } }}" /><x-level0 data="{{ { at${n}: data } }}" />`
  }
  return files
}

function routeFile (routes) {
  return `import type { FastifyInstance } from 'fastify'
import 'fastify-tag-helpers'
declare function load<Row> (): Promise<Row[]>
declare const user: { name: string }
export default async function (app: FastifyInstance): Promise<void> {${routes.join('')}
}`
}

function writeApp (root, files) {
  const compilerOptions = { strict: true, module: 'nodenext', target: 'es2022', lib: ['es2022'], skipLibCheck: true }
  const all = { ...files, 'package.json': '{ "type": "module" }', 'tsconfig.json': JSON.stringify({ compilerOptions }) }

  for (const [name, text] of Object.entries(all)) {
    mkdirSync(dirname(join(root, name)), { recursive: true })
    writeFileSync(join(root, name), text)
  }
  mkdirSync(join(root, 'node_modules'))
  symlinkSync(PROJECT, join(root, 'node_modules/fastify-tag-helpers'), 'junction')
  symlinkSync(join(PROJECT, 'node_modules/fastify'), join(root, 'node_modules/fastify'), 'junction')
  return root
}

/** The milliseconds of CPU that a whole command takes. */
function run (cwd, args, expected) {
  const { stdout, stderr } = spawnSync(process.execPath, ['--import', REPORT_CPU, ...args], { cwd, encoding: 'utf8' })
  assert.match(stdout, expected)
  return Number(stderr)
}

const strict = root => run(root, [BIN, 'check', '--strict', 'views'], /UNKNOWN_PROPERTY[^]*\n1 problem in 1 file/)
const ordinary = root => run(root, [BIN, 'check', 'views'], /^No problems/)
const tsc = root => run(root, [TSC, '--noEmit'], /^$/)

const folder = mkdtempSync(join(tmpdir(), 'tag-helpers-bench-'))
try {
  const apps = {
    '100 templates': writeApp(join(folder, 'small'), appFiles(100)),
    '1,000 templates': writeApp(join(folder, 'large'), appFiles(1000)),
    '100 components in a circle': writeApp(join(folder, 'circle'), recursiveFiles(100))
  }
  const rounds = range(ROUNDS).map(() => Object.values(apps).map(root => ({ tsc: tsc(root), ordinary: ordinary(root), strict: strict(root) })))
  const middle = read => median(rounds.map(read))

  printTable(`Milliseconds of CPU for the whole command; medians of ${ROUNDS}. The aims are at most 1.5× and 15×.`, [
    ['', 'tsc --noEmit', 'check', 'check --strict', 'against both', 'against 100 templates'],
    ...Object.keys(apps).map((name, index) => [
      name,
      ...['tsc', 'ordinary', 'strict'].map(way => Math.round(middle(round => round[index][way]))),
      against(middle(round => round[index].strict / (round[index].tsc + round[index].ordinary)), { most: 1.5 }),
      against(middle(round => round[index].strict / round[0].strict), { most: 15 })
    ])
  ])
} finally {
  rmSync(folder, { recursive: true })
}
