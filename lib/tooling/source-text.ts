// Reads what a template's author wrote for people: its comments, and its text without the indent.
import { escapeForPattern } from '../support/patterns.js'
import type { Delimiters } from './check/delimiters.js'

const FILE_NAME = /^[\w./-]+\.\w+$/

/** The comment that a text starts with. One that only names its file says nothing, and is passed over. */
export function leadingComment (text: string, delimiters: Delimiters): string {
  const start = escapeForPattern(delimiters.COMMENT_START)
  const end = escapeForPattern(delimiters.COMMENT_END)
  const match = new RegExp(`^\\s*${start}-?([^]*?)-?${end}`).exec(text)
  if (match === null) return ''

  const comment = dedent(match[1] ?? '')
  return FILE_NAME.test(comment) ? leadingComment(text.slice(match[0].length), delimiters) : comment
}

/** The comment that a text ends with. */
export function trailingComment (text: string, delimiters: Delimiters): string {
  if (!text.trimEnd().endsWith(delimiters.COMMENT_END)) return ''
  return leadingComment(text.slice(text.lastIndexOf(delimiters.COMMENT_START)), delimiters)
}

/** Without the blank lines around it, and the indent that its lines share. */
export function dedent (text: string): string {
  // The first line may stand right after a tag, so its indent does not count.
  const [first = '', ...lines] = text.trimEnd().split(/\r?\n/)
  const indents = lines.filter(line => line.trim() !== '').map(line => line.search(/\S/))
  const shared = indents.reduce((least, indent) => Math.min(least, indent), Infinity)

  const dedented = [first.trimStart(), ...lines.map(line => line.slice(shared))]
  return dedented.join('\n').replace(/^\n+/, '')
}
