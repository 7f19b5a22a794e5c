// Emits macros, the bodies of `call` blocks, and the tags of users' own Nunjucks extensions.
import type { ExtensionNode, MacroNode, Node, NodeList, PairNode, SymbolNode } from '../parse/nunjucks.js'
import { assignedIn } from './analysis.js'
import { invoke, type FunctionBody, type TemplateCompiler } from './compiler.js'
import { localsFor } from './loops.js'
import { quote, Scope } from './scope.js'

export function macro (c: TemplateCompiler, node: MacroNode): void {
  const name = node.name.value
  const { positional, optional } = parameters(c, node)
  const framed = c.analysis.hasCaller || c.analysis.needsFrame(node.body) || c.analysis.needsFrame(node.args)
  const names = ['caller', ...positional, ...optional.map(({ key }) => key.value), ...assignedIn(node.body)]
  const scope = new Scope({ locals: framed ? undefined : localsFor(c, new Set(names)) })
  define(c, name, macroValue(c, node, scope, 'new Frame()'))
  if (c.scope.parent === undefined && !name.startsWith('_')) c.line(`context.addExport(${quote(name)});`)
}

export function caller (c: TemplateCompiler, node: MacroNode): void {
  c._emit(macroValue(c, node, new Scope({ parent: c.scope }), 'new Frame(late ?? frame, true)'))
}

/** Gives a macro or an import its name, here and for the code that this scope's frame or context reaches. */
export function define (c: TemplateCompiler, name: string, value: string): void {
  const variable = c.variable()
  c.scope.declarations.add(variable)
  c.scope.bindings.set(name, variable)
  c.line(`${variable} = ${value};`)
  c.line(c.scope.parent === undefined ? `context.setVariable(${quote(name)}, ${variable});` : `frame.variables[${quote(name)}] = ${variable};`)
}

export function extension (c: TemplateCompiler, node: ExtensionNode): void {
  const escapes = node.autoescape !== false && c.options.autoescape
  c.block(() => {
    c.line(`${c.at(node)};`)
    const home = c.hold('frame')
    const args = [...node.args?.children ?? []].map(arg => c.hold(c.expression(arg)))
    const bodies = node.contentArgs.map(body => body ? extensionBody(c, node, body, home) : 'null')
    const start = `env.getExtension(${quote(node.extName)})[${quote(node.prop)}](${['context', ...args, ...bodies].join(', ')}`
    c.line(`${c.at(node)};`)
    const result = node.typename === 'CallExtension' ? `${start})` : c.wait(`callback(done => ${start}, done))`)
    c.write(`${escapes ? 'print' : 'printRaw'}(${result})`)
  })
}

/** The extension may call it at once or later, with a callback or without. */
function extensionBody (c: TemplateCompiler, node: ExtensionNode, content: Node, home: string): string {
  const place = c.hold('render.fork()')
  const body = c.functionBody(node, c.scope, () => c.compile(content))
  const run = `() => render.within(${place}, () => {\n${inFrame(`alias(${home})`, settled(c, node, body, 'frame, done'))}\n})`
  return `done => guarded(render, done, ${run})`
}

function macroValue (c: TemplateCompiler, node: MacroNode, scope: Scope, newFrame: string): string {
  const { positional, optional } = parameters(c, node)
  const store = (name: string): string => scope.locals?.get(name) ?? `frame.variables[${quote(name)}]`
  const body = c.functionBody(node, scope, () => {
    c.line(`if (Object.hasOwn(named, "caller")) ${store('caller')} = named.caller;`)
    for (const [index, name] of positional.entries()) {
      const variable = c.variable()
      c.line(`let ${variable} = ${store(name)} = values[${index}];`)
      scope.bindings.set(name, variable)
      if (!c.analysis.assigned.has(name)) c.stable.add(variable)
    }
    for (const { key, value } of optional) {
      c.line(`${store(key.value)} = Object.hasOwn(named, ${quote(key.value)}) ? named[${quote(key.value)}] : (${c.expression(value)});`)
    }
    c.compile(node.body)
  })
  const code = scope.locals === undefined
    ? inFrame(newFrame, body.waits ? settled(c, node, body, 'frame') : body.code)
    : body.waits ? settled(c, node, body, 'undefined') : body.code
  const names = [positional, optional.map(({ key }) => key.value)].map(list => c.constant(list))
  return `macro(render, ${names.join(', ')}, (render, values, named) => {\n${code}\n})`
}

/** As in Nunjucks, macros share the variable `frame` with the function that defines them. */
function inFrame (newFrame: string, code: string): string {
  return `const outer = frame;\nframe = ${newFrame};\ntry {\n${code}\n} finally { frame = outer; }`
}

function settled (c: TemplateCompiler, node: Node, body: FunctionBody, rest: string): string {
  return `return render.settle(${c.location(node)}, ${invoke(body)}, ${rest});`
}

function parameters (c: TemplateCompiler, { args }: MacroNode): { positional: string[], optional: PairNode[] } {
  const last = args.children.at(-1)
  const hasOptional = last?.typename === 'KeywordArgs' || last?.typename === 'Dict'
  const plain = hasOptional ? args.children.slice(0, -1) : args.children
  const optional = hasOptional ? (last as NodeList).children as PairNode[] : []
  const wrong = plain.find(({ typename }) => typename !== 'Symbol') ?? optional.find(({ key }) => typeof key.value !== 'string')
  if (wrong !== undefined) throw c.syntaxError(wrong, 'A parameter is not a name.', 'Write `name` or `name=default`.')
  return { positional: (plain as SymbolNode[]).map(({ value }) => value), optional }
}
