// Calls functions, macros and slots, and the bodies of users' own Nunjucks extensions.
import { Json } from '../../html/json.js'
import { fault } from '../../support/errors.js'
import { adviceToRegister, PLUGIN_OF_FUNCTION } from '../../support/plugin-names.js'
import { stock, type Callback } from '../parse/nunjucks.js'
import type { TagLocation } from '../parse/source.js'
import { fork, type Context } from './context.js'
import type { Variables } from './frame.js'
import { isAnyLate, withComplete } from './late.js'
import { measure } from './measure.js'
import { nameKey } from './names.js'
import { print } from './print.js'
import { activeRender, type Render, type Surroundings } from './render.js'
import { EMPTY_SLOT, Slot, Slots } from './slot.js'

const { SafeString } = stock.runtime

export interface MacroSignature {
  readonly location: TagLocation
  readonly positional: readonly string[]
  /** The parameters that have a default. */
  readonly optional: readonly string[]
  /** It looks at its arguments, so it runs only once the text in them is complete. */
  readonly waitsForText: boolean
  readonly givesJson: boolean
}

type MacroBody = (render: Render, context: Context, values: unknown[], named: Variables) => string

type Macro = ((...values: unknown[]) => object) & { [kMacro]?: (render: Render, values: unknown[]) => string }

/** Under this key a macro has the short way to its text. */
const kMacro = Symbol('macro')

/** The named arguments of a call that has none. */
export const NO_NAMED: Variables = Object.freeze({})

/** `name` is how the template spells the target. */
export function call (target: unknown, name: string, self: unknown, args: unknown[]): unknown {
  if (typeof target === 'function') return target.apply(self, args)
  if (target instanceof Slot) return Slot.renderAnew(target, args)

  const problem = `Unable to call \`${name}\`, which is ${target ? 'not a function' : 'undefined or falsey'}.`
  const plugin = PLUGIN_OF_FUNCTION.get(name)
  if (plugin !== undefined && target === undefined) throw fault('FST_TH_RENDER', problem, adviceToRegister(plugin))

  throw fault('FST_TH_RENDER', problem, 'Check its spelling, and that it is imported or passed to the template.')
}

/** A call whose result is printed with autoescape. */
export function printCall (render: Render, target: unknown, name: string, self: unknown, args: unknown[]): string {
  const start = typeof target === 'function' ? (target as Macro)[kMacro] : undefined
  return start === undefined ? print(call(target, name, self, args)) : start(render, args)
}

/** A call whose result is only tested or measured. */
export function measuredCall (render: Render, target: unknown, name: string, self: unknown, args: unknown[]): unknown {
  const givesMarkup = typeof target === 'function' ? kMacro in target : target instanceof Slot
  if (!givesMarkup) return call(target, name, self, args)

  return measure(render, target, args, () => call(target, name, self, args), String)
}

/** A function of the engine, unless the template has a function of that name itself. */
export function callBuiltIn (render: Render, own: unknown, name: string, context: Context, args: unknown[]): unknown {
  if (typeof own === 'function') return own.apply(context, args)
  return render.engine.functions.get(name)!.call(render, args)
}

/** `slots[name]`, where `slots` may just as well be the user's own data. */
export function slotIn (slots: unknown, name: unknown): unknown {
  if (slots instanceof Slots) return slots[nameKey(String(name))] ?? EMPTY_SLOT
  return stock.runtime.memberLookup(slots, name)
}

/** Makes a macro, which takes each argument by position or by name. `home` is the render that defines it. */
export function macro (home: Render, context: Context, signature: MacroSignature, body: MacroBody): unknown {
  function run (render: Render, seen: Context, values: unknown[]): string {
    const named = takeNamed(signature, values)
    return body(render, seen, values, named)
  }

  function start (render: Render, values: unknown[]): string {
    render.measurements?.noteCall(self, values)

    const mustWait = signature.waitsForText && isAnyLate(render, values)
    return mustWait ? runLater(render, values) : run(render, context, values)
  }

  function runLater (render: Render, values: unknown[]): string {
    const seen = fork(context)
    return withComplete(render, signature.location, values, (...complete) => run(render, seen, complete))
  }

  function self (...values: unknown[]): object {
    const render = activeRender()
    const text = render === undefined ? outside(home, other => start(other, values)) : start(render, values)
    return signature.givesJson ? new Json(text) : new SafeString(text)
  }

  self[kMacro] = start
  return self
}

/**
 * Runs the body of a user's extension. If the extension calls it from a timer or a promise of its own,
 * a throw would reach nobody and end the process, so the error goes to the callback or to the render.
 */
export function guarded (render: Render, place: Surroundings, done: Callback | undefined, body: () => string): string {
  if (activeRender() === render) return render.within(place, body)

  try {
    return render.within(place, body)
  } catch (error) {
    render.fail(error, place)
    done?.(error)
    return ''
  }
}

/** Sorts the arguments of a call: afterwards `values` has the positional ones, and the result has the others. */
function takeNamed ({ positional, optional }: MacroSignature, values: unknown[]): Variables {
  const last = values[values.length - 1]
  const hasNamed = typeof last === 'object' && last !== null && Object.hasOwn(last, '__keywords')
  if (!hasNamed && (values.length <= positional.length || optional.length === 0)) return NO_NAMED

  const named = hasNamed ? values.pop() as Variables : {}
  for (let index = values.length; index < positional.length; index++) {
    const name = positional[index]!
    values.push(named[name])
    delete named[name]
  }

  const count = Math.min(values.length - positional.length, optional.length)
  for (let index = 0; index < count; index++) named[optional[index]!] = values[positional.length + index]

  return named
}

/** Runs a macro that a timer, or code that kept it, calls when no template is running. */
function outside (home: Render, work: (render: Render) => string): string {
  return home.open ? home.within(home.here(), () => work(home)) : home.engine.renderNow(work)
}
