// Emits `include`, `import` and `extends`.
import type { FromImportNode, ImportNode, IncludeNode } from '../parse/nodes.js'
import { importNames } from '../parse/tree.js'
import type { TemplateCompiler } from './compiler.js'
import { define } from './macros.js'
import { quote } from './scope.js'

export function include (c: TemplateCompiler, node: IncludeNode): void {
  const isOptional = node.ignoreMissing === true
  c.write(c.wait(`include(render, context, frame, ${templateName(c, node)}, source, ${isOptional})`))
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

/** An error after the name is known belongs to the statement again. */
function templateName (c: TemplateCompiler, node: IncludeNode | ImportNode | FromImportNode): string {
  return `(${c.at(node)}, value = (${c.expression(node.template)}), ${c.at(node)}, value)`
}

function exportsOf (c: TemplateCompiler, node: ImportNode | FromImportNode): string {
  const variables = node.withContext ? ', context, frame' : ''
  return c.wait(`importFrom(render, ${templateName(c, node)}, source${variables})`)
}
