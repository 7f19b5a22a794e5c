// `{% client %}`, and the code that a template gets when client files lie beside it.
import type { ClientCode } from '../../files/client/code.js'
import { fault } from '../../support/errors.js'
import { getOrMake } from '../../support/maps.js'
import { attributeBag } from '../../template/compile/attributes.js'
import type { TemplateCompiler } from '../../template/compile/compiler.js'
import type { Tag } from '../../template/compile/registry.js'
import { quote } from '../../template/compile/scope.js'
import type { Engine } from '../../template/engine.js'
import type { BlockNode, HelperNode, Node, NodeList } from '../../template/parse/nodes.js'
import { TOP, type Source } from '../../template/parse/source.js'
import { childrenOf, findNode, helperNode, isHelper } from '../../template/parse/tree.js'
import type { Context } from '../../template/render/context.js'
import { declarer } from './client-items.js'
import { codeBlocksOf, isCodeBlock, noteCodeBlocks } from './code-blocks.js'
import { Instance } from './instance.js'
import { isPush, onlyPushes } from './only-pushes.js'

type Code = (c: TemplateCompiler) => string

/** What an instance is made of: a block, a macro or a push in which `{% client %}` stands, or the whole template. */
interface Owner {
  readonly body: NodeList
  readonly tags: HelperNode[]
}

/** For each `{% client %}`, code for its instance. */
const instances = new WeakMap<Node, Code>()

const clientTag: Tag = {
  description: 'Gives data to the default export of the script beside this template.',
  bodiless: true,
  compile (c, node) {
    const instance = instances.get(node)
    if (instance === undefined) return c.report(node, noScript(c.source))

    const attrs = attributeBag(c, node)
    c.line(`${c.at(node)};`)
    c.line(`${instance(c)}.give(render, ${c.location(node, 'client')}, ${attrs});`)
  }
}

export function installClient (engine: Engine, code: ClientCode): void {
  code.attach(engine)
  engine.tags.addStatement('client', clientTag)

  engine.transforms.push((tree, source) => {
    const codeBlocks = codeBlocksOf(tree)
    if (codeBlocks.length > 0) prepend(tree, c => `${c.constant(noteCodeBlocks)}(context, ${c.constant(codeBlocks)});`)

    const files = source.path === undefined ? [] : code.files.beside(engine, source.path)
    if (files.length === 0) return

    const { attribute } = files.at(-1)!
    if (attribute !== undefined) markInstances(tree, attribute)

    const declare = declarer(code, files, source.location(TOP, 'client'))
    prepend(tree, c => `${c.constant(declare)}(render);`)
  })
}

function markInstances (tree: NodeList, attribute: string): void {
  const { owners, blocks } = outlineOf(tree)
  const isPage = findNode(tree, node => node.typename === 'Extends') !== undefined

  for (const [index, { body, tags }] of owners.entries()) {
    const variable = `client${index}`
    const isNested = tags.some(tag => !body.children.includes(tag))
    const newInstance = (): Instance => new Instance(attribute, isNested)

    const instance = body === tree && isPage
      ? markPage(tree, blocks, variable, newInstance)
      : markBody(body, variable, newInstance)
    for (const tag of tags) instances.set(tag, instance)
  }
}

/** The owners of a template's instances, and its outermost blocks. */
function outlineOf (tree: NodeList): { owners: Owner[], blocks: BlockNode[] } {
  const owners = new Map<NodeList, Owner>()
  const blocks: BlockNode[] = []

  function visit (node: Node, body: NodeList): void {
    if (isHelper(node) && node.tag === clientTag) getOrMake(owners, body, () => ({ body, tags: [] })).tags.push(node)
    if (node.typename === 'Block' && body === tree) blocks.push(node)

    const isOwner = node.typename === 'Block' || node.typename === 'Macro' || isPush(node)
    for (const child of childrenOf(node)) visit(child, isOwner ? node.body : body)
  }

  visit(tree, tree)
  return { owners: owners.size === 0 ? [{ body: tree, tags: [] }] : [...owners.values()], blocks }
}

/** A page prints through its blocks, which are functions of their own. All that they share is the table of blocks. */
function markPage (tree: NodeList, blocks: BlockNode[], variable: string, newInstance: () => Instance): Code {
  const byBlocks = new WeakMap<object, Instance>()
  const find = (context: Context): Instance => getOrMake(byBlocks, context.blocks, newInstance)
  const instance: Code = c => `${c.constant(find)}(context)`
  const marked = marking(instance, 'markOneOf')

  for (const { name, body } of blocks) {
    wrap(body, variable, c => `${c.constant(isCodeBlock)}(context, ${quote(name.value)}) ? out : ${marked(c)}`)
  }
  wrap(tree, variable, marked)
  return instance
}

function markBody (body: NodeList, variable: string, newInstance: () => Instance): Code {
  const instance: Code = () => variable

  // A dialog, say, may print nothing in its own place.
  const pushes = onlyPushes(body)
  for (const push of pushes) wrap(push.body, variable, marking(instance, 'markOneOf'))
  if (pushes.length === 0) wrap(body, variable, marking(instance, 'mark'))

  prepend(body, c => `${declared(c, variable)} = ${c.constant(newInstance)}();`)
  return instance
}

function marking (instance: Code, method: 'mark' | 'markOneOf'): Code {
  return c => `${instance(c)}.${method}(render, ${c.location(TOP, 'client')}, out)`
}

/**
 * Makes `body` print what `changed` makes of its text, which that finds in `out`.
 * The statements stay where they are, so that what they set and define has the scope that it had.
 */
function wrap (body: NodeList, variable: string, changed: Code): void {
  prepend(body, c => `${declared(c, `${variable}Before`)} = out;\nout = "";`)
  body.children.push(statement(c => `out = ${variable}Before + (${changed(c)});`))
}

/** A statement stands in a block of its own, so its variables are declared further out. */
function declared (c: TemplateCompiler, variable: string): string {
  c.hoisted.add(variable)
  return variable
}

function prepend (body: NodeList, code: Code): void {
  body.children.unshift(statement(code))
}

function statement (code: Code): HelperNode {
  const tag: Tag = { compile: c => c.line(code(c)) }
  return helperNode(TOP, 'client', tag, [], [])
}

function noScript ({ name, path }: Source): Error {
  const stem = path === undefined ? 'name' : name.replace(/^.*\/|\.[^.]*$/g, '')
  const fix = `Put ${stem}.client.js or ${stem}.client.ts beside the template's file, with \`assets.clientCode\` on.`
  return fault('FST_TH_CLIENT', '{% client %} has no script to give its data to.', fix)
}
