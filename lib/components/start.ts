// What a compiled component calls as it starts.
import { renderContext, type RenderContext } from '../helpers/context.js'
import { Attributes } from '../html/attributes.js'
import { isRecord, show } from '../support/checks.js'
import { fault } from '../support/errors.js'
import { isThenable } from '../support/promises.js'
import { locate } from '../template/parse/source.js'
import type { Context } from '../template/render/context.js'
import { Frame, type Variables } from '../template/render/frame.js'
import { withComplete } from '../template/render/late.js'
import { assignAttributes } from '../template/render/names.js'
import type { Render, Surroundings } from '../template/render/render.js'
import type { Slot, Slots } from '../template/render/slot.js'
import { renderTemplate, type Template } from '../template/render/template.js'

type Loaded = Record<string, unknown> | undefined | void

/** The server's side of a component. */
export interface ComponentLogic<Props = Record<string, unknown>> {
  /** What it returns joins the component's variables. */
  load? (props: Props, context: RenderContext): Loaded | Promise<Loaded>
  /** With false it renders for each request, also inside a `<cache>`, and may read the request there. */
  cache?: boolean
}

const NOTHING: Variables = {}

/** Runs a component once the text in its attributes and props is complete. */
export function afterAttributes (
  run: (render: Render, attrs: Attributes, slot: Slot, slots: Slots, ...values: unknown[]) => string,
  render: Render,
  attrs: Attributes,
  slot: Slot,
  slots: Slots,
  ...values: unknown[]
): string {
  return withComplete(render, render.chain!.location, [attrs, ...values], (complete, ...props) => {
    return run(render, complete, slot, slots, ...props)
  })
}

/** With no `{% props %}`: each attribute, also under the spelling in which the template reads it. */
export function variablesOf (attrs: Attributes, read: Variables): Variables {
  const given = Attributes.list(attrs).filter(({ value }) => value !== undefined)
  const variables = assignAttributes({}, given)

  for (const name in read) {
    if (read[name] !== undefined) variables[name] = read[name]
  }
  return variables
}

/** The variables that `load` gives, as a plain object. If it is async, a promise for `afterLoad`. */
export function startLoad (
  render: Render,
  place: Surroundings,
  logic: ComponentLogic,
  props: Variables
): Variables | Promise<unknown> {
  const { chain } = place
  try {
    const result = logic.load?.(props, renderContext(render, place, chain!.location))
    return isThenable(result) ? Promise.resolve(result) : variablesIn(result)
  } catch (error) {
    // What goes wrong in `load` is reported where the component is used.
    throw locate(error, chain!.location, chain)
  }
}

/** Leaves a hole for the rest of a component. */
export function afterLoad (
  render: Render,
  place: Surroundings,
  promise: Promise<unknown>,
  rest: (loaded: Variables) => string
): string {
  place.part = place.part.fork()
  return render.hole(place.chain!.location, place, promise, result => rest(variablesIn(result)))
}

/** Gives the function that runs the body of a component as a template. `assigned` are the names that it sets. */
export function templateRunner (template: Template, assigned: string[]): (render: Render, context: Context) => string {
  return (render, context) => {
    // They are in its top frame from the start, so that a `set` in a loop changes them as it does among locals.
    const frame = new Frame()
    render.isPeeking = true
    for (const name of assigned) frame.variables[name] = context.lookup(name)
    render.isPeeking = false

    return render.textOrHole(render.chain!.location, renderTemplate(render, template, context, frame))
  }
}

function variablesIn (result: unknown): Variables {
  if (result === undefined || result === null) return NOTHING
  if (result.constructor === Object) return result as Variables
  if (isRecord(result)) return { ...result }

  throw fault('FST_TH_ARGUMENT', `\`load\` gave ${show(result)}.`, 'Return an object of variables, such as `{ rows }`.')
}
