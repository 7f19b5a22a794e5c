// Keeps Alpine from new markup until the scripts that came with it have run.
import { on } from './listen.js'

interface Alpine {
  deferMutations? (): void
  flushAndStopDeferringMutations? (): void
  initTree (root: Element): void
}

const scope = self as { Alpine?: Alpine }
/** `_x_ignore` is what Alpine makes of `x-ignore`. */
const root: Element & { _x_ignore?: unknown } = document.documentElement
const holders = new Set<object>()
let flush: (() => void) | undefined

// The markup may be there before Alpine starts: the page is still loading, or Alpine is in the same fragment.
on('alpine:init', () => {
  root._x_ignore ||= holders.size && scope.Alpine
})

export function holdAlpine (holder: object): void {
  const alpine = scope.Alpine
  holders.add(holder)
  if (!alpine?.deferMutations) return

  alpine.deferMutations()
  flush ??= alpine.flushAndStopDeferringMutations
  // htmx's extension for Alpine calls this as soon as it has swapped.
  alpine.flushAndStopDeferringMutations = flushIfFree
}

export function freeAlpine (holder: object): void {
  holders.delete(holder)
  flushIfFree()
}

function flushIfFree (): void {
  if (holders.size) return
  flush?.()

  if (!root._x_ignore) return
  root._x_ignore = 0
  scope.Alpine!.initTree(root)
}
