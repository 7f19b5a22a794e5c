// Emits `include`, `import` and `extends`.
import type { FromImportNode, ImportNode, IncludeNode } from '../parse/nodes.js'
import { importNames } from '../parse/tree.js'
import type { TemplateCompiler } from './compiler.js'
import { inlineInclude } from './inline.js'
import { macroFileOf } from './macro-files.js'
import { define } from './macros.js'
import { quote } from './scope.js'

export function include (c: TemplateCompiler, node: IncludeNode): void {
  const inlined = c.analysis.inlined.get(node)
  if (inlined !== undefined) return inlineInclude(c, inlined)

  const args = `render, context, frame, ${templateName(c, node)}, ${c.location(node)}, ${node.ignoreMissing === true}`
  const mayLeaveHole = c.engine.isSynchronous && !c.flow.hasState
  c.write(mayLeaveHole ? `includeNow(${args})` : c.wait(`include(${args})`))
}

export function importAll (c: TemplateCompiler, node: ImportNode): void {
  define(c, node.target.value, exportsOf(c, node))
}

export function importSome (c: TemplateCompiler, node: FromImportNode): void {
  c.block(() => {
    const exports = c.hold(exportsOf(c, node))

    for (const [name, alias] of importNames(node)) {
      // The short way would find what each object inherits.
      const checked = `imported(${exports}, ${quote(name)})`
      define(c, alias, name in {} ? checked : `${exports}[${quote(name)}] ?? ${checked}`)
    }
  })
}

export function extend (c: TemplateCompiler, node: IncludeNode): void {
  c.line(`parent = ${c.wait(`extend(render, context, ${templateName(c, node)}, ${c.constant(c.source)})`)};`)
}

/** An error after the name is known belongs to the statement again. */
function templateName (c: TemplateCompiler, node: IncludeNode | ImportNode | FromImportNode): string {
  return `(${c.at(node)}, value = (${c.expression(node.template)}), ${c.at(node)}, value)`
}

function exportsOf (c: TemplateCompiler, node: ImportNode | FromImportNode): string {
  const args = `render, ${templateName(c, node)}, ${c.constant(c.source)}`
  if (node.withContext) return c.wait(`importFrom(${args}, context, frame)`)

  const file = macroFileOf(c.engine, node, c.source)
  return file === undefined ? c.wait(`importFrom(${args})`) : `importMacros(${args}, ${c.constant(file)})`
}
