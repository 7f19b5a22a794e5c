// The card page by string concatenation.
import { escape } from '../../support/escape.js'

function card (title, id, body) {
  return `<article class="card" id="p${id}"><h2>${escape(title)}</h2><div class="body">${body}</div></article>`
}

function badge (tone, label) {
  return `<span class="badge badge-${escape(tone)}">${escape(label)}</span>`
}

function button (href, label, kind = 'primary') {
  return `<a class="button button-${escape(kind)}" href="${escape(href)}">${escape(label)}</a>`
}

export default function page ({ products }) {
  let html = '<main>'
  for (const p of products) {
    let body = `<p>${escape(p.text)}</p><b>${p.price}</b>`
    for (const tag of p.tags) body += badge(tag.tone, tag.label)
    html += card(p.name, p.id, body + button(p.url, 'Buy'))
  }
  return `${html}</main>`
}
