// Applies a filter, and sees that it harms no marker.
import { fault } from '../../support/errors.js'
import { didYouMean } from '../../support/suggest.js'
import type { Environment, Filter } from '../parse/nunjucks.js'
import type { Context } from './context.js'
import { AsyncHole, type Marker } from './holes.js'
import { completed } from './late.js'
import { describeMarker, type Markers } from './markers.js'
import type { Render } from './render.js'
import { callback, type Steps } from './steps.js'
import { isText, withSafetyOf } from './text.js'

export function mayHaveMarker ({ markers }: Render, input: unknown): boolean {
  return markers !== undefined && isText(input) && markers.isIn(input.toString())
}

/** The `output` of a filter whose input has markers. */
export function withMarkersKept (
  render: Render,
  context: Context,
  name: string,
  args: unknown[],
  output: unknown
): unknown {
  const run = filterNamed(context.env, name)
  const [input, ...rest] = args
  const hole = markersKept(render.markers!, name, input, output).find(marker => marker instanceof AsyncHole)
  if (hole === undefined) return output

  // The filter has not seen the async parts, so it runs again when they are there.
  function * again (): Steps {
    return String(run.call(context, yield * completed(render, input), ...rest))
  }
  return withSafetyOf(output, render.textOrHole(hole.location, again()))
}

export function * asyncFilter (render: Render, context: Context, name: string, args: unknown[]): Steps<unknown> {
  const run = filterNamed(context.env, name)
  const input = yield * completed(render, args[0])
  const output = yield * callback(done => run.call(context, input, ...args.slice(1), done))

  if (render.markers !== undefined) markersKept(render.markers, name, input, output)
  return output
}

export function unknownFilter (env: Environment, name: string): never {
  const fix = didYouMean(name, Object.keys(env.filters), 'Add it in `options.onConfigure`.')
  throw fault('FST_TH_UNKNOWN_FILTER', `There is no filter \`${name}\`.`, fix)
}

function filterNamed (env: Environment, name: string): Filter {
  return env.filters[name] ?? unknownFilter(env, name)
}

/** The markers that went into a filter. It fails unless each came out of it. */
function markersKept (markers: Markers, name: string, input: unknown, output: unknown): Marker[] {
  const given = isText(input) ? markers.in(input.toString()) : []
  if (given.length === 0) return given

  const givesText = typeof output === 'string' || output instanceof String
  const kept = new Set(givesText ? markers.in(output.toString()) : [])
  const lost = given.find(marker => !kept.has(marker))
  if (lost === undefined) return given

  const problem = `The filter \`${name}\` was given text in which ${describeMarker(lost)} is still to be filled in.`
  throw fault('FST_TH_DAMAGED_PLACEHOLDER', problem, 'Apply the filter inside that part, or to text without it.')
}
