// 100 cards, each with a slot, up to three badges and a button: 350 component calls.
import { escape } from '../support/rivals.js'

export const title = 'Card page'

const TAGS = [{ tone: 'info', label: 'New' }, { tone: 'warn', label: 'Few left' }, { tone: 'good', label: 'On sale' }]

export const data = {
  products: Array.from({ length: 100 }, (_, index) => ({
    id: index,
    name: index % 10 === 0 ? `Salt & pepper ${index}` : `Product ${index}`,
    text: `A short description of product number ${index}.`,
    price: 5 + index,
    url: `/products/${index}`,
    tags: TAGS.slice(0, index % 4)
  }))
}

export const ours = {
  'components/card.njk': '{% props title: string, id: number %}\n<article class="card" id="p{{ id }}"><h2>{{ title }}</h2><div class="body">{{ slot }}</div></article>\n',
  'components/badge.njk': '{% props tone: string, label: string %}\n<span class="badge badge-{{ tone }}">{{ label }}</span>\n',
  'components/button.njk': '{% props href: string, label: string, kind: string = "primary" %}\n<a class="button button-{{ kind }}" href="{{ href }}">{{ label }}</a>\n',
  'page.njk': '<main>{% for p in products %}<x-card title="{{ p.name }}" id="{{ p.id }}"><p>{{ p.text }}</p><b>{{ p.price }}</b>' +
    '{% for tag in p.tags %}<x-badge tone="{{ tag.tone }}" label="{{ tag.label }}" />{% endfor %}' +
    '<x-button href="{{ p.url }}" label="Buy" /></x-card>{% endfor %}</main>'
}

export const macros = {
  'ui.njk': '{% macro card(title, id) %}<article class="card" id="p{{ id }}"><h2>{{ title }}</h2><div class="body">{{ caller() }}</div></article>{% endmacro %}' +
    '{% macro badge(tone, label) %}<span class="badge badge-{{ tone }}">{{ label }}</span>{% endmacro %}' +
    '{% macro button(href, label, kind="primary") %}<a class="button button-{{ kind }}" href="{{ href }}">{{ label }}</a>{% endmacro %}',
  'page.njk': '{% from "ui.njk" import card, badge, button %}<main>{% for p in products %}{% call card(p.name, p.id) %}<p>{{ p.text }}</p><b>{{ p.price }}</b>' +
    '{% for tag in p.tags %}{{ badge(tag.tone, tag.label) }}{% endfor %}{{ button(p.url, "Buy") }}{% endcall %}{% endfor %}</main>'
}

export const eta = {
  '@card': '<article class="card" id="p<%= it.id %>"><h2><%= it.title %></h2><div class="body"><%~ it.body %></div></article>',
  '@badge': '<span class="badge badge-<%= it.tone %>"><%= it.label %></span>',
  '@button': '<a class="button button-<%= it.kind ?? "primary" %>" href="<%= it.href %>"><%= it.label %></a>',
  '@page': '<main><% for (const p of it.products) { const body = capture(() => { %><p><%= p.text %></p><b><%= p.price %></b>' +
    '<% for (const tag of p.tags) { %><%~ include("@badge", tag) %><% } %><%~ include("@button", { href: p.url, label: "Buy" }) %><% }) %>' +
    '<%~ include("@card", { title: p.name, id: p.id, body }) %><% } %></main>'
}

export const kita = `
const Card = ({ title, id, children }) => <article class="card" id={'p' + id}><h2 safe>{title}</h2><div class="body">{children}</div></article>
const Badge = ({ tone, label }) => <span class={'badge badge-' + tone} safe>{label}</span>
const Button = ({ href, label, kind = 'primary' }) => <a class={'button button-' + kind} href={href} safe>{label}</a>
export const Page = ({ products }) => <main>{products.map(p =>
  <Card title={p.name} id={p.id}>
    <p safe>{p.text}</p><b>{p.price}</b>{p.tags.map(tag => <Badge tone={tag.tone} label={tag.label} />)}<Button href={p.url} label="Buy" />
  </Card>
)}</main>`

const card = (title, id, body) => `<article class="card" id="p${id}"><h2>${escape(title)}</h2><div class="body">${body}</div></article>`
const badge = (tone, label) => `<span class="badge badge-${escape(tone)}">${escape(label)}</span>`
const button = (href, label, kind = 'primary') => `<a class="button button-${escape(kind)}" href="${escape(href)}">${escape(label)}</a>`

export function byHand ({ products }) {
  let html = '<main>'
  for (const p of products) {
    let body = `<p>${escape(p.text)}</p><b>${p.price}</b>`
    for (const tag of p.tags) body += badge(tag.tone, tag.label)
    html += card(p.name, p.id, body + button(p.url, 'Buy'))
  }
  return `${html}</main>`
}
