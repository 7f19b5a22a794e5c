// 30 different components that declare a script and a style each. The rivals have the 60 tags written into the layout.
// The components differ only by a number, so the templates of this page are generated.

export const title = '30 components that declare 60 assets'

const ids = Array.from({ length: 30 }, (_, id) => id)

export const data = {
  widgets: ids.map(id => ({
    title: `Widget ${id}`,
    text: `What widget ${id} has to say.`,
    rows: ['One', 'Two', 'Three']
  }))
}

const priority = id => id % 3
const ranked = ids.toSorted((a, b) => priority(b) - priority(a))

export const styles = ids.map(id => `<link rel="stylesheet" href="/css/w${id}.css">`).join('\n')
export const scripts = ranked.map(id => `<script src="/js/w${id}.js"></script>`).join('\n')

export function layout (head, body, foot, doctype = '<!doctype html>') {
  return `${doctype}<html><head><title>Widgets</title>${head}</head><body>${body}${foot}</body></html>`
}

const each = make => ids.map(make).join('')
const fileForEach = make => Object.fromEntries(ids.map(make))

function section (id, title, text, rows) {
  return `<section class="w${id}"><h2>${title}</h2><p>${text}</p><ul>${rows}</ul></section>`
}

const MAIN = '{% block main %}{% endblock %}'
const underLayout = body => `{% extends "layout.njk" %}{% block main %}${body}{% endblock %}`

function nunjucksWidget (id) {
  return section(id, '{{ w.title }}', '{{ w.text }}', '{% for row in w.rows %}<li>{{ row }}</li>{% endfor %}')
}

function components (declare, head, foot) {
  return {
    ...fileForEach(id => [`components/w${id}.njk`, `{% props w: object %}\n${nunjucksWidget(id)}${declare(id)}\n`]),
    'layout.njk': layout(head, MAIN, foot),
    'page.njk': underLayout(each(id => `<x-w${id} w="{{ widgets[${id}] }}" />`))
  }
}

const declare = id => `<scripts src="/js/w${id}.js" priority="${priority(id)}" /><styles href="/css/w${id}.css" />`

export const ours = components(declare, '<styles render />', '<scripts render />')

/** The same components with no declarations, for bench/assets.js. */
export const written = components(() => '', styles, scripts)

const macros = {
  'ui.njk': each(id => `{% macro w${id}(w) %}${nunjucksWidget(id)}{% endmacro %}`),
  'layout.njk': layout(styles, MAIN, scripts),
  'page.njk': `{% import "ui.njk" as ui %}${underLayout(each(id => `{{ ui.w${id}(widgets[${id}]) }}`))}`
}

function markoWidget (id) {
  return section(id, '${input.w.title}', '${input.w.text}', '<for|row| of=input.w.rows><li>${row}</li></for>')
}

const marko = {
  ...fileForEach(id => [`tags/x-w${id}.marko`, markoWidget(id)]),
  'page.marko': layout(
    `$!{${JSON.stringify(styles)}}`,
    each(id => `<x-w${id} w=input.widgets[${id}]/>`),
    `$!{${JSON.stringify(scripts)}}`
  )
}

function svelteWidget (id) {
  const markup = section(id, '{w.title}', '{w.text}', '{#each w.rows as row}<li>{row}</li>{/each}')
  return `<script>const { w } = $props()</script>${markup}`
}

const svelteImports = each(id => `import W${id} from './W${id}.svelte'\n`)

const svelte = {
  ...fileForEach(id => [`W${id}.svelte`, svelteWidget(id)]),
  'Page.svelte': `<script>${svelteImports}const { widgets } = $props()</script>` + layout(
    `{@html ${JSON.stringify(styles)}}`,
    each(id => `<W${id} w={widgets[${id}]} />`),
    `{@html ${JSON.stringify(scripts)}}`,
    '{@html "<!doctype html>"}'
  )
}

function etaWidget (id) {
  const rows = '<% for (const row of w.rows) { %><li><%= row %></li><% } %>'
  return `<% function w${id} (w) { %>${section(id, '<%= w.title %>', '<%= w.text %>', rows)}<% } %>`
}

const eta = each(etaWidget) + layout(styles, each(id => `<% w${id}(it.widgets[${id}]) %>`), scripts)

const kita = `${each(id => `
  const W${id} = ({ w }) => <section class="w${id}">
    <h2 safe>{w.title}</h2><p safe>{w.text}</p><ul>{w.rows.map(row => <li safe>{row}</li>)}</ul>
  </section>`)}
  export default ({ widgets }) => '<!doctype html>' + <html>
    <head><title>Widgets</title>{${JSON.stringify(styles)}}</head>
    <body>${each(id => `<W${id} w={widgets[${id}]} />`)}{${JSON.stringify(scripts)}}</body>
  </html>`

function inFolder (folder, files) {
  return Object.fromEntries(Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text]))
}

export const generated = {
  ...inFolder('ours', ours),
  ...inFolder('macros', macros),
  ...inFolder('marko', marko),
  ...inFolder('svelte', svelte),
  'page.eta': eta,
  'kita.jsx': kita
}
