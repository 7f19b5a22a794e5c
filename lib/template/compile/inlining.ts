// Decides which includes and partials are compiled into the template that names them.
//
// Such a template costs no call, and reads its caller's variables where they are, so neither needs a frame.
// It must be small, have a fixed name, and give the same bytes as it would on its own. Any other is found at run time.
import type { NodeList } from '../parse/nodes.js'
import type { Source } from '../parse/source.js'
import type { Analysis } from './analysis.js'

export interface ParsedTemplate {
  readonly source: Source
  readonly tree: NodeList
}

export interface Inlined extends ParsedTemplate {
  readonly analysis: Analysis
  /** The length of its text, and of all that is inlined in it. */
  readonly size: number
}

/** For a larger one the call hardly counts, and V8 does not optimise a function that is very long. */
export const MAX_INLINED_SIZE = 4000
export const MAX_INLINED_TOTAL = 24_000

/** Null for one that cannot be inlined anywhere. */
const known = new WeakMap<ParsedTemplate, Inlined | null>()

export function asInlined (template: ParsedTemplate, analyse: () => Analysis): Inlined | undefined {
  if (!known.has(template)) {
    // A template that leads back to itself finds this, and so needs a frame.
    known.set(template, null)

    const analysis = analyse()
    const { source, tree } = template
    const size = source.text.length + analysis.inlinedSize
    const isPlain = !analysis.needsFrame(tree) && !analysis.isAsync(tree)

    if (isPlain && size <= MAX_INLINED_SIZE) known.set(template, { source, tree, analysis, size })
  }
  return known.get(template) ?? undefined
}
