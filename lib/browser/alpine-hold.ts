// Keeps Alpine from new markup until the scripts that came with it have run.
import { shared } from './keys.js'

interface Alpine {
  deferMutations? (): void
  flushAndStopDeferringMutations? (): void
}

const scope = self as { Alpine?: Alpine }
/** `alpine.ts` reads this too. */
const holders = shared('holders', () => new Set<object>())
let flush: (() => void) | undefined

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
  if (holders.delete(holder)) flushIfFree()
}

function flushIfFree (): void {
  if (!holders.size) flush?.()
}
