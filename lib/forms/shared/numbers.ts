// Reads numbers as people write them.
import type { Conventions } from './field.js'
import { Problem } from './messages.js'

/** The zeros of Arabic, Persian, Devanagari and full-width digits. */
const ZEROS = [0x660, 0x6f0, 0x966, 0xff10]
const SIGNS: Record<string, string> = { '−': '-', '–': '-', '－': '-', '＋': '+', '．': '.', '，': ',', '／': '/', '：': ':', '٫': '.', '٬': ' ', '’': '\'' }

/** Puts ASCII in place of what other keyboards, and text copied from documents, have for digits and signs. */
export function toAscii (text: string): string {
  return text.replace(/[^ -~]/g, char => {
    const code = char.charCodeAt(0)
    const zero = ZEROS.find(first => code >= first && code <= first + 9)
    if (zero !== undefined) return String(code - zero)
    return /\s/.test(char) ? ' ' : /\p{Cf}/u.test(char) ? '' : SIGNS[char] ?? char
  }).trim()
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

export function parseNumber (typed: string, whole: boolean, conventions: Pick<Conventions, 'decimal' | 'group'>): number | Problem {
  const wrong = new Problem(whole ? 'integer' : 'number')
  const [, sign, digits, exponent = ''] = (typed.length <= LONGEST && SHAPE.exec(toAscii(typed))) || []
  if (digits === undefined) return wrong
  const mark = TWO_WAYS.exec(digits)?.[1]
  let plain: string | undefined
  if (mark === undefined) {
    plain = withoutGroups(digits)
  } else if (mark === conventions.group) {
    plain = digits.replace(mark, '')
  } else if (mark === conventions.decimal || (mark === '.' && conventions.decimal === undefined && !(whole && digits.endsWith('000')))) {
    plain = digits.replace(mark, '.')
  } else {
    return new Problem('ambiguousNumber', { first: Number(sign + digits.replace(mark, '')), second: Number(sign + digits.replace(mark, '.')) })
  }
  if (plain === undefined) return wrong
  const value = Number(sign + plain + exponent)
  // Past 2^53 digits would be lost, unless the writer has shown with an exponent that they do not matter.
  if (!Number.isFinite(value) || (Math.abs(value) > Number.MAX_SAFE_INTEGER && (whole || exponent === ''))) return new Problem('tooLarge')
  return whole && !Number.isInteger(value) ? wrong : value || 0
}

function withoutGroups (digits: string): string | undefined {
  if (/^\d+$/.test(digits) || GROUPED.test(digits)) return digits.replace(/\D/g, '')
  const [, start, mark, fraction] = /^(.*)([.,])(\d*)$/.exec(digits) ?? []
  if (start === undefined || start.includes(mark!) || start + fraction === '') return undefined
  return /^\d*$/.test(start) || GROUPED.test(start) ? `${start.replace(/\D/g, '')}.${fraction}` : undefined
}

/** Exact for the decimals as they are written, where 19.99 / 0.01 in binary is not whole. */
export function isMultiple (value: number, step: number): boolean {
  if (!Number.isFinite(value)) return false
  const [a, b] = [decimalOf(value), decimalOf(step)]
  const least = Math.min(a.power, b.power)
  return (a.digits * 10n ** BigInt(a.power - least)) % (b.digits * 10n ** BigInt(b.power - least)) === 0n
}

function decimalOf (value: number): { digits: bigint, power: number } {
  const [mantissa, power] = value.toExponential().split('e') as [string, string]
  return { digits: BigInt(mantissa.replace('.', '')), power: Number(power) - (mantissa.split('.')[1]?.length ?? 0) }
}
