// A component with `cache: false`. Inside a `<cache>` it does not run, but is stored with its props.
import { fault } from '../support/errors.js'
import type { StyleScope } from '../template/compile/style-scope.js'
import { withComplete } from '../template/render/late.js'
import { Slot, type Body } from '../template/render/slot.js'
import type { Run } from './compile.js'

export function perRequest (run: Run, name: string, callerScope: StyleScope | undefined): Run {
  return (render, attrs, slot, slots, ...props) => {
    const { cached } = render.state
    if (cached === undefined) return run(render, attrs, slot, slots, ...props)

    const { location } = render.chain!
    const scope = callerScope?.names
    const body = bodyOf(slot, location.tag)
    const named = Object.entries(slots).map(([key, each]) => [key, bodyOf(each, location.tag)] as const)

    return withComplete(render, location, [attrs, ...props], (...values) => {
      return cached.postpone({ kind: 'component', name, location, values, scope, body, slots: named })
    })
  }
}

function bodyOf (slot: Slot | undefined, tag: string): Body {
  if (slot === undefined || !Slot.isScoped(slot)) return () => slot?.toString() ?? ''

  const problem = `<${tag}> renders for each request, so inside <cache> its slots cannot take \`let\`.`
  throw fault('FST_TH_CACHE_INPUT', problem, 'Move that markup into the component.')
}
