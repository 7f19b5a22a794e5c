// Compiles a parsed template.
import { isFault, type TagHelpersError } from '../../support/errors.js'
import type { Node, NodeList } from '../parse/nodes.js'
import type { Source } from '../parse/source.js'
import type { Template, TemplateCode } from '../render/template.js'
import * as attributes from './attributes.js'
import * as blocks from './blocks.js'
import * as calls from './calls.js'
import { TemplateCompiler, type CompileOptions, type Emitters } from './compiler.js'
import * as composition from './composition.js'
import * as expressions from './expressions.js'
import { extension } from './extensions.js'
import type { CompileHost } from './host.js'
import { loop } from './loops.js'
import * as macros from './macros.js'
import { withoutOutput } from './setup.js'
import * as statements from './statements.js'
import { value } from './values.js'

const EMITTERS: Emitters = {
  Root: statements.statements,
  NodeList: statements.statements,
  Output: statements.output,
  Set: statements.set,
  If: statements.condition,
  IfAsync: statements.condition,
  Switch: statements.choice,
  For: loop,
  AsyncEach: loop,
  AsyncAll: loop,
  Macro: macros.macro,
  Caller: macros.caller,
  CallExtension: extension,
  CallExtensionAsync: extension,
  Include: composition.include,
  Import: composition.importAll,
  FromImport: composition.importSome,
  Extends: composition.extend,
  Block: blocks.block,
  Symbol: value,
  LookupVal: value,
  FunCall: value,
  Capture: value,
  Filter: calls.filter,
  Group: expressions.group,
  Array: expressions.container,
  Dict: expressions.container,
  KeywordArgs: expressions.keywordArguments,
  Attribute: attributes.addAttribute,
  Spread: attributes.spread,
  Interpolation: attributes.interpolation
}

export interface CompiledTemplate extends Template {
  readonly source: Source
  /** Errors that a render will meet if it gets to their place. */
  readonly problems: readonly TagHelpersError[]
}

export function compilerFor (
  engine: CompileHost,
  source: Source,
  root: Node,
  options: CompileOptions = {}
): TemplateCompiler {
  return new TemplateCompiler(engine, source, root, EMITTERS, options)
}

export function compileTemplate (
  engine: CompileHost,
  source: Source,
  tree: NodeList,
  options?: CompileOptions
): CompiledTemplate {
  return withOrWithoutInlining(inlines => {
    const c = compilerFor(engine, source, tree, { inlines, ...options })
    const code = c.evaluate<Pick<Template, 'root' | 'blocks'>>(blocks.wholeTemplate(c, tree))
    return { source, ...code, problems: c.problems, setup: lazySetup(engine, source) }
  })
}

/** An error may lie in a template that is inlined. It is then that template's, and waits until a render gets there. */
export function withOrWithoutInlining<T> (compile: (inlines: boolean) => T): T {
  try {
    return compile(true)
  } catch (error) {
    if (!isFault(error)) throw error
    return compile(false)
  }
}

/** The template is parsed again when this is needed, so that none keeps its tree. */
function lazySetup (engine: CompileHost, source: Source): () => TemplateCode {
  let code: TemplateCode | undefined

  return () => {
    code ??= compileTemplate(engine, source, withoutOutput(engine.parse(source))).root
    return code
  }
}
