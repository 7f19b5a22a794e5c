// Finds JavaScript's operators in a tag, and says how Nunjucks spells each.
import { fault, type TagHelpersError } from '../../support/errors.js'
import type { Lexer, Token } from './nunjucks.js'

const FIXES = {
  '&&': 'Write `and`.',
  '||': 'Write `or`.',
  '!': 'Write `not`.',
  '? :': 'Write `a if test else b`.',
  '??': 'Write `a or b`, or `a | default(b)`, which replaces only undefined.',
  '?.': 'Write a plain `.`: a look-up on null or undefined gives undefined.'
}

export type Operator = keyof typeof FIXES

export interface FoundOperator {
  readonly operator: Operator
  readonly lineno: number
  readonly colno: number
}

const STARTS_OPERAND = new Set(['symbol', 'string', 'int', 'float', 'boolean', 'none', 'left-paren', 'left-bracket'])

export function notNunjucks (operator: Operator, cause?: unknown): TagHelpersError {
  return fault('FST_TH_SYNTAX', `Nunjucks has no \`${operator}\`.`, FIXES[operator], cause)
}

/** The first of them in the tag whose opening delimiter the lexer is at. */
export function findOperator (lexer: Lexer): FoundOperator | undefined {
  const tokens = tokensOfTag(lexer)

  for (const [index, { type, value, lineno, colno }] of tokens.entries()) {
    const operator = operatorAt(tokens, index)
    if (operator === undefined) continue

    // To the lexer, `&` and `?` are letters.
    const inName = type === 'symbol' ? value.search(operator === '&&' ? /&&/ : /\?/) : 0
    return { operator, lineno, colno: colno + inName }
  }
  return undefined
}

function operatorAt (tokens: Token[], index: number): Operator | undefined {
  const { type, value } = tokens[index]!
  const next = tokens[index + 1]

  if (type === 'pipe' && next?.type === 'pipe') return '||'
  if (type === 'operator' && value === '!' && STARTS_OPERAND.has(next?.type ?? '')) return '!'
  if (type !== 'symbol') return undefined

  if (value.includes('&&')) return '&&'
  if (value.includes('??')) return '??'
  if (value === '?' && next?.value === '.') return '?.'
  return isConditional(tokens, index) ? '? :' : undefined
}

function isConditional (tokens: Token[], index: number): boolean {
  const { value } = tokens[index]!
  if (!value.includes('?')) return false

  // `user?.name`, and the `note?: string` and `note?,` of props, are something else.
  const [next, ...later] = tokens.slice(index + 1)
  if (value.endsWith('?') && ['.', ':', ','].includes(next?.value ?? '')) return false
  return [next, ...later].some(token => token?.type === 'colon')
}

function tokensOfTag (lexer: Lexer): Token[] {
  const tokens: Token[] = []
  lexer.nextToken()

  while (lexer.in_code) {
    const token = lexer.nextToken()
    if (token === null) break
    if (token.type !== 'whitespace') tokens.push(token)
  }
  return tokens
}
