// The list page by string concatenation.
import { attributes, escape, moreClasses } from '../../support/escape.js'

function icon (name, size = 16) {
  return `<svg class="icon" width="${size}"><use href="#${escape(name)}"></use></svg>`
}

function listItem (title, extra, attrs, body, actions) {
  const footer = actions ? `<footer>${actions}</footer>` : ''
  return `<li class="item${moreClasses(extra)}"${attributes(attrs)}><h3>${escape(title)}</h3>${body}${footer}</li>`
}

function button (symbol, body, extra, attrs, kind = 'primary') {
  return `<a class="button button-${escape(kind)}${moreClasses(extra)}"${attributes(attrs)}>${icon(symbol)}${body}</a>`
}

function details (item) {
  const stock = item.stock ? `<b>${item.stock} left</b>` : '<i>Sold out</i>'
  return `<p>${escape(item.text)}</p><small>${escape(item.owner)}</small>${stock}`
}

export default function page ({ items }) {
  let html = '<ul>'
  for (const item of items) {
    const actions = button('pen', 'Edit', 'small', { href: item.url })
    html += listItem(item.name, item.state, { id: `item-${item.id}` }, details(item), actions)
  }
  return `${html}</ul>`
}
