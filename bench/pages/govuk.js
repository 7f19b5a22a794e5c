// A form page made of govuk-frontend's own templates, unchanged. Only Nunjucks can render it.
import { fileURLToPath } from 'node:url'

export const title = 'Unchanged govuk-frontend page'

export const roots = [fileURLToPath(new URL('../../node_modules/govuk-frontend/dist', import.meta.url))]

const options = labels => labels.map(text => ({ value: text.toLowerCase(), text }))

export const data = {
  breadcrumbs: { items: [{ text: 'Home', href: '/' }, { text: 'Licences', href: '/licences' }, { text: 'Apply' }] },
  errorSummary: { titleText: 'There is a problem', errorList: [{ text: 'Enter your name', href: '#name' }] },
  input: { id: 'name', name: 'name', label: { text: 'Full name' }, hint: { text: 'As in your passport' }, errorMessage: { text: 'Enter your name' } },
  dateInput: { id: 'born', namePrefix: 'born', fieldset: { legend: { text: 'Date of birth' } } },
  radios: { name: 'where', fieldset: { legend: { text: 'Where do you live?' } }, items: options(['England', 'Scotland', 'Wales', 'Northern Ireland']) },
  checkboxes: { name: 'contact', fieldset: { legend: { text: 'How can we reach you?' } }, items: options(['Email', 'Phone', 'Post']) },
  select: { id: 'length', name: 'length', label: { text: 'Length of the licence' }, items: options(['One day', 'Eight days', 'A year']) },
  table: { head: [{ text: 'Licence' }, { text: 'Fee' }], rows: Array.from({ length: 10 }, (_, row) => [{ text: `Kind ${row}` }, { text: `${row + 7}.00`, format: 'numeric' }]) },
  button: { text: 'Continue' }
}

const used = Object.keys(data).map(name => ({
  name, folder: name.replace(/[A-Z]/g, letter => `-${letter.toLowerCase()}`), macro: `govuk${name[0].toUpperCase()}${name.slice(1)}`
}))

export const macros = {
  'page.njk': `{% extends "govuk/template.njk" %}
${used.map(({ folder, macro }) => `{% from "govuk/components/${folder}/macro.njk" import ${macro} %}`).join('\n')}
{% block content %}
${used.map(({ name, macro }) => `  {{ ${macro}(${name}) }}`).join('\n')}
{% endblock %}`
}

export const ours = macros
