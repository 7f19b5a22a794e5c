// What most built-in tags compile with.
import type { Attributes } from '../../html/attributes.js'
import type { HelperNode } from '../parse/nodes.js'
import type { TagLocation } from '../parse/source.js'
import { withComplete } from '../render/late.js'
import type { Render } from '../render/render.js'
import type { Body } from '../render/slot.js'
import { attributeBag, literalBag, plainAttributes } from './attributes.js'
import { bodyFunction } from './bodies.js'
import type { TemplateCompiler } from './compiler.js'

/** Renders one use of a tag, given what its attributes say. */
export type RunTag<Options> = (render: Render, location: TagLocation, options: Options, body: Body) => string

/**
 * Emits a tag that is `run` with what `read` makes of its attributes. Literal attributes are read once, here,
 * so that the checker sees what is wrong with them.
 */
export function simpleTag<Options> (
  c: TemplateCompiler,
  node: HelperNode,
  read: (attrs: Attributes) => Options,
  run: RunTag<Options>
): void {
  const literal = literalBag(plainAttributes(node))
  const given = literal ? c.constant(c.attempt(node, () => read(literal))) : attributeBag(c, node)
  const body = bodyFunction(c, node, node.body)

  const start = c.constant(literal ? run : readingFirst(read, run))
  writeCall(c, node, location => `${start}(render, ${location}, ${given}, ${body})`)
}

/** Emits the call of a helper at `node`, so that it counts for the depth and shows in an error's chain. */
export function inCall (c: TemplateCompiler, node: HelperNode, emit: (location: string) => void): void {
  const location = c.location(node, node.name)
  c.line(`${c.at(node)};`)
  c.line(`render.enter(${location});`)
  emit(location)
  c.line('render.leave();')
}

/** The same for a helper whose text is what the code of `call` gives. */
export function writeCall (c: TemplateCompiler, node: HelperNode, call: (location: string) => string): void {
  inCall(c, node, location => c.write(call(location)))
}

function readingFirst<Options> (read: (attrs: Attributes) => Options, run: RunTag<Options>): RunTag<Attributes> {
  return (render, location, given, body) => {
    return withComplete(render, location, [given], attrs => run(render, location, read(attrs), body))
  }
}
