// `<push>`, `<stack>`, `<if-stack>` and `th-stack`.
import { Attributes } from '../../html/attributes.js'
import { isVoid, printElement } from '../../html/element.js'
import { readFlag, readName, refuseOthers } from '../../html/read.js'
import { fault } from '../../support/errors.js'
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

interface StackOptions {
  readonly name: string
  readonly required: boolean
  readonly isLive?: boolean
}

interface StackElement {
  readonly name: string
  readonly attrs: Attributes
}

const NAME_FIX = 'Give the name of a stack.'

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

export const stackAttribute: Tag = {
  description: 'Prints a stack as the content of the element. With the loader, the pushes of fragments are added to it.',
  compile: (c, node) => simpleTag(c, node, attrs => readStackElement(node.name, attrs), runStackElement)
}

function readPush (attrs: Attributes): PushOptions {
  refuseOthers('push', attrs, ['to', 'priority', 'once'])
  return readPushOptions(readName(attrs, 'to', NAME_FIX), attrs)
}

function runPush (render: Render, location: TagLocation, options: PushOptions, body: Body): string {
  stacksOf(render).push(options, location, body)
  return ''
}

function readStack (attrs: Attributes): StackOptions {
  refuseOthers('stack', attrs, ['name', 'required'])
  return { name: readName(attrs, 'name', NAME_FIX), required: readFlag(attrs, 'required') }
}

function runStack (render: Render, location: TagLocation, options: StackOptions, body: Body): string {
  const { name, required, isLive } = options
  if (body === NO_BODY) return render.mark(new StackMarker(location, render.chain, name, required, [], isLive))

  const fallback = stacksOf(render).ifEmpty(name, body)
  return render.mark(new StackWithFallback(location, render.chain, options, fallback))
}

function readStackElement (element: string, given: Attributes): StackElement {
  const name = readName(given, 'th-stack', NAME_FIX)
  const attrs = given.without('th-stack')
  if (isVoid(element)) {
    throw fault('FST_TH_SYNTAX', `<${element}> has no content to print a stack in.`, 'Put `th-stack` on a <div>.')
  }

  const other = Attributes.list(attrs).find(({ key }) => key.startsWith('th-'))
  if (other === undefined) return { name, attrs: attrs.merge({ 'data-th-stack': name }) }

  const problem = `\`th-stack\` prints the whole element, so the helper for \`${other.key}\` cannot run.`
  throw fault('FST_TH_HELPER_CONFLICT', problem, 'Give each an element of its own.')
}

function runStackElement (render: Render, location: TagLocation, { name, attrs }: StackElement, body: Body): string {
  const content = runStack(render, location, { name, required: false, isLive: true }, body)
  return printElement(location.tag, attrs, content)
}

function readIfStack (attrs: Attributes): string {
  refuseOthers('if-stack', attrs, ['name'])
  return readName(attrs, 'name', NAME_FIX)
}

function runIfStack (render: Render, location: TagLocation, name: string, body: Body): string {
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
