// What compiled templates call. Each export is in scope, under its name, in generated code.
//
// Some calls end with an argument that the function does not take. That one records the position in
// the template, and stands last so that it is evaluated just before the call.
import { escapeQuotes, escapeText } from '../../html/escape.js'
import { Json } from '../../html/json.js'
import { isSafe } from '../../html/markup.js'
import { fault } from '../../support/errors.js'
import { didYouMean } from '../../support/suggest.js'
import { stock, type Callback, type Environment, type Filter } from '../parse/nunjucks.js'
import { isText, withSafetyOf } from './filters.js'
import type { Context, Variables } from './frame.js'
import { nameKey } from './names.js'
import { activeRender, callback, type Output, type Render, type Steps } from './render.js'
import { Slot, Slots, EMPTY_SLOT } from './slot.js'

export { Attributes, AttributeList } from '../../html/attributes.js'
export { append } from '../../html/html.js'
export { Html } from '../../html/markup.js'
export { alias, assign, fork, Frame, lookup, reassign, snapshot, topLevel } from './frame.js'
export { callback } from './render.js'
export { afterTest, decided, EMPTY_SLOT, Slot, Slots } from './slot.js'
export { locate } from '../parse/source.js'
export { block, extend, imported, importFrom, include, layout, superBlock } from './template.js'

export const { runtime } = stock
export const { SafeString } = runtime

/** `{{ value }}` with autoescape. */
export function print (value: unknown): string {
  if (typeof value === 'string') return escapeText(value)
  if (typeof value === 'number') return `${value}`
  if (value instanceof Slot) return value.toString()
  if (value === undefined || value === null) return ''
  return isSafe(value) ? value.toString() : escapeText(value.toString())
}

/** `{{ value }}` without autoescape. */
export function printRaw (value: unknown): string {
  return value === undefined || value === null ? '' : '' + (value as string)
}

/** `{{ value }}` in the value of a plain element's attribute. */
export function printInAttribute (value: unknown, autoescape: boolean): string {
  if (typeof value === 'string') return autoescape ? escapeText(value) : value
  if (typeof value === 'number') return `${value}`
  if (value instanceof Json) return escapeQuotes(value.toString())
  return autoescape ? print(value) : printRaw(value)
}

export function defined (value: unknown): unknown {
  if (value !== undefined && value !== null) return value
  throw fault('FST_TH_RENDER', 'This prints null or undefined, and `throwOnUndefined` is on.', 'Give it a value, or add `| default("")`.')
}

export function call (target: unknown, name: string, self: unknown, args: unknown[]): unknown {
  if (typeof target === 'function') return target.apply(self, args)
  if (target instanceof Slot) return Slot.render(target, args)
  throw fault('FST_TH_RENDER', `Unable to call \`${name}\`, which is ${target ? 'not a function' : 'undefined or falsey'}.`,
    'Check its spelling, and that it is imported or passed to the template.')
}

/** A function of the engine, unless the template has a function of that name itself. */
export function callBuiltIn (render: Render, own: unknown, name: string, context: Context, args: unknown[]): unknown {
  return typeof own === 'function' ? own.apply(context, args) : render.engine.functions.get(name)!.call(render, args)
}

/** `slots.name`, where `slots` may just as well be the user's own data. */
export function slotIn (slots: unknown, name: unknown): unknown {
  return slots instanceof Slots ? slots[nameKey(String(name))] ?? EMPTY_SLOT : runtime.memberLookup(slots, name)
}

function filterNamed (env: Environment, name: string): Filter {
  return env.filters[name] ?? unknownFilter(env, name)
}

export function unknownFilter (env: Environment, name: string): never {
  throw fault('FST_TH_UNKNOWN_FILTER', `There is no filter \`${name}\`.`, didYouMean(name, Object.keys(env.filters), 'Add it in `options.onConfigure`.'))
}

