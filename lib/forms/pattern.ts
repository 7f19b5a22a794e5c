// Rewrites a schema's pattern for the `pattern` attribute, which browsers anchor and read with the `v` flag.
import { compiles } from './schema/keywords.js'
import type { Pattern } from './shared/field.js'

const CLASS_OR_ESCAPE = /\\[^]|\[(\^?)((?:\\[^]|[^\]\\])*)\]/gu
const ATOM = String.raw`\\[pPu]\{[^}]*\}|\\u[dD][89abAB]..\\u[dD][c-fC-F]..|\\u.{4}|\\x..|\\c.|\\[^]|[^]`
const ATOM_OR_RANGE = new RegExp(`(${ATOM})(?:-(${ATOM}))?`, 'gu')
/** Under `v` these are syntax in a class, alone or when doubled. */
const RESERVED = /^[()[{}/|\-&!#$%*+,.:;<=>?@^`~]$/
const GROUP = /\([^()]*\)/g

const printed = new WeakMap<Pattern, string | undefined>()

/** Gives nothing for a pattern that has no form with the same meaning. */
export function browserPattern (pattern: Pattern): string | undefined {
  if (!printed.has(pattern)) printed.set(pattern, rewrite(pattern))
  return printed.get(pattern)
}

/** Whether no text that passes can have a character that takes two units of UTF-16, such as an emoji. */
export function excludesEmoji (pattern: Pattern | undefined): boolean {
  return pattern !== undefined && isAnchored(pattern.source) && !mayMatchEmoji(pattern.source)
}

function rewrite ({ source, flags }: Pattern): string | undefined {
  // Without `u`, a dot or a negated class takes half of an emoji.
  const isSameWithUnicode = flags === '' && compiles(source, 'u') && !mayMatchEmoji(source)
  if (flags !== 'u' && flags !== 'v' && !isSameWithUnicode) return undefined

  const body = flags === 'v' ? source : source.replace(CLASS_OR_ESCAPE, escapeClass)
  const result = isAnchored(source) ? body : `[\\s\\S]*(?:${body})[\\s\\S]*`
  return compiles(result, 'v') ? result : undefined
}

function mayMatchEmoji (source: string): boolean {
  return /\\[pPuSWD]|\[\^|[^ -~]/.test(source) || outline(source).includes('.')
}

function escapeClass (whole: string, negation: string | undefined, inside: string): string {
  if (negation === undefined) return whole

  const escaped = inside.replace(ATOM_OR_RANGE, (_, from: string, to?: string) => {
    return to === undefined ? escapeAtom(from) : `${escapeAtom(from)}-${escapeAtom(to)}`
  })
  return `[${negation}${escaped}]`
}

function escapeAtom (atom: string): string {
  return RESERVED.test(atom) ? `\\${atom}` : atom
}

/** The pattern with each class and escape as one letter. */
function outline (source: string): string {
  return source.replace(CLASS_OR_ESCAPE, 'x')
}

function isAnchored (source: string): boolean {
  let top = outline(source)
  while (top.search(GROUP) !== -1) top = top.replace(GROUP, 'x')

  return top.startsWith('^') && top.endsWith('$') && !top.includes('|')
}
