// Tells helper tags from what only looks like one: a comparison in code, an address, an element of XML.
import { tagsIn } from '../../html/tags.js'
import type { KnownTags } from './known-tags.js'
import type { Node, TagSyntax } from './nodes.js'
import type { Source } from './source.js'
import { findNode } from './tree.js'

const CODE_FILE = /\.(?:[cm]?js|json|css)(?:\.\w+)?$/i
const XML_FILE = /\.(?:xml|xslt?|rss|atom)(?:\.\w+)?$/i
/** These may stand in HTML, with or without their namespace. */
const IN_HTML = new Set(['html', 'svg', 'math'])

/** The only signs that the name of a tag has are `-`, `_`, `.` and `:`. */
const SIGN = /[!-,;-@[-^`{-~]/
/** What follows `a<b` in code, and never follows the name of a tag. */
const OPERATOR = /\s*(?:&&|\|\||[;),]|[?*+%:-]\s|[!=]==?|\/\s*\d)/y

/** Whether this is a script, a sheet or JSON, by the name of its file. */
export function isCode ({ name }: Source): boolean {
  return CODE_FILE.test(name)
}

/** Whether a template is XML: by its name, its declaration, or a namespace on its first element. */
export function isXml (source: Source, root: Node): boolean {
  if (XML_FILE.test(source.name)) return true
  if (!/<\?xml|xmlns/.test(source.text)) return false

  const first = findNode(root, node => node.typename === 'TemplateData' && node.value.includes('<'))
  if (first?.typename !== 'TemplateData') return false
  if (/^\s*<\?xml\s/.test(first.value)) return true

  const [tag] = tagsIn(first.value)
  if (tag === undefined || IN_HTML.has(tag.name)) return false
  return tag.attributes.some(({ name }) => name === 'xmlns')
}

/** The helper that an element of this name is. A component that does not exist counts only if it could be a slip. */
export function elementNamed (tags: KnownTags, name: string, source: Source): TagSyntax | undefined {
  const tag = tags.element(name)
  if (tag?.exists === undefined) return tag

  const isDoubtful = SIGN.test(name) || isCode(source)
  return isDoubtful && !tag.exists(name) ? undefined : tag
}

/** Whether code goes on at this offset, so that the `<name` before it was a comparison. */
export function isOperatorAt (text: string, offset: number): boolean {
  OPERATOR.lastIndex = offset
  return OPERATOR.test(text)
}
