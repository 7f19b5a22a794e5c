// Compiles a parsed template.
import type { TagHelpersError } from '../../support/errors.js'
import type { Engine } from '../engine.js'
import { isHelper, isIf, listNode } from '../parse/nodes.js'
import type { IfNode, Node, NodeList } from '../parse/nunjucks.js'
import type { Source } from '../parse/source.js'
import type { Block, Template, TemplateCode } from '../render/template.js'
import { TemplateCompiler, type Emitter } from './compiler.js'
import { loop } from './loops.js'
import * as composition from './composition.js'
import * as expressions from './expressions.js'
import * as helpers from './helpers.js'
import * as macros from './macros.js'
import * as statements from './statements.js'

const EMITTERS: Record<string, Emitter> = {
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
  CallExtension: macros.extension,
  CallExtensionAsync: macros.extension,
  Include: composition.include,
  Import: composition.importAll,
  FromImport: composition.importSome,
  Extends: composition.extend,
  Block: composition.block,
  Symbol: expressions.symbol,
  LookupVal: expressions.member,
  FunCall: expressions.call,
  Filter: expressions.filter,
  Group: expressions.group,
  KeywordArgs: expressions.keywordArguments,
  Capture: expressions.captureBlock,
  Attribute: helpers.addAttribute,
  Spread: helpers.spread,
  Interpolation: helpers.interpolation
}

export interface CompiledTemplate extends Template {
  readonly source: Source
  /** Errors that a render will meet if it gets to their place. */
  readonly problems: readonly TagHelpersError[]
}

export function compilerFor (engine: Engine, source: Source, root: Node, isComponent = false): TemplateCompiler {
  return Object.assign(new TemplateCompiler(engine, source, root, EMITTERS), { isComponent })
}

export function compileTemplate (engine: Engine, source: Source, tree: NodeList, isComponent = false): CompiledTemplate {
  const c = compilerFor(engine, source, tree, isComponent)
  const toBlock = c.constant((unit: TemplateCode): Block => engine.toRenderFunction(unit))
  const { root, blocks } = c.evaluate<Pick<Template, 'root' | 'blocks'>>(composition.wholeTemplate(c, tree, toBlock))
  let setup: TemplateCode | undefined
  return {
    source,
    root,
    blocks,
    problems: c.problems,
    // Parsed again when it is needed, so that no template keeps its tree.
    setup: () => (setup ??= compileTemplate(engine, source, withoutOutput(engine.parse(source))).root)
  }
}

function withoutOutput ({ children }: NodeList): NodeList {
  const kept = children.filter(node => !isHelper(node) && !['Output', 'Include', 'Block'].includes(node.typename))
  for (let branch of kept) {
    for (; isIf(branch); branch = (branch as IfNode).else_ ?? listNode([])) (branch as IfNode).body = withoutOutput((branch as IfNode).body)
    if (branch.typename === 'NodeList' || branch.typename === 'For') {
      const list = branch.typename === 'For' ? (branch as IfNode).body : branch as NodeList
      list.children = withoutOutput(list).children
    }
  }
  return listNode(kept)
}
