// `<push>`, `<stack>` and `<if-stack>`.
import type { Attributes } from '../../html/attributes.js'
import { readFlag, readName, refuseOthers } from '../../html/read.js'
import type { Tag } from '../../template/compile/registry.js'
import { simpleTag } from '../../template/compile/tags.js'
import type { Call, TagLocation } from '../../template/parse/source.js'
import { FinalHole, type Marker } from '../../template/render/holes.js'
import type { Render } from '../../template/render/render.js'
import { Pending, type Reader } from '../../template/render/rendered.js'
import { NO_BODY, type Body } from '../../template/render/slot.js'
import type { PushOptions } from './declaration.js'
import { StackMarker } from './markers.js'
import { readPushOptions } from './options.js'
import { stacksOf, type Undecided } from './stacks.js'

export interface StackOptions {
  readonly name: string
  readonly required: boolean
  /** For `th-stack`. */
  readonly isLive?: boolean
}

export const pushTag: Tag = {
  description: 'Adds its body to a stack, from any template.',
  attributes: {
    to: 'The name of the stack.',
    priority: 'A higher number comes first.',
    once: 'Keeps one push of the same text, or of this key.'
  },
  firstArgument: 'to',
  flags: ['once'],
  compile: (c, node) => simpleTag(c, node, readPush, runPush)
}

export const stackTag: Tag = {
  description: 'Prints what was pushed to a stack, or its own body when nothing was.',
  attributes: {
    name: 'The name of the stack.',
    required: 'Makes it an error when nothing was pushed.'
  },
  firstArgument: 'name',
  flags: ['required'],
  compile: (c, node) => simpleTag(c, node, readStack, runStack)
}

export const ifStackTag: Tag = {
  description: 'Prints its body only when something was pushed to a stack.',
  attributes: { name: 'The name of the stack.' },
  firstArgument: 'name',
  compile: (c, node) => simpleTag(c, node, readIfStack, runIfStack)
}

export function readStackName (attrs: Attributes, attribute: string): string {
  return readName(attrs, attribute, 'Give the name of a stack.')
}

function readPush (attrs: Attributes): PushOptions {
  refuseOthers('push', attrs, ['to', 'priority', 'once'])
  return readPushOptions(readStackName(attrs, 'to'), attrs)
}

function runPush (render: Render, location: TagLocation, options: PushOptions, body: Body): string {
  stacksOf(render).push(options, location, body)
  return ''
}

function readStack (attrs: Attributes): StackOptions {
  refuseOthers('stack', attrs, ['name', 'required'])
  return { name: readStackName(attrs, 'name'), required: readFlag(attrs, 'required') }
}

export function runStack (render: Render, location: TagLocation, options: StackOptions, body: Body): string {
  const { name, required, isLive } = options
  const { cached } = render.state
  if (cached !== undefined) return cached.postpone({ kind: 'stack', name, location, values: options, body })

  if (body === NO_BODY) return render.mark(new StackMarker(location, render.chain, name, required, [], isLive))

  const fallback = stacksOf(render).ifEmpty(name, body)
  return render.mark(new StackWithFallback(location, render.chain, options, fallback))
}

function readIfStack (attrs: Attributes): string {
  refuseOthers('if-stack', attrs, ['name'])
  return readStackName(attrs, 'name')
}

export function runIfStack (render: Render, location: TagLocation, name: string, body: Body): string {
  const { cached } = render.state
  if (cached !== undefined) return cached.postpone({ kind: 'if-stack', name, location, values: null, body })

  const undecided = stacksOf(render).ifFilled(name, body)
  return render.mark(new FinalHole(location, render.chain, () => undecided.text))
}

class StackWithFallback extends Pending implements Marker {
  constructor (
    readonly location: TagLocation,
    readonly chain: Call | undefined,
    private readonly options: StackOptions,
    private readonly fallback: Undecided
  ) {
    super()
  }

  resolve (reader: Reader): StackMarker {
    const { name, required, isLive } = this.options
    return new StackMarker(this.location, this.chain, name, required, reader.pieces(this.fallback.text), isLive)
  }
}
