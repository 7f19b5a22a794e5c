// One cold process: times the first request of an app with 1,000 templates and Tailwind, and then those after edits.
// It prints the milliseconds as JSON. They are wall-clock, since esbuild works in a process of its own.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { folderWith, ourApp } from './apps.js'
import { median } from './measure.js'

const TEMPLATES = 1000
const EDITS = 7
const COLORS = ['red', 'amber', 'green', 'teal', 'blue', 'violet', 'slate']
const hasOwnFiles = process.argv[2] === 'mixed'

function component (index, more = '') {
  const color = `${COLORS[index % 7]}-${(index % 9 + 1) * 100}`
  return `<div class="flex gap-${index % 12} p-${index % 16} bg-${color} hover:text-${color} md:w-${index % 96} ${more}">
    <h2 class="text-lg font-bold">{{ title }}</h2>{{ slot }}
  </div>`
}

const layoutSheet = turn => `@import "tailwindcss";\n@theme { --color-brand: #00000${turn} }`
const appliedSheet = turn => `@reference "../layout.css";\nh2 { @apply text-brand mt-${turn} }`
const script = turn => `export default root => { root.title = 'turn ${turn}' }`

const files = {
  'layout.njk': '<!doctype html><html><head><styles render /></head><body class="text-brand">{% block main %}{% endblock %}</body></html>',
  'layout.css': layoutSheet(0),
  'page.njk': `{% extends "layout.njk" %}{% block main %}${Array.from({ length: 20 }, (_, index) => `<x-c${index} title="A" />`).join('')}{% endblock %}`
}
for (let index = 0; index < TEMPLATES - 2; index++) {
  files[`components/c${index}.njk`] = component(index)
  if (!hasOwnFiles) continue

  if (index % 20 === 0) files[`components/c${index}.scoped.css`] = appliedSheet(0)
  if (index % 10 === 1) files[`components/c${index}.css`] = `.c${index} { top: 0 }`
  if (index % 20 === 2) files[`components/c${index}.client.js`] = script(0)
}

const edits = {
  'a new class in a template': turn => ['components/c3.njk', component(3, `m-${100 + turn}`)],
  'the theme': turn => ['layout.css', layoutSheet(turn)],
  ...hasOwnFiles && {
    'a sheet with @apply': turn => ['components/c0.scoped.css', appliedSheet(turn)],
    'a script': turn => ['components/c2.client.js', script(turn)]
  }
}

const root = folderWith(files)
const app = await ourApp(root, { production: false })
app.get('/', (request, reply) => reply.viewAsync('page'))
await app.ready()
// Files that were just written are compared byte by byte, which those of a real app are not.
await sleep(2100)

let last
async function request () {
  const start = performance.now()
  const { statusCode, body } = await app.inject('/')
  const time = performance.now() - start

  if (statusCode !== 200 || body === last) throw new Error(`The edit does not show: ${body}`)
  last = body
  return time
}

const result = { first: await request() }
for (const [name, edit] of Object.entries(edits)) {
  const times = []
  for (let turn = 1; turn <= EDITS; turn++) {
    const [path, text] = edit(turn)
    writeFileSync(join(root, path), text)
    times.push(await request())
  }
  result[name] = median(times)
}
console.log(JSON.stringify(result))
