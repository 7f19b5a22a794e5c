// Rewrites a schema's pattern for the `pattern` attribute, which browsers anchor and read with the `v` flag.
import { compiles } from './schema.js'
import type { Pattern } from './shared/field.js'

const CLASS_OR_ESCAPE = /\\[^]|\[(\^?)((?:\\[^]|[^\]\\])*)\]/gu
const ATOM = String.raw`\\[pPu]\{[^}]*\}|\\u[dD][89abAB]..\\u[dD][c-fC-F]..|\\u.{4}|\\x..|\\c.|\\[^]|[^]`
const ATOM_OR_RANGE = new RegExp(`(${ATOM})(?:-(${ATOM}))?`, 'gu')
/** Under `v` these are syntax in a class, alone or when doubled. */
const RESERVED = /^[()[{}/|\-&!#$%*+,.:;<=>?@^`~]$/

const printed = new WeakMap<Pattern, string | undefined>()

/** Gives nothing for a pattern that has no form with the same meaning. */
export function browserPattern (pattern: Pattern): string | undefined {
  if (!printed.has(pattern)) printed.set(pattern, rewrite(pattern))
  return printed.get(pattern)
}

function rewrite ({ source, flags }: Pattern): string | undefined {
  // Without `u`, a dot or a negated class takes half of an emoji.
  const same = flags === 'u' || flags === 'v' || (flags === '' && compiles(source, 'u') && !/\\[pPuSWD]|\[\^|[^ -~]/.test(source) && !outline(source).includes('.'))
  if (!same) return undefined
  const escape = (atom: string): string => RESERVED.test(atom) ? `\\${atom}` : atom
  const body = flags === 'v'
    ? source
    : source.replace(CLASS_OR_ESCAPE, (whole, not: string | undefined, inside: string) => not === undefined
        ? whole
        : `[${not}${inside.replace(ATOM_OR_RANGE, (_, from: string, to?: string) => to === undefined ? escape(from) : `${escape(from)}-${escape(to)}`)}]`)
  const result = isAnchored(source) ? body : `[\\s\\S]*(?:${body})[\\s\\S]*`
  return compiles(result, 'v') ? result : undefined
}

/** The pattern with each class and escape as one letter. */
function outline (source: string): string {
  return source.replace(CLASS_OR_ESCAPE, 'x')
}

function isAnchored (source: string): boolean {
  let top = outline(source)
  while (/\([^()]*\)/.test(top)) top = top.replace(/\([^()]*\)/g, 'x')
  return top.startsWith('^') && top.endsWith('$') && !top.includes('|')
}
