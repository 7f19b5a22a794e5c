// `{% client %}`, and the code that a template gets when client files lie beside it.
import { fault } from '../../errors.js'
import type { TemplateCompiler } from '../../template/compiler/compiler.js'
import { attributeBag } from '../../template/compiler/helpers.js'
import type { Engine } from '../../template/engine.js'
import type { Context } from '../../template/frame.js'
import { childrenOf, helperNode, isHelper, walk, type HelperNode, type Position } from '../../template/nodes.js'
import type { BlockNode, Node, NodeList } from '../../template/nunjucks.js'
import type { Tag } from '../../template/registry.js'
import type { Source } from '../../template/source.js'
import type { ClientCode } from './code.js'
import { Instance } from './instance.js'
import { declarer } from './items.js'

/** Gives code for an instance. */
type InstanceCode = (c: TemplateCompiler) => string

const TOP: Position = { lineno: 0, colno: 0 }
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
    c.line(`${c.at(node)};\n${instance(c)}.give(${c.site(node, 'client')}, ${attrs});`)
  }
}

export function installClient (engine: Engine, code: ClientCode): void {
  code.attach(engine)
  engine.tags.addStatement('client', clientTag)
  engine.transforms.push((tree, source) => {
    const files = source.path === undefined ? [] : code.files.beside(engine, source.path)
    if (files.length === 0) return
    const attribute = files.at(-1)!.attribute
    if (attribute !== undefined) markInstances(tree, attribute)
    const declare = declarer(code, files, siteOf(source))
    tree.children.unshift(statement(c => `${c.constant(declare)}(render);`))
  })
}

/** An instance is the block or macro in which `{% client %}` stands, and otherwise the whole template. */
function markInstances (tree: NodeList, attribute: string): void {
  const tags = new Map<Node, HelperNode[]>()
  const blocks: BlockNode[] = []
  const visit = (node: Node, owner: Node): void => {
    if (isHelper(node) && node.tag === clientTag) tags.set(owner, [...tags.get(owner) ?? [], node])
    if (node.typename === 'Block' && owner === tree) blocks.push(node as BlockNode)
    for (const child of childrenOf(node)) visit(child, node.typename === 'Block' || node.typename === 'Macro' ? node : owner)
  }
  visit(tree, tree)
  if (tags.size === 0) tags.set(tree, [])
  let isPage = false
  walk(tree, node => { isPage ||= node.typename === 'Extends' })

  for (const [index, [owner, own]] of [...tags].entries()) {
    const name = `client${index}`
    let instance: InstanceCode = () => name
    if (owner === tree && isPage) {
      // A page prints through its blocks, which are functions of their own. All that they share is the table of blocks.
      const byRender = new WeakMap<object, Instance>()
      const find = ({ blocks: key }: Context): Instance => byRender.get(key) ?? byRender.set(key, new Instance(attribute)).get(key)!
      instance = c => `${c.constant(find)}(context)`
      for (const { body } of [...blocks, { body: tree }]) wrap(body, `${name}Before`, instance, true)
    } else {
      const body = owner === tree ? tree : (owner as BlockNode).body
      wrap(body, `${name}Before`, instance, false)
      body.children.unshift(statement(c => `var ${name} = new ${c.constant(Instance)}(${JSON.stringify(attribute)});`))
    }
    for (const tag of own) instances.set(tag, instance)
  }
}

/** The statements stay where they are, so that what they set and define has the scope that it had. */
function wrap (body: NodeList, before: string, instance: InstanceCode, more: boolean): void {
  body.children.unshift(statement(() => `var ${before} = out;\nout = "";`))
  body.children.push(statement(c => `out = ${before} + ${instance(c)}.mark(render, ${c.constant(siteOf(c.source))}, out, ${more});`))
}

function statement (code: (c: TemplateCompiler) => string): HelperNode {
  return helperNode(TOP, 'client', { compile: c => c.line(code(c)) }, [], [])
}

function siteOf (source: Source): ReturnType<Source['site']> {
  return source.site(TOP, 'client')
}
