// The `uid`s of one render, such as `uk3v7qaxm-1`.
import { randomTexts } from '../../support/random.js'

const randomId = randomTexts(Buffer.from('abcdefghijklmnopqrstuvwxyz234567'), 8)

/** Matches what `numberText` gives, and no digit that follows it. */
const NUMBER = Array.from({ length: 9 }, (_, zeros) => `0{${zeros}}[1-9]\\d{${zeros}}`).join('|')

/** The `uid` of a template that may never read it. It takes a number only if it does. */
export class LazyId {
  #id: string | undefined

  constructor (private readonly render: { uid (): string }) {}

  get id (): string {
    this.#id ??= this.render.uid()
    return this.#id
  }
}

/** A fragment knows nothing of the page that it will be put into, so only chance keeps their ids apart. */
export function newIdPrefix (): string {
  return `u${randomId()}`
}

export function idOf (prefix: string, number: number): string {
  return `${prefix}-${numberText(number)}`
}

/** Whether a `uid` is one of ours, and no variable of the app that has that name. */
export function isId (value: unknown): value is string {
  return typeof value === 'string' && /^u[a-z2-7]{8}(?:x\d+)*-\d+$/.test(value)
}

/** Gives a function that moves the ids in a text to another prefix, numbered in the order in which it meets them. */
export function idRenamer (from: string, to: string): (text: string) => string {
  const pattern = new RegExp(`${from}(?:-(${NUMBER}))?`, 'gi')
  const numbers = new Map<string, number>()

  function rename (found: string, number: string | undefined): string {
    const prefix = found.startsWith('U') ? to.toUpperCase() : to
    if (number === undefined) return prefix

    if (!numbers.has(number)) numbers.set(number, numbers.size + 1)
    return idOf(prefix, numbers.get(number)!)
  }

  return text => text.replace(pattern, rename)
}

/** 1 to 9, then 010 to 099, then 00100. None starts another, so `{{ uid }}{{ loop.index }}` is unique too. */
function numberText (number: number): string {
  const digits = String(number)
  return number < 10 ? digits : '0'.repeat(digits.length - 1) + digits
}
