// Runs a tag that a cached part has left for each request.
import type { Views } from '../../app/views.js'
import { scopeOf } from '../../assets/declare/scoped/scope.js'
import { runIfStack, runStack, type StackOptions } from '../../assets/declare/stack-tags.js'
import { helperFor } from '../../helpers/helper.js'
import type { Attributes } from '../../html/attributes.js'
import { fault } from '../../support/errors.js'
import { locate } from '../../template/parse/source.js'
import type { PerRequestCall } from '../../template/render/cached.js'
import type { Provided } from '../../template/render/provided.js'
import type { Render } from '../../template/render/render.js'
import { Slot, Slots } from '../../template/render/slot.js'

export function runPerRequest (render: Render, views: Views, call: PerRequestCall): string {
  try {
    render.enter(call.location)
    const text = run(render, views, call)
    render.leave()
    return text
  } catch (error) {
    throw locate(error, call.location, render.chain)
  }
}

/** Stands for a provided value that could not be stored. */
export function unstorable (key: string, outer: Provided | undefined): Provided {
  return {
    key,
    outer,
    asked: undefined,
    get value (): never {
      const problem = `\`${key}\` is provided inside <cache>, and is no plain data.`
      throw fault('FST_TH_CACHE_INPUT', problem, 'Provide it outside the <cache>, for what runs for each request.')
    }
  }
}

function run (render: Render, views: Views, call: PerRequestCall): string {
  const { kind, name, location, values, body } = call
  const scope = call.scope && scopeOf(call.scope)

  switch (kind) {
    case 'helper': return helperFor(views, location.tag, name).run(render, location, values as Attributes, body, scope)
    case 'stack': return runStack(render, location, values as StackOptions, body)
    case 'if-stack': return runIfStack(render, location, name, body)
    case 'component': {
      const [attrs, ...props] = values as [Attributes, ...unknown[]]
      const component = views.components.get(name).within(scope)
      return component.run(render, attrs, new Slot(body), slotsOf(call), ...props)
    }
  }
}

function slotsOf (call: PerRequestCall): Slots {
  const slots = new Slots()
  for (const [name, body] of call.slots ?? []) slots[name] = new Slot(body)
  return slots
}
