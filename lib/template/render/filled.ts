// Lets a tag wait for the async parts in its attributes, which a macro or a `set` block can put there.
import { Attributes } from '../../html/attributes.js'
import type { TagLocation } from '../parse/source.js'
import { withSafetyOf } from './filters.js'
import type { Render } from './render.js'

/** Gives `run` these values, with the text in them complete. If that takes waiting, the result is a hole. */
export function withFilled (render: Render, location: TagLocation, values: unknown[], run: (values: unknown[]) => string): string {
  const { markers } = render
  if (markers === undefined || !values.some(value => markers.isIn(value))) return run(values)
  const filled = values.map(async value => [markers.isIn(value) ? withSafetyOf(value, await markers.filled(String(value))) : value])
  // Each is in a list of its own, so that a promise among the values stays one.
  return render.hole(location, render.fork(), Promise.all(filled), lists => run(lists.map(([value]) => value)))
}

export function withFilledBag (render: Render, location: TagLocation, attrs: Attributes, run: (attrs: Attributes) => string): string {
  const list = Attributes.list(attrs)
  if (render.markers === undefined || !list.some(({ value }) => render.markers!.isIn(value))) return run(attrs)
  return withFilled(render, location, list.map(({ value }) => value), values => run(new Attributes(list.map((item, index) => ({ ...item, value: values[index] })))))
}
