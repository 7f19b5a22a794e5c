// Emits the tags of users' own Nunjucks extensions.
import type { ExtensionNode, Node } from '../parse/nodes.js'
import { invoke, type TemplateCompiler } from './compiler.js'
import { inFrame } from './macros.js'
import { quote } from './scope.js'

export function extension (c: TemplateCompiler, node: ExtensionNode): void {
  c.block(() => {
    c.line(`${c.at(node)};`)
    const home = c.hold('frame')
    const args = node.args?.children.map(arg => c.hold(c.expression(arg))) ?? []
    const bodies = node.contentArgs.map(body => body ? extensionBody(c, node, body, home) : 'null')

    const method = `env.getExtension(${quote(node.extName)})[${quote(node.prop)}]`
    const list = ['context', ...args, ...bodies].join(', ')
    const isAsync = node.typename === 'CallExtensionAsync'
    const result = isAsync ? c.wait(`callback(done => ${method}(${list}, done))`) : `${method}(${list})`

    const escapes = node.autoescape !== false && c.options.autoescape
    c.line(`${c.at(node)};`)
    c.write(`${escapes ? 'print' : 'printRaw'}(${result})`)
  })
}

/** The extension may call it at once or later, with a callback or without. */
function extensionBody (c: TemplateCompiler, node: ExtensionNode, content: Node, home: string): string {
  const place = c.hold(node.isUnprinted ? 'render.fork(NEVER)' : 'render.fork()')
  const body = c.functionBody(node, c.scope, () => c.compile(content))

  const text = `return render.textOrHole(${c.location(node)}, ${invoke(body)}, frame, done);`
  const run = `() => {\n${inFrame(`alias(${home})`, text)}\n}`
  return `done => guarded(render, ${place}, done, ${run})`
}
