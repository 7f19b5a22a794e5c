// 30 different components that declare a script and a style each. All rivals have the 60 tags written into the layout.
import { escape } from '../support/rivals.js'

export const title = '30 components that declare 60 assets'

const ids = Array.from({ length: 30 }, (_, id) => id)
export const data = { widgets: ids.map(id => ({ title: `Widget ${id}`, text: `What widget ${id} has to say.`, rows: ['One', 'Two', 'Three'] })) }

const priority = id => id % 3
const ranked = ids.toSorted((a, b) => priority(b) - priority(a))
const styles = ids.map(id => `<link rel="stylesheet" href="/css/w${id}.css">`).join('\n')
const scripts = ranked.map(id => `<script src="/js/w${id}.js"></script>`).join('\n')
const layout = (head, body, foot) => `<!doctype html><html><head><title>Widgets</title>${head}</head><body>${body}${foot}</body></html>`
const each = make => ids.map(make).join('')

const markup = id => `<section class="w${id}"><h2>{{ w.title }}</h2><p>{{ w.text }}</p><ul>{% for row in w.rows %}<li>{{ row }}</li>{% endfor %}</ul></section>`
const components = (declare, head, foot) => ({
  ...Object.fromEntries(ids.map(id => [`components/w${id}.njk`, `{% props w: object %}\n${markup(id)}${declare(id)}\n`])),
  'layout.njk': layout(head, '{% block main %}{% endblock %}', foot),
  'page.njk': `{% extends "layout.njk" %}{% block main %}${each(id => `<x-w${id} w="{{ widgets[${id}] }}" />`)}{% endblock %}`
})

export const ours = components(id => `<scripts src="/js/w${id}.js" priority="${priority(id)}" /><styles href="/css/w${id}.css" />`, '<styles render />', '<scripts render />')

/** The same components with no declarations, for bench/assets.js. */
export const written = components(() => '', styles, scripts)

export const macros = {
  'ui.njk': each(id => `{% macro w${id}(w) %}${markup(id)}{% endmacro %}`),
  'layout.njk': layout(styles, '{% block main %}{% endblock %}', scripts),
  'page.njk': `{% extends "layout.njk" %}{% import "ui.njk" as ui %}{% block main %}${each(id => `{{ ui.w${id}(widgets[${id}]) }}`)}{% endblock %}`
}

export const eta = {
  ...Object.fromEntries(ids.map(id => [
    `@w${id}`, `<section class="w${id}"><h2><%= it.title %></h2><p><%= it.text %></p><ul><% for (const row of it.rows) { %><li><%= row %></li><% } %></ul></section>`
  ])),
  '@page': layout(styles, each(id => `<%~ include("@w${id}", it.widgets[${id}]) %>`), scripts)
}

export const kita = `${each(id => `
const W${id} = ({ w }) => <section class="w${id}"><h2 safe>{w.title}</h2><p safe>{w.text}</p><ul>{w.rows.map(row => <li safe>{row}</li>)}</ul></section>`)}
export const Page = ({ widgets }) => '<!doctype html>' + <html><head><title>Widgets</title>{${JSON.stringify(styles)}}</head>
  <body>${each(id => `<W${id} w={widgets[${id}]} />`)}{${JSON.stringify(scripts)}}</body></html>`

export function byHand ({ widgets }) {
  let body = ''
  for (const [id, w] of widgets.entries()) {
    body += `<section class="w${id}"><h2>${escape(w.title)}</h2><p>${escape(w.text)}</p><ul>`
    for (const row of w.rows) body += `<li>${escape(row)}</li>`
    body += '</ul></section>'
  }
  return layout(styles, body, scripts)
}
