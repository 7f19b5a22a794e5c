// Reads the type of a prop, and sorts its members into those that a render can check and those that it cannot.
import { fault } from '../support/errors.js'
import { didYouMean } from '../support/suggest.js'
import type { StatementParser } from '../template/parse/known-tags.js'
import type { Source } from '../template/parse/source.js'
import { readTypeText } from '../template/parse/type-text.js'
import { isTypeName, TYPE_NAMES, type Literal, type Prop, type TypeName } from './props.js'

const WORDS = new Map<string, Literal>([['true', true], ['false', false], ['null', null], ['none', null]])
const ESCAPES: Record<string, string | undefined> = { n: '\n', t: '\t', r: '\r' }
const TYPESCRIPT_WORDS = ['unknown', 'never', 'void', 'bigint', 'symbol']

const NUMBER = /^-?\s*\d+(?:\.\d*)?$/
const STRING = /^(?:"(?:[^"\\]|\\[^])*"|'(?:[^'\\]|\\[^])*')$/

/** For a parser that has just taken the colon. */
export function readPropType (parser: StatementParser, source: Source): Pick<Prop, 'type' | 'written'> {
  const { tokens } = parser
  const { start, end, members } = readTypeText(source, tokens.index, tokens.tags.BLOCK_END)
  tokens.forwardN(end - tokens.index)

  const names: TypeName[] = []
  const literals: Literal[] = []
  const others: string[] = []

  for (const member of members) {
    const text = source.text.slice(member.start, member.end)
    const literal = literalOf(text)

    if (literal !== undefined) literals.push(literal)
    else if (isTypeName(text)) names.push(text)
    // It is absence, which every type allows.
    else if (text === 'undefined' && members.length > 1) continue
    else if (mayBeType(text, parser.importedTypes)) others.push(text)
    else throw source.errorAt(source.positionOf(member.start), notAType(text))
  }

  return { type: { names, literals, others }, written: { text: source.text.slice(start, end), start } }
}

function literalOf (text: string): Literal | undefined {
  if (NUMBER.test(text)) return Number(text.replace(/\s/g, ''))
  if (!STRING.test(text)) return WORDS.get(text)
  return text.slice(1, -1).replace(/\\([^])/g, (_escape, letter: string) => ESCAPES[letter] ?? letter)
}

/** `Date` may be a global type, but `strng` and `int` are slips. */
function mayBeType (text: string, imported: ReadonlySet<string>): boolean {
  const isLowerCaseWord = /^[a-z]\w*$/.test(text)
  return !isLowerCaseWord || text === 'undefined' || TYPESCRIPT_WORDS.includes(text) || imported.has(text)
}

function notAType (name: string): Error {
  const otherwise = `Import it with {% import type %}, or use a literal, or one of: ${TYPE_NAMES.join(', ')}.`
  const problem = `{% props %} does not parse. \`${name}\` is not a type.`
  return fault('FST_TH_SYNTAX', problem, didYouMean(name, TYPE_NAMES, otherwise))
}
