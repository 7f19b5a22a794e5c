// Reads a component's file: its props, and the tree of what it prints.
import { fault } from '../support/errors.js'
import { Analysis } from '../template/compile/analysis.js'
import type { Engine } from '../template/engine.js'
import { isHelper, listNode, textOf, walk } from '../template/parse/nodes.js'
import type { Node, NodeList } from '../template/parse/nunjucks.js'
import type { Source } from '../template/parse/source.js'
import { propsTag, RESERVED, type PropsNode } from './props-tag.js'
import { ANY, type Prop } from './props.js'

export interface ComponentFile {
  readonly source: Source
  readonly tree: NodeList
  /** Whether it has `{% props %}`. Without, `props` are the names that it reads, and attributes stay in `attrs` too. */
  readonly declared: boolean
  readonly props: readonly Prop[]
  /** Its variables must be in a context, since other templates, macros or `load` share them. */
  readonly dynamic: boolean
}

export function readComponent (engine: Engine, path: string, hasLoad: boolean): ComponentFile {
  const source = engine.loader.read(path)
  const tree = engine.parse(source)
  const header = takeProps(tree, source)
  const last = textOf(tree.children.at(-1))
  if (last !== undefined && source.text.endsWith('\n')) last.value = last.value.replace(/\r?\n$/, '')
  engine.transform(tree, source)
  const all = listNode([tree, header?.attributes ?? listNode([])])
  const analysis = new Analysis(all, engine.env.asyncFilters)
  if (header !== undefined && analysis.isAsync(header.attributes)) {
    throw source.errorAt(header, fault('FST_TH_NOT_SYNCHRONOUS', 'A default of a prop uses an async filter.', 'Use the filter in the body of the component.'))
  }
  const dynamic = hasLoad || analysis.needsFrame(all)
  const read = [...analysis.names].filter(name => !RESERVED.includes(name) && name !== '__proto__')
  return { source, tree, dynamic, declared: header !== undefined, props: header?.props ?? read.map(name => ({ name, type: ANY, required: false })) }
}

/** Takes `{% props %}` out of the tree, with its line and the white space above it. */
function takeProps (tree: NodeList, source: Source): PropsNode | undefined {
  const { children } = tree
  const index = children.findIndex(isProps)
  const header = children[index] as PropsNode | undefined
  walk(tree, node => {
    if (!isProps(node) || node === header) return
    throw source.errorAt(node, fault('FST_TH_SYNTAX', '{% props %} stands here a second time, or inside another tag.', 'Write it once, at the top of the file.'))
  })
  if (header === undefined) return undefined
  const before = textOf(children[index - 1])
  const after = textOf(children[index + 1])
  if (before !== undefined) before.value = before.value.replace(/(?<=\n)[ \t]+$/, '')
  // Under `trimBlocks` the line break is gone already, and the text starts on the next line.
  if (after?.lineno === header.endLine) after.value = after.value.replace(/^[ \t]*\r?\n/, '')
  const onlySpace = children.slice(0, index).every(node => textOf(node)?.value.trim() === '')
  if (onlySpace) children.splice(0, index + 1)
  else children.splice(index, 1)
  return header
}

function isProps (node: Node): boolean {
  return isHelper(node) && node.tag === propsTag
}
