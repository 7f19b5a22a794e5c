// `{% client %}`, and the code that a template gets when client files lie beside it.
import type { ClientCode } from '../../files/client/code.js'
import { fault } from '../../support/errors.js'
import type { TemplateCompiler } from '../../template/compile/compiler.js'
import { attributeBag } from '../../template/compile/helpers.js'
import type { Tag } from '../../template/compile/registry.js'
import type { Engine } from '../../template/engine.js'
import {
  childrenOf, helperNode, isHelper, isIf, isLoop, textOf, walk, type HelperNode, type Position
} from '../../template/parse/nodes.js'
import type { BlockNode, IfNode, Node, NodeList } from '../../template/parse/nunjucks.js'
import type { Source } from '../../template/parse/source.js'
import type { Context } from '../../template/render/frame.js'
import { declarer } from './client-items.js'
import { codeBlocksOf, isCodeBlock, noteCodeBlocks } from './code-blocks.js'
import { Instance } from './instance.js'
import { pushTag } from './stack-tags.js'

/** Gives code for an instance. */
type InstanceCode = (c: TemplateCompiler) => string

const TOP: Position = { lineno: 0, colno: 0 }
const SILENT = new Set(['Set', 'Import', 'FromImport', 'Macro'])
const SILENT_TAGS = new Set(['client', 'props', 'scripts', 'styles'])
const instances = new WeakMap<Node, InstanceCode>()

const clientTag: Tag = {
  description: 'Gives data to the default export of the script beside this template.',
  bodiless: true,
  compile (c, node) {
    const instance = instances.get(node)
    if (instance === undefined) {
      const stem = c.source.path === undefined ? 'name' : c.source.name.replace(/^.*\/|\.[^.]*$/g, '')
      return c.report(node, fault('FST_TH_CLIENT', '{% client %} has no script to give its data to.', `Put ${stem}.client.js or ${stem}.client.ts beside the template's file.`))
    }
    const attrs = attributeBag(c, node)
    c.line(`${c.at(node)};\n${instance(c)}.give(${c.location(node, 'client')}, ${attrs});`)
  }
}

export function installClient (engine: Engine, code: ClientCode): void {
  code.attach(engine)
  engine.tags.addStatement('client', clientTag)
  engine.transforms.push((tree, source) => {
    const codeBlocks = codeBlocksOf(tree)
    if (codeBlocks.length > 0) tree.children.unshift(statement(c => `${c.constant(noteCodeBlocks)}(context, ${c.constant(codeBlocks)});`))
    const files = source.path === undefined ? [] : code.files.beside(engine, source.path)
    if (files.length === 0) return
    const attribute = files.at(-1)!.attribute
    if (attribute !== undefined) markInstances(tree, attribute)
    const declare = declarer(code, files, siteOf(source))
    tree.children.unshift(statement(c => `${c.constant(declare)}(render);`))
  })
}

/** An instance is the block, macro or push in which `{% client %}` stands, and otherwise the whole template. */
function markInstances (tree: NodeList, attribute: string): void {
  const tags = new Map<Node, HelperNode[]>()
  const blocks: BlockNode[] = []
  const visit = (node: Node, owner: Node): void => {
    if (isHelper(node) && node.tag === clientTag) tags.set(owner, [...tags.get(owner) ?? [], node])
    if (node.typename === 'Block' && owner === tree) blocks.push(node as BlockNode)
    for (const child of childrenOf(node)) visit(child, node.typename === 'Block' || node.typename === 'Macro' || isPush(node) ? node : owner)
  }
  visit(tree, tree)
  if (tags.size === 0) tags.set(tree, [])
  let isPage = false
  walk(tree, node => { isPage ||= node.typename === 'Extends' })

  for (const [index, [owner, own]] of [...tags].entries()) {
    const name = `client${index}`
    const body = owner === tree ? tree : (owner as BlockNode).body
    const nested = own.some(tag => !body.children.includes(tag))
    let instance: InstanceCode = () => name
    if (owner === tree && isPage) {
      // A page prints through its blocks, which are functions of their own. All that they share is the table of blocks.
      const byRender = new WeakMap<object, Instance>()
      const find = ({ blocks: key }: Context): Instance => byRender.get(key) ?? byRender.set(key, new Instance(attribute, nested)).get(key)!
      instance = c => `${c.constant(find)}(context)`
      for (const block of blocks) wrap(block.body, `${name}Before`, instance, true, block.name.value)
      wrap(tree, `${name}Before`, instance, true)
    } else {
      // A dialog, say, may print nothing in its own place.
      const pushes = onlyPushes(body)
      for (const push of pushes) wrap(push.body, `${name}Before`, instance, true)
      if (pushes.length === 0) wrap(body, `${name}Before`, instance, false)
      body.children.unshift(statement(c => `var ${name} = new ${c.constant(Instance)}(${JSON.stringify(attribute)}, ${nested});`))
    }
    for (const tag of own) instances.set(tag, instance)
  }
}

function isPush (node: Node): node is HelperNode {
  return isHelper(node) && node.tag === pushTag
}

/** The pushes of a body that can print no element outside them. */
function onlyPushes (body: NodeList): HelperNode[] {
  const pushes: HelperNode[] = []
  const isSilent = (node: Node | null | undefined): boolean => {
    if (!node || SILENT.has(node.typename)) return true
    if (isPush(node)) return pushes.push(node) > 0
    if (isHelper(node)) return SILENT_TAGS.has(node.name)
    if (isIf(node) || isLoop(node)) return isSilent((node as IfNode).body) && isSilent((node as IfNode).else_)
    return node === body || node.typename === 'NodeList' ? (node as NodeList).children.every(isSilent) : textOf(node)?.value.replace(/<!--[^]*?-->/g, '').trim() === ''
  }
  return isSilent(body) ? pushes : []
}

/** The statements stay where they are, so that what they set and define has the scope that it had. */
function wrap (body: NodeList, before: string, instance: InstanceCode, more: boolean, block?: string): void {
  body.children.unshift(statement(() => `var ${before} = out;\nout = "";`))
  body.children.push(statement(c => {
    const unless = block === undefined ? '' : `${c.constant(isCodeBlock)}(context, ${JSON.stringify(block)}) ? out : `
    return `out = ${before} + (${unless}${instance(c)}.mark(render, ${c.constant(siteOf(c.source))}, out, ${more}));`
  }))
}

function statement (code: (c: TemplateCompiler) => string): HelperNode {
  return helperNode(TOP, 'client', { compile: c => c.line(code(c)) }, [], [])
}

function siteOf (source: Source): ReturnType<Source['location']> {
  return source.location(TOP, 'client')
}
