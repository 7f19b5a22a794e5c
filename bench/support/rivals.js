// Makes a function of a page for Eta and for @kitajs/html. They are called directly, which spares them @fastify/view.
import { createRequire } from 'node:module'
import { transformSync } from 'esbuild'
import { Eta } from 'eta'

export function etaPage (templates) {
  const eta = new Eta({ cache: true, autoTrim: false })
  for (const [name, source] of Object.entries(templates)) eta.loadTemplate(name, source)
  return data => eta.render('@page', data)
}

/** `source` is JSX that exports `Page`. */
export function kitaPage (source) {
  const { code } = transformSync(source, { loader: 'jsx', jsx: 'automatic', jsxImportSource: '@kitajs/html', format: 'cjs' })
  const module = { exports: {} }
  new Function('module', 'require', code)(module, createRequire(import.meta.url))
  return module.exports.Page
}

const SPECIAL = /["&'<>]/
const ENTITIES = { 34: '&quot;', 38: '&amp;', 39: '&#39;', 60: '&lt;', 62: '&gt;' }

/** The escape of the hand-written pages. */
export function escape (text) {
  if (!SPECIAL.test(text)) return text
  let result = ''
  let start = 0
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index)
    if (code > 62 || ENTITIES[code] === undefined) continue
    result += text.slice(start, index) + ENTITIES[code]
    start = index + 1
  }
  return result + text.slice(start)
}
