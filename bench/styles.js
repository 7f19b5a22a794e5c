// What an edit costs with Tailwind and 1,000 templates, and what scoped CSS costs a render.
// `node bench/styles.js edits` or `scoped` runs one of the two.
import { execFileSync } from 'node:child_process'
import { readdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import forms, { defineForm } from 'fastify-tag-helpers/forms'
import { folderWith, ourApp } from './support/apps.js'
import { ourAppFor } from './support/contestants.js'
import { chosen, effort, flags } from './support/flags.js'
import { against, measure, median, printTable, sameOutput } from './support/measure.js'
import { loadPage, pageNames } from './support/pages.js'

const EDIT_AIM = { most: 0.2 }
const SCOPED_AIM = { most: 1.1 }
const PROCESS = fileURLToPath(new URL('support/edits-process.js', import.meta.url))

// Each page has two folders that are removed at the end.
process.setMaxListeners(0)

const APPS = {
  utilities: 'one Tailwind sheet',
  mixed: 'also 50 scoped sheets with @apply, 100 plain sheets and 50 scripts'
}

function edits () {
  for (const [kind, description] of Object.entries(APPS)) {
    const runs = Array.from({ length: flags.quick ? 1 : 3 }, () => JSON.parse(execFileSync(process.execPath, [PROCESS, kind])))

    const rows = Object.keys(runs[0]).map(name => {
      const time = median(runs.map(run => run[name])).toFixed(0)
      if (name === 'first') return ['the first build', time, '']
      return [`after ${name}`, time, against(median(runs.map(run => run[name] / run.first)), EDIT_AIM)]
    })
    printTable(`A request with 1,000 templates and ${description} (* misses the aim of at most ${EDIT_AIM.most}×)`, [
      ['', 'ms', 'against the first  '], ...rows
    ])
  }
}

/** Puts a sheet with this ending beside each template. */
function addSheets (folder, ending) {
  for (const name of readdirSync(folder, { recursive: true }).filter(each => each.endsWith('.njk'))) {
    writeFileSync(join(folder, name.replace(/\.njk$/, ending)), 'p { top: 0 }')
  }
}

async function componentPage (name, ending) {
  const page = await loadPage(name)
  addSheets(join(page.folder, 'ours'), ending)

  const app = await ourAppFor(page)
  await app.ready()
  return () => app.view('page', page.data)
}

/** All of its elements are printed by helpers. */
async function formPage (field, ending) {
  const names = Array.from({ length: 30 }, (_, index) => `field${index}`)
  const properties = Object.fromEntries(names.map(name => [name, { type: 'string', maxLength: 80 }]))
  const form = defineForm({ type: 'object', properties }, { csrf: false })

  const folder = folderWith({ 'page.njk': `<form th-form="{{ form }}" id="f">{% for name in names %}${field}{% endfor %}</form>` })
  addSheets(folder, ending)

  const app = await ourApp(folder)
  await app.register(forms).ready()
  return () => app.view('page', { names, form: form.from({}) })
}

async function scoped () {
  const pages = {
    ...Object.fromEntries(pageNames.map(name => [name, ending => componentPage(name, ending)])),
    '30 fields with th-for': ending => formPage('<p><label th-for="{{ name }}"></label><input th-for="{{ name }}"></p>', ending),
    '30 editors': ending => formPage('<editor for="{{ name }}" />', ending)
  }
  const rows = []

  for (const [name, pageWith] of Object.entries(pages)) {
    const contestants = { plain: await pageWith('.css'), scoped: await pageWith('.scoped.css') }
    await sameOutput(contestants, html => html.replace(/ data-s-\w+|(\.scoped)?-\w{16}(?=\.css)/g, ''))

    const bytes = (await contestants.scoped()).length / (await contestants.plain()).length
    const times = await measure(contestants, effort)
    rows.push([name, times.plain.toFixed(1), times.scoped.toFixed(1), against(times.scoped / times.plain, SCOPED_AIM), against(bytes, {})])
  }

  printTable(`A scoped sheet beside each template, against a plain one (* misses the aim of at most ${SCOPED_AIM.most}×)`, [
    ['', 'plain µs', 'scoped µs', 'time  ', 'bytes  '], ...rows
  ])
}

for (const [name, run] of Object.entries({ edits, scoped })) {
  if (chosen.length === 0 || chosen.includes(name)) await run()
}
