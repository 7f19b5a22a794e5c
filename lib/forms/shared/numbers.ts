// Reads numbers as people write them.
import type { Conventions } from './field.js'
import { Problem } from './messages.js'

const SIGNS: Record<string, string> = {
  '−': '-', '–': '-', '－': '-', '＋': '+',
  '．': '.', '，': ',', '／': '/', '：': ':', '٫': '.', '٬': ' ', '’': '\''
}
const DIGIT = /\p{Nd}/u

/** Puts ASCII in place of what other keyboards, and text copied from documents, have for digits and signs. */
export function toAscii (text: string): string {
  return text.replace(/[^ -~]/gu, asciiFor).trim()
}

function asciiFor (char: string): string {
  if (DIGIT.test(char)) return String(digitValue(char))
  if (/\p{Cf}/u.test(char)) return ''
  if (/\s/.test(char)) return ' '
  return SIGNS[char] ?? char
}

/** Unicode keeps the digits of each script in a run from 0 to 9. Some runs follow each other. */
function digitValue (digit: string): number {
  const code = digit.codePointAt(0) ?? 0
  let first = code
  while (DIGIT.test(String.fromCodePoint(first - 1))) first--

  return (code - first) % 10
}

const LONGEST = 400
const SHAPE = /^([+-]?) ?([\d.,' ]+)(e[+-]?\d+)?$/i
/** Groups of three, or India's groups of two before the last three. */
const GROUPED = /^[1-9]\d{0,2}([.,' ])(?:(?:\d{3}\1)*|(?:\d{2}\1)+)\d{3}$/
/** One mark with three digits after it: a thousand and something, or one and a bit. */
const TWO_WAYS = /^[1-9]\d{0,2}([.,])\d{3}$/

export function readsTwoWays (text: string): boolean {
  return TWO_WAYS.test(text.replace(/^[+-]/, ''))
}

type Marks = Pick<Conventions, 'decimal' | 'group'>

export function parseNumber (typed: string, whole: boolean, marks: Marks): number | Problem {
  const wrong = whole ? 'integer' : 'number'
  const match = typed.length > LONGEST ? null : SHAPE.exec(toAscii(typed))
  if (match === null) return new Problem(wrong)

  const [, sign = '', digits = '', exponent = ''] = match
  const plain = plainDigits(sign, digits, whole, marks)
  if (plain === undefined) return new Problem(wrong)
  if (plain instanceof Problem) return plain

  const value = Number(sign + plain + exponent)
  // Past 2^53 digits would be lost, unless the writer has shown with an exponent that they do not matter.
  const losesDigits = Math.abs(value) > Number.MAX_SAFE_INTEGER && (whole || exponent === '')
  if (!Number.isFinite(value) || losesDigits) return new Problem('tooLarge')
  if (whole && !Number.isInteger(value)) return new Problem(wrong)

  // There is no use for -0.
  return value || 0
}

/** The digits with no groups, and with a point for the decimal mark. */
function plainDigits (sign: string, digits: string, whole: boolean, marks: Marks): string | Problem | undefined {
  const mark = TWO_WAYS.exec(digits)?.[1]
  if (mark === undefined) return withoutGroups(digits)

  const asGroup = digits.replace(mark, '')
  const asDecimal = digits.replace(mark, '.')
  if (mark === marks.group) return asGroup
  if (mark === marks.decimal) return asDecimal

  const looksLikeThousands = whole && digits.endsWith('000')
  if (mark === '.' && marks.decimal === undefined && !looksLikeThousands) return asDecimal
  return new Problem('ambiguousNumber', { first: Number(sign + asGroup), second: Number(sign + asDecimal) })
}

function withoutGroups (digits: string): string | undefined {
  if (/^\d+$/.test(digits) || GROUPED.test(digits)) return digits.replace(/\D/g, '')

  const [, start, mark = '', fraction] = /^(.*)([.,])(\d*)$/.exec(digits) ?? []
  if (start === undefined || start.includes(mark) || start + fraction === '') return undefined

  const isWellFormed = /^\d*$/.test(start) || GROUPED.test(start)
  return isWellFormed ? `${start.replace(/\D/g, '')}.${fraction}` : undefined
}

/** Exact for the decimals as they are written, where 19.99 / 0.01 in binary is not whole. */
export function isMultiple (value: number, step: number): boolean {
  if (!Number.isFinite(value)) return false

  const a = decimalOf(value)
  const b = decimalOf(step)
  const least = Math.min(a.power, b.power)
  const scaled = ({ digits, power }: typeof a): bigint => digits * 10n ** BigInt(power - least)
  return scaled(a) % scaled(b) === 0n
}

function decimalOf (value: number): { digits: bigint, power: number } {
  const [mantissa = '', power] = value.toExponential().split('e')
  const [whole = '', fraction = ''] = mantissa.split('.')
  return { digits: BigInt(whole + fraction), power: Number(power) - fraction.length }
}
