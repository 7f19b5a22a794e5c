// Compiles `<defer>`.
import type { FastifyBaseLogger } from 'fastify'
import { DEFAULT, fillName, fillsOf, parametersOf } from '../components/fill-tag.js'
import { compileFills } from '../components/fills.js'
import type { Attributes } from '../html/attributes.js'
import { refuseOthers, wrongValue } from '../html/read.js'
import { fault } from '../support/errors.js'
import { didYouMean } from '../support/suggest.js'
import { millisecondsOf } from '../support/time.js'
import { attributeBag, literalBag } from '../template/compile/attributes.js'
import type { TemplateCompiler } from '../template/compile/compiler.js'
import type { Tag } from '../template/compile/registry.js'
import { writeCall } from '../template/compile/tags.js'
import type { HelperNode } from '../template/parse/nodes.js'
import type { TagLocation } from '../template/parse/source.js'
import { withComplete } from '../template/render/late.js'
import type { Render } from '../template/render/render.js'
import type { Slot, Slots } from '../template/render/slot.js'
import { Deferred } from './deferred.js'
import { noteParts } from './history.js'
import { partsOf } from './parts.js'

type Run = (render: Render, location: TagLocation, given: Attributes, body: Slot, slots: Slots) => string

const SLOTS = ['fallback', 'error']
/** A timer that is longer fires at once. */
const MAX_TIMEOUT = 2 ** 31 - 1

/** `log` is for renders that have no request. */
export function deferTag (log: FastifyBaseLogger, production: boolean): Tag {
  function run (render: Render, location: TagLocation, given: Attributes, body: Slot, slots: Slots): string {
    for (const name in slots) refuseSlot(name)

    return withComplete(render, location, [given], attrs => {
      const parts = partsOf(render, log)
      if (!production && parts.all.length === 0) noteParts(parts)

      const content = { body, fallback: slots.fallback, error: slots.error }
      return new Deferred(parts, location, content).start(readTimeout(attrs))
    })
  }

  return deferTagWith(run)
}

/** A check that does not know the app compiles the tag too, and never runs it. */
export function deferTagWith (run: Run): Tag {
  return {
    description: 'Lets the page be sent before its body is ready. It has the slots `fallback` and `error`.',
    attributes: { timeout: 'After so long it shows its `error`: seconds, or "250ms", "5s".' },
    slots: SLOTS,

    compile (c, node) {
      checkWritten(c, node)
      const attrs = c.hold(attributeBag(c, node))
      const fills = compileFills(c, node)
      writeCall(c, node, location => `${c.constant(run)}(render, ${location}, ${attrs}, ${fills})`)
    }
  }
}

/** What is written out is read now too, for the checker. */
function checkWritten (c: TemplateCompiler, node: HelperNode): void {
  for (const each of node.attributes.children.filter(child => child.typename === 'Attribute')) {
    const literal = literalBag([each])
    if (literal !== undefined) c.attempt(each, () => readTimeout(literal))
  }

  for (const fill of fillsOf(node.body)) {
    c.attempt(fill, () => {
      refuseSlot(fillName(fill) ?? DEFAULT)
      if (parametersOf(fill).length === 0) return
      throw fault('FST_TH_ATTRIBUTE', '<defer> gives its slots no arguments.', 'Remove `let`.')
    })
  }
}

function refuseSlot (name: string): void {
  if (name === DEFAULT || SLOTS.includes(name)) return

  const fix = didYouMean(name, SLOTS, `Fill one of its slots: ${SLOTS.join(', ')}.`)
  throw fault('FST_TH_UNKNOWN_SLOT', `<defer> has no slot "${name}".`, fix)
}

/** In milliseconds. */
function readTimeout (attrs: Attributes): number | undefined {
  refuseOthers('defer', attrs, ['timeout'])
  const value = attrs.get('timeout')
  if (value === undefined || value === null) return undefined

  const milliseconds = millisecondsOf(value)
  if (milliseconds !== undefined && milliseconds > 0) return Math.min(milliseconds, MAX_TIMEOUT)
  throw wrongValue('timeout', value, 'Give seconds, or a time such as "250ms" or "5s".')
}
