// Checking 1,000 templates, against what stock Nunjucks takes to compile as many.
import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { median } from './support/measure.js'

const TEMPLATES = 1000
const COMPONENTS = 100
const ROUNDS = 5
const LIMIT = 3

/** Each is loaded first and timed after, in a new process: a check runs once, with no warm-up. */
const WAYS = {
  async compile (root) {
    const { default: nunjucks } = await import('nunjucks')
    return () => {
      const env = new nunjucks.Environment(new nunjucks.FileSystemLoader(root))
      const names = readdirSync(root, { recursive: true }).filter(name => name.endsWith('.njk'))
      for (const name of names) env.getTemplate(name, true)
      assert.equal(names.length, TEMPLATES)
    }
  },
  async check (root, production) {
    const { default: Fastify } = await import('fastify')
    const { default: tagHelpers } = await import('fastify-tag-helpers')
    const app = Fastify()
    await app.register(tagHelpers, { root, production: production === 'production' }).ready()
    // The one planted fault shows that the last page was looked at.
    return async () => assert.deepEqual((await app.tagHelpers.check()).map(({ code }) => code), ['FST_TH_TEMPLATE_NOT_FOUND'])
  }
}

const card = (tags, n) => tags
  ? `{% props title: string, tone: "plain" | "warn" = "plain" %}
<section {{ attrs.merge(class="card-${n} " ~ tone) }}><h2>{{ title }}</h2>{{ slot }}{% if slots.footer %}<footer>{{ slots.footer }}</footer>{% endif %}</section>`
  : `{% macro card${n}(title, tone="plain", footer="") %}
<section class="card-${n} {{ tone }}"><h2>{{ title }}</h2>{{ caller() }}{% if footer %}<footer>{{ footer }}</footer>{% endif %}</section>{% endmacro %}`

function page (tags, n) {
  const used = [0, 1, 2, 3].map(step => (n + step * 7) % COMPONENTS)
  const body = `<table class="list">{% for row in rows %}
      <tr class="{{ 'odd' if loop.index % 2 else 'even' }}"><td><a href="/items/{{ row.id }}">{{ row.name | title }}</a></td><td>{{ row.price | round(2) }}</td></tr>
    {% else %}<tr><td colspan="2">Nothing on page ${n} yet.</td></tr>{% endfor %}</table>`
  const use = id => tags
    ? `<x-card${id} title="{{ user.name }}" tone="warn">${body}<x-slot name="footer">More</x-slot></x-card${id}>`
    : `{% call card${id}(user.name, tone="warn", footer="More") %}${body}{% endcall %}`
  return `{% extends "layout.njk" %}
${tags ? `<scripts src="/js/page${n}.js" />` : used.map(id => `{% from "components/card${id}.njk" import card${id} %}`).join('\n')}
{% block content %}
  <h1>Page ${n}</h1>
  ${used.map(use).join('\n  ')}
{% endblock %}`
}

/** The same site, written with components or with macros. */
function writeSite (root, tags) {
  const files = { 'layout.njk': '<!doctype html><title>{{ title }}</title><body>{% block content %}{% endblock %}</body>', 'z.njk': '{% include "missing.njk" %}' }
  for (let n = 0; n < COMPONENTS; n++) files[`components/card${n}.njk`] = card(tags, n)
  for (let n = 0; n < TEMPLATES - COMPONENTS - 2; n++) files[`pages/${n % 30}/page${n}.njk`] = page(tags, n)
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true })
    writeFileSync(join(root, name), text)
  }
  return root
}

function compare (folder) {
  const macros = writeSite(join(folder, 'macros'), false)
  const components = writeSite(join(folder, 'components'), true)
  const cases = {
    'stock Nunjucks compiles the macro site': ['compile', macros],
    'check(), the same files': ['check', macros, 'production'],
    'check(), the component site': ['check', components, 'production'],
    'check(), the component site, outside production': ['check', components, 'development']
  }
  const rounds = Array.from({ length: ROUNDS }, () =>
    Object.values(cases).map(args => JSON.parse(execFileSync(process.execPath, [fileURLToPath(import.meta.url), ...args]))))
  const ratio = (index, key) => median(rounds.map(round => round[index][key] / round[0][key]))
  console.log(`\n${TEMPLATES} templates, from the files. Medians of ${ROUNDS} rounds; the aim is at most ${LIMIT}×.`)
  console.table(Object.fromEntries(Object.keys(cases).map((name, index) => [name, {
    ms: Math.round(median(rounds.map(round => round[index].wall))),
    'time, against stock': `${ratio(index, 'wall').toFixed(2)}×`,
    'CPU, against stock': `${ratio(index, 'cpu').toFixed(2)}×`
  }])))
}

const [way, ...args] = process.argv.slice(2)
if (way === undefined) {
  const folder = mkdtempSync(join(tmpdir(), 'tag-helpers-bench-'))
  try {
    compare(folder)
  } finally {
    rmSync(folder, { recursive: true })
  }
} else {
  const work = await WAYS[way](...args)
  const [start, cpu] = [performance.now(), process.cpuUsage()]
  await work()
  const { user, system } = process.cpuUsage(cpu)
  console.log(JSON.stringify({ wall: performance.now() - start, cpu: (user + system) / 1000 }))
}
