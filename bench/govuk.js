// A form page made of govuk-frontend's own templates, unchanged, against stock Nunjucks.
import { fileURLToPath } from 'node:url'
import nunjucks from 'nunjucks'
import { folderWith, ourApp, stockApp } from './support/apps.js'
import { effort, flags } from './support/flags.js'
import { against, measure, printTable, sameOutput } from './support/measure.js'
import { profile } from './support/profile.js'

const AIM = { least: 3 }
const GOVUK = fileURLToPath(new URL('../node_modules/govuk-frontend/dist', import.meta.url))

const options = (...labels) => labels.map(text => ({ value: text.toLowerCase(), text }))
const legend = text => ({ legend: { text } })
const feeRow = row => [{ text: `Kind ${row}` }, { text: `${row + 7}.00`, format: 'numeric' }]

const data = {
  breadcrumbs: { items: [{ text: 'Home', href: '/' }, { text: 'Licences', href: '/licences' }, { text: 'Apply' }] },
  errorSummary: { titleText: 'There is a problem', errorList: [{ text: 'Enter your name', href: '#name' }] },
  input: {
    id: 'name',
    name: 'name',
    label: { text: 'Full name' },
    hint: { text: 'As in your passport' },
    errorMessage: { text: 'Enter your name' }
  },
  dateInput: { id: 'born', namePrefix: 'born', fieldset: legend('Date of birth') },
  radios: {
    name: 'where',
    fieldset: legend('Where do you live?'),
    items: options('England', 'Scotland', 'Wales', 'Northern Ireland')
  },
  checkboxes: { name: 'contact', fieldset: legend('How can we reach you?'), items: options('Email', 'Phone', 'Post') },
  select: {
    id: 'length',
    name: 'length',
    label: { text: 'Length of the licence' },
    items: options('One day', 'Eight days', 'A year')
  },
  table: {
    head: [{ text: 'Licence' }, { text: 'Fee' }],
    rows: Array.from({ length: 10 }, (_, row) => feeRow(row))
  },
  button: { text: 'Continue' }
}

const used = Object.keys(data).map(name => ({
  name,
  folder: name.replace(/[A-Z]/g, letter => `-${letter.toLowerCase()}`),
  macro: `govuk${name[0].toUpperCase()}${name.slice(1)}`
}))

const page = `{% extends "govuk/template.njk" %}
${used.map(({ folder, macro }) => `{% from "govuk/components/${folder}/macro.njk" import ${macro} %}`).join('\n')}
{% block content %}
${used.map(({ name, macro }) => `  {{ ${macro}(${name}) }}`).join('\n')}
{% endblock %}`

/** Nunjucks's own `trim` takes quadratic time in a run of white space, which would hide all other differences. */
function addLinearTrim (env) {
  env.addFilter('trim', text => nunjucks.runtime.copySafeness(text, text.toString().trim()))
}

const roots = [folderWith({ 'page.njk': page }), GOVUK]
const view = app => () => app.view('page', data)
const contestants = {
  ours: view(await ourApp(roots)),
  'stock with a linear trim': view(await stockApp(roots, { options: { onConfigure: addLinearTrim } })),
  stock: view(await stockApp(roots))
}
await sameOutput(contestants)

if (flags.profile) {
  await profile('govuk', contestants.ours)
} else {
  const { ours, ...others } = await measure(contestants, effort)
  printTable(`An unchanged govuk-frontend page (* misses the aim of at least ${AIM.least}×)`, [
    ['', 'µs', 'time against ours  '],
    ['ours', ours.toFixed(0), ''],
    ...Object.entries(others).map(([name, time]) => [name, time.toFixed(0), against(time / ours, AIM)])
  ])
}
