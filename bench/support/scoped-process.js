// One process for one page, since what V8 has learnt from other pages skews a ratio. It prints its figures as JSON.
import { readdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import forms, { defineForm } from 'fastify-tag-helpers/forms'
import { folderWith, ourApp } from './apps.js'
import { ourAppFor } from './contestants.js'
import { chosen, effort } from './flags.js'
import { measure, sameOutput } from './measure.js'
import { loadPage } from './pages.js'

const FIELDS = {
  'th-for': '<p><label th-for="{{ name }}"></label><input th-for="{{ name }}"></p>',
  editors: '<editor for="{{ name }}" />'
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

/** 30 fields, whose elements are printed by helpers. */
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

const [name] = chosen
const pageWith = ending => name in FIELDS ? formPage(FIELDS[name], ending) : componentPage(name, ending)

const contestants = { plain: await pageWith('.css'), scoped: await pageWith('.scoped.css') }
await sameOutput(contestants, html => html.replace(/ data-s-\w+|(\.scoped)?-\w{16}(?=\.css)/g, ''))

const sizes = [await contestants.plain(), await contestants.scoped()].map(html => Buffer.byteLength(html))

// A form makes much garbage. In short turns, the collections can keep falling to the same contestant.
const times = await measure(contestants, { ...effort, milliseconds: name in FIELDS ? 100 : 20 })
console.log(JSON.stringify({ ...times, sizes }))
