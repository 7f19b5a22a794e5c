// The page with 60 assets by string concatenation.
import { escape } from '../../support/escape.js'
import { layout, scripts, styles } from './page.js'

export default function page ({ widgets }) {
  let body = ''
  for (const [id, w] of widgets.entries()) {
    body += `<section class="w${id}"><h2>${escape(w.title)}</h2><p>${escape(w.text)}</p><ul>`
    for (const row of w.rows) body += `<li>${escape(row)}</li>`
    body += '</ul></section>'
  }
  return layout(styles, body, scripts)
}
