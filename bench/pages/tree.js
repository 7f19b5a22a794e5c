// A tree of 121 nodes, five levels deep. Each forwards its attributes to a panel, which merges them, and fills two named slots.
import { escape } from '../support/rivals.js'

export const title = 'Deep tree with named slots and forwarded attributes'

let count = 0
const grow = depth => ({ id: `n${++count}`, name: `Node ${count}`, note: `${depth} levels below`, children: depth === 0 ? [] : [1, 2, 3].map(() => grow(depth - 1)) })
export const data = { root: grow(4) }

export const ours = {
  'components/panel.njk': '{% props tone: string = "plain" %}\n<section {{ attrs.merge(class="panel " ~ tone, role="group") }}><header>{{ slots.header }}</header>' +
    '{{ slot }}{% if slots.footer %}<footer>{{ slots.footer }}</footer>{% endif %}</section>\n',
  'components/node.njk': '{% props node: object %}\n<x-panel tone="quiet" {{ attrs }}><x-slot name="header"><h3>{{ node.name }}</h3></x-slot>' +
    '{% for child in node.children %}<x-node node="{{ child }}" class="child" id="{{ child.id }}" data-at="{{ loop.index }}" />{% endfor %}' +
    '<x-slot name="footer">{{ node.note }}</x-slot></x-panel>\n',
  'page.njk': '<x-node node="{{ root }}" id="top" />'
}

export const macros = {
  'ui.njk': '{% macro panel(attrs, header, footer, tone="plain") %}<section class="panel {{ tone }}{% if attrs.class %} {{ attrs.class }}{% endif %}" ' +
    'role="{{ attrs.role or "group" }}"{% for name, value in attrs %}{% if name != "class" and name != "role" %} {{ name }}="{{ value }}"{% endif %}{% endfor %}>' +
    '<header>{{ header | safe }}</header>{{ caller() }}{% if footer | trim %}<footer>{{ footer | safe }}</footer>{% endif %}</section>{% endmacro %}',
  'page.njk': '{% import "ui.njk" as ui %}{% macro tree(node, attrs) %}{% set header %}<h3>{{ node.name }}</h3>{% endset %}{% set footer %}{{ node.note }}{% endset %}' +
    '{% call ui.panel(attrs, header, footer, tone="quiet") %}{% for child in node.children %}' +
    '{{ tree(child, { class: "child", id: child.id, "data-at": loop.index }) }}{% endfor %}{% endcall %}{% endmacro %}{{ tree(root, { id: "top" }) }}'
}

export const eta = {
  '@panel': '<% const { class: extra, role = "group", ...rest } = it.attrs %><section class="panel <%= it.tone ?? "plain" %><% if (extra) { %> <%= extra %><% } %>" ' +
    'role="<%= role %>"<% for (const name in rest) { %> <%= name %>="<%= rest[name] %>"<% } %>><header><%~ it.header %></header><%~ it.body %>' +
    '<% if (it.footer.trim()) { %><footer><%~ it.footer %></footer><% } %></section>',
  '@node': '<% const { node } = it; const header = capture(() => { %><h3><%= node.name %></h3><% }); const footer = capture(() => { %><%= node.note %><% }); ' +
    'const body = capture(() => { node.children.forEach((child, index) => { %>' +
    '<%~ include("@node", { node: child, attrs: { class: "child", id: child.id, "data-at": index + 1 } }) %><% }) }) %>' +
    '<%~ include("@panel", { attrs: it.attrs, tone: "quiet", header, body, footer }) %>',
  '@page': '<%~ include("@node", { node: it.root, attrs: { id: "top" } }) %>'
}

export const kita = `
import { escapeHtml } from '@kitajs/html'
const Panel = ({ tone = 'plain', header, footer, children, class: extra, ...attrs }) =>
  <section class={['panel', tone, extra]} role="group" {...attrs}><header>{header}</header>{children}{footer.trim() && <footer>{footer}</footer>}</section>
const Node = ({ node, ...attrs }) =>
  <Panel tone="quiet" {...attrs} header={<h3 safe>{node.name}</h3>} footer={escapeHtml(node.note)}>
    {node.children.map((child, index) => <Node node={child} class="child" id={child.id} data-at={index + 1} />)}
  </Panel>
export const Page = ({ root }) => <Node node={root} id="top" />`

function panel (attrs, header, body, footer, tone = 'plain') {
  let html = `<section class="panel ${escape(tone)}${attrs.class ? ` ${escape(attrs.class)}` : ''}" role="${escape(attrs.role ?? 'group')}"`
  for (const name in attrs) if (name !== 'class' && name !== 'role') html += ` ${name}="${escape(`${attrs[name]}`)}"`
  return `${html}><header>${header}</header>${body}${footer.trim() ? `<footer>${footer}</footer>` : ''}</section>`
}

function tree (node, attrs) {
  let body = ''
  for (const [index, child] of node.children.entries()) body += tree(child, { class: 'child', id: child.id, 'data-at': index + 1 })
  return panel(attrs, `<h3>${escape(node.name)}</h3>`, body, escape(node.note), 'quiet')
}

export const byHand = ({ root }) => tree(root, { id: 'top' })