export function filter (render: Render, context: Context, name: string, args: unknown[]): unknown {
  const run = filterNamed(context.env, name)
  const output = run.apply(context, args)
  const [input] = args
  const waitsFor = isText(input) ? render.markers?.checkFilter(name, input.toString(), output) : undefined
  if (waitsFor === undefined) return output
  // The filter has not seen the async parts, so it runs again when they are there.
  const filled = Promise.resolve(render.markers!.filled(String(input)))
  const marker = render.hole(waitsFor.location, render.fork(), filled, text => String(run.apply(context, args.with(0, withSafetyOf(input, text)))))
  return withSafetyOf(output, marker)
}

export function * asyncFilter (render: Render, context: Context, name: string, args: unknown[]): Steps<unknown> {
  let [input] = args
  if (render.markers !== undefined && isText(input)) {
    const filled = render.markers.filled(input.toString())
    if (filled !== input.toString()) input = withSafetyOf(input, typeof filled === 'string' ? filled : (yield filled) as string)
  }
  const output = yield * callback(done => filterNamed(context.env, name).call(context, input, ...args.slice(1), done))
  if (isText(input)) render.markers?.checkFilter(name, input.toString(), output)
  return output
}

/** The `loop` variable. */
export interface Loop {
  index: number
  index0: number
  revindex: number
  revindex0: number
  first: boolean
  last: boolean
  length: number
}

function newLoop (index0: number, length: number): Loop {
  const revindex = length - index0
  return { index: index0 + 1, index0, revindex, revindex0: revindex - 1, first: index0 === 0, last: revindex === 1, length }
}

/** Nunjucks changes one object at each turn. So do we, until something may still be reading an earlier turn. */
export function turn (render: Render, loop: Loop | undefined, index0: number, length: number): Loop {
  if (loop === undefined || render.deferring) return newLoop(index0, length)
  loop.index = index0 + 1
  loop.index0 = index0
  loop.revindex = length - index0
  loop.revindex0 = length - index0 - 1
  loop.first = index0 === 0
  loop.last = index0 === length - 1
  return loop
}

export function iterable (value: unknown): unknown {
  return Array.isArray(value) ? value : runtime.fromIterator(value)
}

/** The keys that `for … in` visits, inherited ones too. */
export function keysIn (value: object): string[] {
  const keys = []
  for (const key in value) keys.push(key)
  return keys
}

/** Starts one turn of `asyncAll`. */
export function begin (render: Render, output: Output): string | Promise<string> {
  let result = ''
  let finish = (text: string): void => { result = text }
  return render.drive(output, text => finish(text)) ? result : new Promise(resolve => { finish = resolve })
}

export function * together (turns: Array<string | Promise<string>>): Steps {
  const texts = turns.every(text => typeof text === 'string') ? turns : (yield Promise.all(turns)) as string[]
  return texts.join('')
}

type MacroBody = (render: Render, values: unknown[], named: Variables) => string

/** Makes a macro, which takes each argument by position or by name. */
export function macro (home: Render, positional: string[], optional: string[], body: MacroBody): (...args: unknown[]) => object {
  return (...values) => {
    const last = values.at(-1)
    const named = last && Object.hasOwn(last, '__keywords') ? values.pop() as Variables : {}
    for (let index = values.length; index < positional.length; index++) {
      values.push(named[positional[index]!])
      delete named[positional[index]!]
    }
    for (let index = positional.length; index < values.length && index < positional.length + optional.length; index++) {
      named[optional[index - positional.length]!] = values[index]
    }
    const render = activeRender()
    return new SafeString(render ? body(render, values, named) : outside(home, other => body(other, values, named)))
  }
}

/** Runs a macro that a timer, or code that kept it, calls when no template is running. */
function outside (home: Render, work: (render: Render) => string): string {
  return home.open ? home.within(home.here(), () => work(home)) : home.engine.renderNow(work)
}

/**
 * Runs the body of a user's extension. If the extension calls it from a timer or a promise of its own,
 * a throw would reach nobody and end the process, so the error goes to the callback or to the render.
 */
export function guarded (render: Render, done: Callback | undefined, body: () => string): string {
  if (activeRender() === render) return body()
  try {
    return body()
  } catch (error) {
    render.fail(error)
    done?.(error)
    return ''
  }
}
