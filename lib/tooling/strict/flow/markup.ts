// Looks at the plain HTML around a node, which the tree has only as text.
import type { Position } from '../../../template/parse/nodes.js'
import type { TemplateFile } from '../../check/file.js'
import { HTML_ELEMENTS } from '../rules/html.js'
import type { Visit } from './visit.js'

const EXPRESSION = /\{\{[^]*?\}\}|\{%[^]*?%\}|\{#[^]*?#\}/g
const START_TAG = /<([a-z][\w:.-]*)(?:"[^"]*"|'[^']*'|[^<>"'])*>?/gi
/** No start tag is looked for further away than this. */
const REACH = 2000

/** The start tag that a node stands in. */
export function startTagAround ({ source }: TemplateFile, at: Position): { element: string, text: string } | undefined {
  const offset = source.offsetOf(at)
  const start = Math.max(0, offset - REACH)
  const near = source.text.slice(start, offset + REACH).replace(EXPRESSION, text => ' '.repeat(text.length))

  for (const { 0: text, 1: element = '', index } of near.matchAll(START_TAG)) {
    const isAround = start + index < offset && offset < start + index + text.length
    if (isAround) return { element: element.toLowerCase(), text }
  }
  return undefined
}

/** Without the app its helpers look like plain elements, but their attributes take values of any type. */
export function mayBeInHelper ({ flow, file }: Visit, at: Position): boolean {
  const tag = flow.project.knowsApp ? undefined : startTagAround(file, at)
  return tag !== undefined && (!HTML_ELEMENTS.has(tag.element) || /\sth-/i.test(tag.text))
}
