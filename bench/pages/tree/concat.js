// The tree page by string concatenation.
import { escape, moreClasses } from '../../support/escape.js'

function panel (extra, attrs, header, body, footer, tone = 'plain') {
  let html = `<section class="panel ${escape(tone)}${moreClasses(extra)}" role="${escape(attrs.role ?? 'group')}"`
  for (const name in attrs) {
    if (name !== 'role') html += ` ${name}="${escape(`${attrs[name]}`)}"`
  }
  return `${html}><header>${header}</header>${body}${footer ? `<footer>${footer}</footer>` : ''}</section>`
}

function tree (node, extra, attrs) {
  let body = ''
  for (let index = 0; index < node.children.length; index++) {
    const child = node.children[index]
    body += tree(child, 'child', { id: child.id, 'data-at': index + 1 })
  }
  return panel(extra, attrs, `<h3>${escape(node.name)}</h3>`, body, escape(node.note), 'quiet')
}

export default function page ({ root }) {
  return tree(root, '', { id: 'top' })
}
