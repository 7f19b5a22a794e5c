// Emits output, `set`, `if` and `switch`.
import type { IfNode, Node, NodeList, OutputNode, SetNode, SwitchNode } from '../parse/nodes.js'
import { isIf, setNames, textOf } from '../parse/tree.js'
import { printedCall } from './calls.js'
import type { TemplateCompiler } from './compiler.js'
import { postpones } from './postpone.js'
import { slotItself } from './slots.js'
import { isSlot } from './text-flow.js'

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

    if (c.analysis.isAsync(child)) c.hoistAnew()
    c.compile(child)
    if (START_CALLBACK.has(child.typename)) c.hoistAnew()
  }

  c.writeText(text)
  c.hoisted = hoisted
}

export function output (c: TemplateCompiler, node: OutputNode): void {
  for (const child of node.children) {
    if (child.typename === 'TemplateData') c.writeText(child.value)
    else if (isCallBlock(child)) printCallBlock(c, node, child)
    else if (isSlot(child) || !postpones(c, node, child)) printExpression(c, node, child)
  }
}

export function set (c: TemplateCompiler, node: SetNode): void {
  c.block(() => {
    c.line(`${c.at(node)};`)
    const value = node.value ? c.hold(c.expression(node.value)) : c.holdOutput(() => c.compile(node.body!.body))
    for (const name of setNames(node)) c.line(c.scope.write(name, value))
  })
}

export function condition (c: TemplateCompiler, node: IfNode): void {
  if (postpones(c, node, node.cond)) return

  c.line(`if (${c.at(node)}, ${c.expression(node.cond)})`)
  c.block(() => c.compile(node.body))

  const otherwise = node.else_
  if (!otherwise) return

  c.line('else')
  if (isIf(otherwise)) c.compile(otherwise)
  else c.block(() => c.compile(otherwise))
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

function printExpression (c: TemplateCompiler, node: OutputNode, expression: Node): void {
  const { autoescape, throwOnUndefined } = c.options
  c.line(`${c.at(node)};`)

  const isPlainText = autoescape && !throwOnUndefined && !c.inValue
  const direct = isPlainText && expression.typename === 'FunCall' ? printedCall(c, expression, node) : undefined
  if (direct !== undefined) return c.write(direct)

  let value = isSlot(expression) ? slotItself(c, expression) : c.expression(expression)
  if (throwOnUndefined) value = `defined(${value}, ${c.at(node)})`

  const print = `${autoescape ? 'print' : 'printRaw'}${node.inAttribute ? 'InAttribute' : ''}`
  if (c.inValue) c.line(`out = append(out, ${value});`)
  else c.write(`${print}(${value})`)
}

/**
 * A body that is called after its macro has returned still sees what it would have seen at once. As in Nunjucks,
 * that is the macro's frame if the same function defines the macro, and otherwise the frame of the `call` block.
 */
function printCallBlock (c: TemplateCompiler, node: OutputNode, call: Node): void {
  c.block(() => {
    const outer = c.hold('calledFrame')
    c.line('let late;')
    c.line('calledFrame = undefined;')

    printExpression(c, node, call)
    c.line('if (render.deferring) late = { frame: snapshot(calledFrame ?? frame), context: fork(context) };')
    c.line(`calledFrame = ${outer};`)
  })
}

function isCallBlock (node: Node): boolean {
  if (node.typename !== 'FunCall') return false

  const last = node.args.children.at(-1)
  return last?.typename === 'KeywordArgs' && last.children.at(-1)?.value.typename === 'Caller'
}
