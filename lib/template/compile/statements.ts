// Emits output, `set`, `if` and `switch`.
import { isIf, textOf } from '../parse/nodes.js'
import type {
  CallNode, IfNode, Node, NodeList, OutputNode, PairNode, SetNode, SwitchNode, TextNode
} from '../parse/nunjucks.js'
import type { TemplateCompiler } from './compiler.js'
import { isSlot, slotItself } from './expressions.js'
import { Declarations } from './scope.js'
import { testsSlot } from './slots.js'

/** Nunjucks puts what follows each of these into a callback. */
const START_CALLBACK = new Set(['Include', 'Import', 'FromImport', 'Block', 'Extends'])

export function statements (c: TemplateCompiler, { children }: NodeList): void {
  const { hoisted } = c
  let text = ''
  for (const child of children) {
    const data = textOf(child)
    if (data !== undefined) {
      text += data.value
      continue
    }
    c.writeText(text)
    text = ''
    if (c.analysis.isAsync(child)) c.codebuf.push(c.hoisted = new Declarations())
    c.compile(child)
    if (START_CALLBACK.has(child.typename)) c.codebuf.push(c.hoisted = new Declarations())
  }
  c.writeText(text)
  c.hoisted = hoisted
}

export function output (c: TemplateCompiler, node: OutputNode): void {
  for (const child of node.children) {
    if (child.typename === 'TemplateData') {
      c.writeText((child as TextNode).value)
    } else if (isCallBlock(child)) {
      // A body that is called after its macro has returned still sees the variables of its own turn.
      c.line('{ let late;')
      printExpression(c, node, child)
      c.line('if (render.deferring) late = snapshot(frame); }')
    } else if (isSlot(child) || !testsSlot(c, node, child)) {
      printExpression(c, node, child)
    }
  }
}

function printExpression (c: TemplateCompiler, node: OutputNode, expression: Node): void {
  const { autoescape, throwOnUndefined } = c.options
  c.line(`${c.at(node)};`)
  let value = isSlot(expression) ? slotItself(c, expression) : c.expression(expression)
  if (throwOnUndefined) value = `defined(${value}, ${c.at(node)})`
  if (c.inValue) c.line(`out = append(out, ${value});`)
  else if (node.inAttribute) c.write(`printInAttribute(${value}, ${Boolean(autoescape)})`)
  else c.write(`${autoescape ? 'print' : 'printRaw'}(${value})`)
}

function isCallBlock (node: Node): boolean {
  if (node.typename !== 'FunCall') return false
  const last = (node as CallNode).args.children.at(-1)
  return last?.typename === 'KeywordArgs' && ((last as NodeList).children.at(-1) as PairNode).value.typename === 'Caller'
}

export function set (c: TemplateCompiler, node: SetNode): void {
  c.block(() => {
    c.line(`${c.at(node)};`)
    const value = c.hold(c.expression(node.value ?? node.body!))
    for (const target of node.targets) {
      // Nunjucks takes `set a.b = 1` and does nothing that a template can see.
      if (typeof target.value === 'string') c.line(c.scope.write(target.value, value))
    }
  })
}

export function condition (c: TemplateCompiler, node: IfNode): void {
  if (testsSlot(c, node, node.cond)) return
  c.line(`if (${c.at(node)}, ${c.expression(node.cond)})`)
  c.block(() => c.compile(node.body))
  if (node.else_ === null) return
  c.line('else')
  if (isIf(node.else_)) c.compile(node.else_)
  else c.block(() => c.compile(node.else_!))
}

export function choice (c: TemplateCompiler, node: SwitchNode): void {
  c.line(`switch (${c.at(node)}, ${c.expression(node.expr)}) {`)
  for (const { cond, body } of node.cases) {
    c.line(`case (${c.at(cond)}, ${c.expression(cond)}):`)
    c.block(() => c.compile(body))
    // A case with no body at all falls through.
    if (body.children.length > 0) c.line('break;')
  }
  c.line('default:')
  c.block(() => node.default && c.compile(node.default))
  c.line('}')
}
