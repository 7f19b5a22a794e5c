// Emits `include`, `import`, `extends` and blocks, and the functions that a whole template becomes.
import { childrenOf, walk, type Position } from '../parse/nodes.js'
import type { BlockNode, CallNode, FromImportNode, ImportNode, IncludeNode, Node, NodeList } from '../parse/nunjucks.js'
import { importNames } from './analysis.js'
import type { FunctionBody, TemplateCompiler } from './compiler.js'
import { isName } from './expressions.js'
import { define } from './macros.js'
import { quote, Scope } from './scope.js'

export function include (c: TemplateCompiler, node: IncludeNode): void {
  c.write(c.wait(`include(render, context, frame, ${templateName(c, node)}, source, ${node.ignoreMissing === true})`))
}

export function importAll (c: TemplateCompiler, node: ImportNode): void {
  define(c, node.target.value, exportsOf(c, node))
}

export function importSome (c: TemplateCompiler, node: FromImportNode): void {
  c.block(() => {
    const exports = c.hold(exportsOf(c, node))
    for (const [name, alias] of importNames(node)) define(c, alias, `imported(${exports}, ${quote(name)})`)
  })
}

export function extend (c: TemplateCompiler, node: IncludeNode): void {
  c.line(`parent = ${c.wait(`extend(render, context, ${templateName(c, node)}, source)`)};`)
}

export function block (c: TemplateCompiler, node: BlockNode): void {
  // Outside other blocks, a page's block waits for the layout to call it.
  if (c.superValue === undefined) c.line('if (parent === undefined && !context.headless)')
  c.write(c.wait(`block(render, context, frame, ${quote(node.name.value)}, ${c.at(node)})`))
}

/** Code that returns `{ root, blocks }`, given `toBlock`, which makes a block of a unit. */
export function wholeTemplate (c: TemplateCompiler, root: NodeList, toBlock: string): string {
  const blocks = [...blocksOf(c, root)].map(([name, { node, nested }]) => {
    const variable = c.variable()
    return { name, variable, code: `const ${variable} = ${toBlock}(${blockUnit(c, node, variable, nested)});\n` }
  })
  const list = blocks.map(({ name, variable }) => `[${quote(name)}, ${variable}]`).join(', ')
  return `${blocks.map(({ code }) => code).join('')}return { root: ${rootUnit(c, root)}, blocks: [${list}] };`
}

function rootUnit (c: TemplateCompiler, root: NodeList): string {
  let extension: Node | undefined
  walk(root, node => { if (node.typename === 'Extends') extension = node })
  return unit(c.functionBody(root, new Scope(), () => {
    c.line('let parent;')
    c.compile(root)
    if (extension) c.line(`if (parent !== undefined) return ${c.wait(`layout(render, context, frame, parent, ${c.at(extension)})`)};`)
  }))
}

/**
 * Nunjucks renders `super()` once, at the start of the outermost block around it. In a block within a block it prints
 * nothing, and templates that exist rely on printing what they do. With helper tags, order and branches matter, so there
 * it renders where it stands.
 */
function blockUnit (c: TemplateCompiler, node: BlockNode, self: string, nested: boolean): string {
  return unit(c.functionBody(node, new Scope(), () => {
    c.line('let parent;\nconst around = frame;\nframe = new Frame(frame, true);')
    const above = (at: Position): string => `new SafeString(${c.wait(`superBlock(render, context, around, ${quote(node.name.value)}, ${self}, ${c.at(at)})`)})`
    const early = nested || c.analysis.hasHelper ? undefined : findSuper(node.body)
    const held = early ? c.hold(above(early)) : 'undefined'
    c.with({ superValue: c.analysis.hasHelper ? above : () => held }, () => c.compile(node.body))
  }))
}

function unit ({ code, waits }: FunctionBody): string {
  return `function${waits ? '*' : ''} (render, context, frame) {\n${code}\n}`
}

function findSuper (body: Node): Node | undefined {
  let found: Node | undefined
  walk(body, node => { if (node.typename === 'FunCall' && isName((node as CallNode).name, 'super')) found ??= (node as CallNode).name })
  return found
}

/** Nunjucks does not look for blocks in these, so a name may stand there a second time. */
const UNSEARCHED = new Set(['Set', 'Switch', 'CallExtension', 'CallExtensionAsync'])

function blocksOf (c: TemplateCompiler, root: NodeList): Map<string, { node: BlockNode, nested: boolean, hidden: boolean }> {
  const blocks: ReturnType<typeof blocksOf> = new Map()
  const visit = (node: Node, nested: boolean, hidden: boolean): void => {
    if (node.typename === 'Block') {
      const name = (node as BlockNode).name.value
      const earlier = blocks.get(name)
      if (earlier?.hidden === false && !hidden) throw c.syntaxError(node, `The block "${name}" is defined more than once.`, 'Give one of them another name.')
      if (earlier === undefined || !hidden) blocks.set(name, { node: node as BlockNode, nested, hidden })
    }
    for (const child of childrenOf(node)) visit(child, nested || node.typename === 'Block', hidden || UNSEARCHED.has(node.typename))
  }
  visit(root, false, false)
  return blocks
}

function templateName (c: TemplateCompiler, node: IncludeNode | ImportNode | FromImportNode): string {
  return `(${c.at(node)}, value = (${c.expression(node.template)}), ${c.at(node)}, value)`
}

function exportsOf (c: TemplateCompiler, node: ImportNode | FromImportNode): string {
  return c.wait(`importFrom(render, ${templateName(c, node)}, source${node.withContext ? ', context, frame' : ''})`)
}
