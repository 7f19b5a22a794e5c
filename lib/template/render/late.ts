// Late text: text that a `set` block, a macro or a slot gave while async parts in it were still to come.
//
// It can be printed and passed on as it is. What looks at it, such as a test, a filter or a component, waits first.
import { Attributes } from '../../html/attributes.js'
import { Html, isSafe } from '../../html/markup.js'
import { locate, type TagLocation } from '../parse/source.js'
import { fork, type Context } from './context.js'
import type { Frame } from './frame.js'
import type { Waits } from './holes.js'
import type { Render } from './render.js'
import { decided, Slot } from './slot.js'
import { stepsOf, type Steps } from './steps.js'
import type { TemplateCode } from './template.js'
import { withSafetyOf } from './text.js'

type Container = Record<string, unknown>

/** Whether a value is late text, or a bag, list or dict with some in it. */
export function isLate (render: Render, value: unknown): boolean {
  return render.hasHoles && holdsHole(render, value)
}

export function isAnyLate (render: Render, values: unknown[]): boolean {
  return render.hasHoles && values.some(value => holdsHole(render, value))
}

/** The same value with all its text complete. Slots, lists and dicts are filled in place. */
export function * completed<T> (render: Render, value: T): Steps<T> {
  let current = value
  for (;;) {
    const waits: Waits = []
    current = fillIn(render, current, waits, new Set()) as T
    if (waits.length === 0) return current

    yield Promise.all(waits)
  }
}

/** Gives `run` these values with their text complete. If that takes waiting, the result is a hole. */
export function withComplete<Values extends unknown[]> (
  render: Render,
  location: TagLocation,
  values: [...Values],
  run: (...values: Values) => string
): string {
  if (!isAnyLate(render, values)) return run(...values)
  return render.textOrHole(location, runCompleted(render, location, values, run))
}

/** Called with each list or dict that is written out with text which may be late. */
export function noteContainer<T extends object> (render: Render, container: T): T {
  // Data is searched for late text only from here on, since that can take long.
  const hasLateText = render.hasHoles && Object.values(container).some(value => holdsHole(render, value))
  if (hasLateText) render.completeObjects = new WeakSet()
  return container
}

/** A value that is only measured. A slot gives its text without being printed, and a stack counts as content. */
export function toMeasure ({ markers }: Render, value: unknown): unknown {
  const slotText = value instanceof Slot ? Slot.peek(value) : undefined
  if (slotText !== undefined) return new Html(markers?.toMeasure(slotText) ?? slotText)
  if (markers === undefined) return value

  const text = textOf(value)
  if (text === undefined) return value

  const measured = markers.toMeasure(text)
  return measured === text ? value : withSafetyOf(value, measured)
}

/** A statement that starts by looking at a value, and takes that value. */
type Statement = (value: unknown, context: Context) => string

/** Runs a statement that tests a slot. If that takes waiting, only the statement waits, and what follows goes on. */
export function afterTest (render: Render, context: Context, at: TagLocation, value: unknown, run: Statement): string {
  if (!Slot.isUndecided(render, value)) return run(value, context)
  return render.textOrHole(at, runAfter(decided(render, value), fork(context), run))
}

/** The same for a statement that needs the whole of a text. */
export function afterText (render: Render, context: Context, at: TagLocation, value: unknown, run: Statement): string {
  Slot.isUndecided(render, value)
  if (!isLate(render, value)) return run(value, context)
  return render.textOrHole(at, runAfter(completed(render, value), fork(context), run))
}

/** Makes a template or a block wait for the variables that it looks at, where another template has set late text. */
export function afterVariables (names: readonly string[], code: TemplateCode): TemplateCode {
  function * later (render: Render, context: Context, frame: Frame): Steps {
    for (const name of names) {
      const inFrame = frame.lookup(name)
      if (isLate(render, inFrame)) {
        const complete = yield * completed(render, inFrame)
        // The frames around this one may have been replaced meanwhile.
        frame.resolve(name)!.variables[name] = complete
      }

      const value = context.lookup(name)
      if (isLate(render, value)) context.setVariable(name, yield * completed(render, value))
    }
    return yield * stepsOf(code(render, context, frame))
  }

  return (render, context, frame) => render.hasHoles ? later(render, context, frame) : code(render, context, frame)
}

function * runAfter (steps: Steps<unknown>, context: Context, run: Statement): Steps {
  return run(yield * steps, context)
}

function * runCompleted<Values extends unknown[]> (
  render: Render,
  location: TagLocation,
  values: Values,
  run: (...values: Values) => string
): Steps {
  const { chain } = render
  try {
    for (const [index, value] of values.entries()) values[index] = yield * completed(render, value)
    return run(...values)
  } catch (error) {
    throw locate(error, location, chain)
  }
}

function holdsHole (render: Render, value: unknown): boolean {
  const text = textOf(value)
  if (text !== undefined) return render.markers!.hasAsyncHole(text)
  if (value instanceof Attributes) return Attributes.list(value).some(({ value }) => holdsHole(render, value))

  const { completeObjects } = render
  if (completeObjects === undefined || !isContainer(value) || completeObjects.has(value)) return false

  // It is added first, since data may lead back to itself.
  completeObjects.add(value)
  const isFound = Object.values(value).some(inner => holdsHole(render, inner))
  if (isFound) completeObjects.delete(value)
  return isFound
}

function fillIn (render: Render, value: unknown, waits: Waits, seen: Set<unknown>): unknown {
  if (!isLate(render, value)) return value

  if (value instanceof Slot) {
    Slot.fillIn(render, value, waits)
  } else if (value instanceof Attributes) {
    const list = Attributes.list(value).map(item => ({ ...item, value: fillIn(render, item.value, waits, seen) }))
    return new Attributes(list)
  } else if (!isContainer(value)) {
    return withSafetyOf(value, render.markers!.fillIn(String(value), waits))
  } else if (!seen.has(value)) {
    seen.add(value)
    for (const [key, inner] of Object.entries(value)) {
      const filled = fillIn(render, inner, waits, seen)
      if (!Object.is(filled, inner)) value[key] = filled
    }
  }
  return value
}

/** Undefined for what is no text, and for a slot that has not rendered. */
function textOf (value: unknown): string | undefined {
  if (typeof value === 'string') return value
  if (!isSafe(value) || value instanceof Attributes) return undefined
  return value instanceof Slot ? Slot.peek(value) : value.toString()
}

function isContainer (value: unknown): value is Container {
  if (typeof value !== 'object' || value === null) return false
  return Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype
}
