// The table page by string concatenation.
import { escape } from '../../support/escape.js'
import { capitalize, day, money } from './functions.js'

function layout (title, links, user, body) {
  let html = `<!doctype html><html lang="en"><head><title>${escape(title)}</title></head><body><nav>`
  for (const link of links) html += `<a href="${escape(link.url)}">${escape(link.text)}</a>`
  return `${html}<b>${escape(user.name)}</b></nav><main>${body}</main></body></html>`
}

function customer (order) {
  return `<td>${escape(capitalize(order.customer))}<small>${escape(order.note ?? 'No note')}</small></td>`
}

function status (state) {
  return `<span class="status status-${escape(state)}">${escape(state.toUpperCase())}</span>`
}

function amount (cents, currency = 'EUR') {
  return `<td class="number">${escape(money(cents, currency))}</td>`
}

export default function page ({ orders, links, user }) {
  let rows = ''
  for (let index = 0; index < orders.length; index++) {
    const order = orders[index]
    rows += `<tr class="${index % 2 ? 'even' : 'odd'}"><th>${escape(order.code.toUpperCase())}</th>${customer(order)}`
    rows += `<td>${escape(day(order.placed))}</td><td>${status(order.state)}</td>`
    rows += `<td>${escape(order.labels.join(', '))}</td>${amount(order.cents)}</tr>`
  }
  return layout(`${orders.length} orders`, links, user, `<table><tbody>${rows}</tbody></table>`)
}
