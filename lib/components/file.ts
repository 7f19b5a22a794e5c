// Reads a component's file: its props, and the tree of what it prints.
import { fault } from '../support/errors.js'
import { Analysis } from '../template/compile/analysis.js'
import type { Engine } from '../template/engine.js'
import type { Node, NodeList } from '../template/parse/nodes.js'
import type { Source } from '../template/parse/source.js'
import { findNode, textOf } from '../template/parse/tree.js'
import { typeImportOf } from '../template/parse/type-import.js'
import { isPropsNode, RESERVED, type PropsNode } from './props-tag.js'
import { ANY, type Prop } from './props.js'

export interface ComponentFile {
  readonly source: Source
  readonly tree: NodeList
  /** Whether it has `{% props %}`. Without, its props are the names that it reads, and stay in `attrs` too. */
  readonly declared: boolean
  readonly props: readonly Prop[]
}

export function readComponent (engine: Engine, path: string): ComponentFile {
  const source = engine.loader.read(path)
  const tree = engine.parse(source)
  const header = takeProps(tree, source)

  // The line break that ends the file is no part of the component.
  const last = textOf(tree.children.at(-1))
  if (last !== undefined && source.text.endsWith('\n')) last.value = last.value.replace(/\r?\n$/, '')
  engine.transform(tree, source)

  if (header === undefined) {
    return { source, tree, declared: false, props: namesAsProps(new Analysis(tree, source, engine)) }
  }

  if (new Analysis(header, source, engine).isAsync(header)) {
    const fix = 'Use the filter in the body of the component.'
    throw source.errorAt(header, fault('FST_TH_NOT_SYNCHRONOUS', 'A default of a prop uses an async filter.', fix))
  }
  return { source, tree, declared: true, props: header.props }
}

function namesAsProps (analysis: Analysis): Prop[] {
  const names = [...analysis.names].filter(name => !RESERVED.includes(name))
  return names.map(name => ({ name, type: ANY, required: false }))
}

/** Takes `{% props %}` out of the tree, with its line and the white space above it. */
function takeProps (tree: NodeList, source: Source): PropsNode | undefined {
  const { children } = tree
  const header = children.find(isPropsNode)

  const stray = findNode(tree, node => isPropsNode(node) && node !== header)
  if (stray !== undefined) {
    const problem = '{% props %} stands here a second time, or inside another tag.'
    throw source.errorAt(stray, fault('FST_TH_SYNTAX', problem, 'Write it once, at the top of the file.'))
  }
  if (header === undefined) return undefined

  const index = children.indexOf(header)
  const before = textOf(children[index - 1])
  const after = textOf(children[index + 1])
  if (before !== undefined) before.value = before.value.replace(/(?<=\n)[ \t]+$/, '')
  // Under `trimBlocks` the line break is gone already, and the text starts on the next line.
  if (after?.lineno === header.endLine) after.value = after.value.replace(/^[ \t]*\r?\n/, '')

  const isFirst = children.slice(0, index).every(printsNothing)
  if (isFirst) children.splice(0, index + 1)
  else children.splice(index, 1)
  return header
}

function printsNothing (node: Node): boolean {
  return typeImportOf(node) !== undefined || textOf(node)?.value.trim() === ''
}
