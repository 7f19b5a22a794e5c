// Emits the functions that a whole template becomes: its root, and one for each block.
import type { BlockNode, Node, NodeList, Position } from '../parse/nodes.js'
import { childrenOf, findNode, isName } from '../parse/tree.js'
import type { TemplateCode } from '../render/template.js'
import type { FunctionBody, TemplateCompiler } from './compiler.js'
import { quote, Scope } from './scope.js'

/** Nunjucks does not look for blocks in these, so a name may stand there a second time. */
const UNSEARCHED = new Set(['Set', 'Switch', 'CallExtension', 'CallExtensionAsync'])

interface FoundBlock {
  readonly node: BlockNode
  /** It stands in another block. */
  readonly isNested: boolean
  /** It stands where Nunjucks does not look. */
  readonly isHidden: boolean
}

/** A `{% block %}` at its place. */
export function block (c: TemplateCompiler, node: BlockNode): void {
  // Outside other blocks, a page's block waits for the layout to call it.
  if (c.superValue === undefined) c.line('if (parent === undefined && !context.headless)')
  c.write(c.wait(`block(render, context, frame, ${quote(node.name.value)}, ${c.at(node)})`))
}

/** Code that returns `{ root, blocks }`. */
export function wholeTemplate (c: TemplateCompiler, root: NodeList): string {
  const { engine } = c
  const toBlock = c.constant((code: TemplateCode) => engine.toRenderFunction(code))
  const entries: string[] = []
  let definitions = ''

  for (const [name, found] of blocksOf(c, root)) {
    const variable = c.variable()
    definitions += `const ${variable} = ${toBlock}(${blockFunction(c, found, variable)});\n`
    entries.push(`[${quote(name)}, ${variable}]`)
  }

  return `${definitions}return { root: ${rootFunction(c, root)}, blocks: [${entries.join(', ')}] };`
}

function rootFunction (c: TemplateCompiler, root: NodeList): string {
  const extension = findNode(root, node => node.typename === 'Extends')

  return templateFunction(c, c.functionBody(root, new Scope(), () => {
    c.line('let parent, calledFrame;')
    c.compile(root)
    if (extension === undefined) return

    const layout = c.wait(`layout(render, context, frame, parent, ${c.at(extension)})`)
    c.line(`if (parent !== undefined) return ${layout};`)
  }))
}

/** `self` is the variable that holds the block. */
function blockFunction (c: TemplateCompiler, found: FoundBlock, self: string): string {
  const { node } = found

  return templateFunction(c, c.functionBody(node, new Scope(), () => {
    c.line('let parent, calledFrame;')
    c.line('const around = frame;')
    c.line('frame = new Frame(frame, true);')
    c.with({ superValue: superFor(c, found, self) }, () => c.compile(node.body))
  }))
}

/**
 * Nunjucks renders `super()` once, at the start of the outermost block around it. In a block within a block it
 * prints nothing, and templates that exist rely on printing what they do. With helper tags, order and branches
 * matter, so there it renders where it stands.
 */
function superFor (c: TemplateCompiler, { node, isNested }: FoundBlock, self: string): TemplateCompiler['superValue'] {
  function above (at: Position, isMeasured: boolean): string {
    const args = `render, context, around, ${quote(node.name.value)}, ${self}`
    if (isMeasured) return `new SafeString(measuredSuper(${args}, ${c.location(at)}, ${c.at(at)}))`
    return `new SafeString(${c.wait(`superBlock(${args}, ${c.at(at)})`)})`
  }

  if (c.analysis.hasHelper) return above

  const first = findNode(node.body, inner => inner.typename === 'FunCall' && isName(inner.name, 'super'))
  const isCalled = first?.typename === 'FunCall' && !isNested
  const held = isCalled ? c.hold(above(first.name, false)) : 'undefined'
  return () => held
}

function templateFunction (c: TemplateCompiler, { code, waits }: FunctionBody): string {
  const run = `function${waits ? '*' : ''} (render, context, frame) {\n${code}\n}`
  const names = [...c.flow.readNames].filter(name => name !== 'slot')
  return names.length === 0 ? run : `afterVariables(${c.constant(names)}, ${run})`
}

function blocksOf (c: TemplateCompiler, root: NodeList): Map<string, FoundBlock> {
  const blocks = new Map<string, FoundBlock>()

  function add (found: FoundBlock): void {
    const name = found.node.name.value
    const earlier = blocks.get(name)

    if (earlier?.isHidden === false && !found.isHidden) {
      const problem = `The block "${name}" is defined more than once.`
      throw c.syntaxError(found.node, problem, 'Give one of them another name.')
    }
    if (earlier === undefined || !found.isHidden) blocks.set(name, found)
  }

  function visit (node: Node, isNested: boolean, isHidden: boolean): void {
    if (node.typename === 'Block') add({ node, isNested, isHidden })

    for (const child of childrenOf(node)) {
      visit(child, isNested || node.typename === 'Block', isHidden || UNSEARCHED.has(node.typename))
    }
  }

  visit(root, false, false)
  return blocks
}
