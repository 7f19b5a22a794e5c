// Knows the files that only define macros. Each import of one gives the same, so a render runs it once.
import type { FromImportNode, ImportNode, Node } from '../parse/nodes.js'
import { hasJinjaCompat } from '../parse/nunjucks.js'
import type { Source } from '../parse/source.js'
import { findNode, stringOf, textOf } from '../parse/tree.js'
import type { CompileHost } from './host.js'
import type { ParsedTemplate } from './inlining.js'

const known = new WeakMap<ParsedTemplate, boolean>()

/** The file that an import names, if it is of this kind. */
export function macroFileOf (engine: CompileHost, node: ImportNode | FromImportNode, from: Source): Source | undefined {
  const name = stringOf(node.template)
  const file = name === undefined || node.withContext ? undefined : engine.fixed.parsed([name], from, Infinity)
  if (file === undefined || hasJinjaCompat()) return undefined

  if (!known.has(file)) {
    // A file that leads back to itself finds this.
    known.set(file, false)
    known.set(file, file.tree.children.every(child => onlyDefines(engine, child, file.source)))
  }
  return known.get(file) ? file.source : undefined
}

function onlyDefines (engine: CompileHost, node: Node, from: Source): boolean {
  switch (node.typename) {
    case 'Macro': return findNode(node.body, inner => writesContext(engine, inner)) === undefined
    case 'Import': case 'FromImport': return macroFileOf(engine, node, from) !== undefined
    case 'Set': return node.value?.typename === 'Literal' && !(node.value.value instanceof RegExp)
    default: return textOf(node) !== undefined
  }
}

/** Whether a node in a macro may leave something in the context of its file. */
function writesContext (engine: CompileHost, node: Node): boolean {
  switch (node.typename) {
    case 'Macro': case 'Import': case 'FromImport': case 'CallExtension': case 'CallExtensionAsync': return true
    case 'Filter': return engine.readsContext('filters', node.name.value)
    default: return false
  }
}
