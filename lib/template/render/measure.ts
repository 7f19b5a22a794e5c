// Markup that is rendered only to be measured, as in `{% if caller() | trim | length %}`.
//
// It is not printed, so what it declared is dropped. Blank markup is the exception: a test would keep a block that
// only declares a script from ever being printed. That counts, unless the same call is made again.
import { getOrMake } from '../../support/maps.js'
import type { Render } from './render.js'
import { isWhiteSpace } from './text.js'

interface Measurement {
  readonly args: readonly unknown[]
  text: string
  isRepeated: boolean
}

/** The measured calls of one render, by what was called. */
export class Measurements {
  readonly #byCallee = new Map<unknown, Measurement[]>()

  add (callee: unknown, measurement: Measurement): void {
    getOrMake(this.#byCallee, callee, () => []).push(measurement)
  }

  /** Told of each call of a macro, a slot or `super()`. */
  noteCall (callee: unknown, args: readonly unknown[]): void {
    const open = this.#byCallee.get(callee)
    if (open === undefined) return

    const index = open.findLastIndex(earlier => areSame(earlier.args, args, ARGUMENT_DEPTH))
    if (index !== -1) open.splice(index, 1)[0]!.isRepeated = true
  }
}

/** Far enough for the keyword arguments of a call, and a list or dict that is written out among them. */
const ARGUMENT_DEPTH = 3

/** Makes a call whose markup will not be printed. `textOf` reads that markup from the result. */
export function measure<T> (
  render: Render,
  callee: unknown,
  args: readonly unknown[],
  call: () => T,
  textOf: (result: T) => string
): T {
  const measurement: Measurement = { args: [...args], text: '', isRepeated: false }
  const place = render.fork(() => !measurement.isRepeated && isBlank(render, measurement.text))

  const result = render.within(place, call)
  measurement.text = textOf(result)

  // Markup that shows is dropped whatever follows.
  if (isBlank(render, measurement.text)) {
    render.measurements ??= new Measurements()
    render.measurements.add(callee, measurement)
  }
  return result
}

/** Whether `text` is white space, with its holes as far as they are filled. */
export function isBlank ({ markers }: Render, text: string): boolean {
  return markers === undefined ? isWhiteSpace(text) : markers.isBlankSoFar(text)
}

function areSame (a: unknown, b: unknown, depth: number): boolean {
  if (Object.is(a, b)) return true
  if (depth === 0 || !isObject(a) || !isObject(b)) return false

  const keys = Object.keys(a)
  return keys.length === Object.keys(b).length && keys.every(key => areSame(a[key], b[key], depth - 1))
}

function isObject (value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null
}
