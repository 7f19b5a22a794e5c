// The form page by string concatenation.
import { attribute, attributes, escape } from '../../support/escape.js'

function fieldset (legend, attrs, body) {
  return `<fieldset class="group"${attributes(attrs)}><legend>${escape(legend)}</legend>${body}</fieldset>`
}

function input (id, attrs, rules) {
  let html = `<input class="input" type="${escape(rules.type ?? 'text')}" id="${escape(id)}"${attributes(attrs)}`
  for (const name in rules) {
    if (name !== 'type') html += attribute(name, rules[name])
  }
  return `${html}>`
}

function labelled (label, error, attrs, rules) {
  let html = `<div class="field${error ? ' invalid' : ''}"><label for="${escape(attrs.name)}">${escape(label)}</label>`
  html += input(attrs.name, attrs, rules)
  if (error) html += `<p class="error">${escape(error)}</p>`
  return `${html}</div>`
}

export default function page ({ groups }) {
  let html = '<form method="post">'
  for (let index = 0; index < groups.length; index++) {
    let body = ''
    for (const field of groups[index].fields) {
      const attrs = { name: field.name, value: field.value, required: field.required, readonly: field.locked }
      body += labelled(field.label, field.error, attrs, field.rules)
    }
    html += fieldset(groups[index].legend, { id: `part-${index + 1}` }, body)
  }
  return `${html}</form>`
}
