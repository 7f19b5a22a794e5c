// Emits macros, and the bodies of `call` blocks.
import type { MacroNode, Node, PairNode } from '../parse/nodes.js'
import type { MacroSignature } from '../render/calls.js'
import { assignedBelow, assignedIn } from './analysis.js'
import { invoke, type FunctionBody, type TemplateCompiler } from './compiler.js'
import { printsOnlyJson } from './json-macros.js'
import { quote, Scope } from './scope.js'
import { changesOthers } from './state.js'

interface Parameters {
  positional: string[]
  /** Each with its default. */
  optional: Array<[name: string, value: Node]>
}

export function macro (c: TemplateCompiler, node: MacroNode): void {
  const { analysis } = c
  const name = node.name.value
  const { positional, optional } = parametersOf(c, node)

  const hasFrame = analysis.hasCaller || analysis.needsFrame(node.body) || analysis.needsFrame(node.args)
  const names = new Set(['caller', ...positional, ...optional.map(([key]) => key), ...assignedIn(node.body)])
  const scope = new Scope({ locals: hasFrame ? undefined : c.variablesFor(names), isMacro: true })

  const noteFrame = analysis.hasCaller ? 'if (named.caller) calledFrame ??= frame;\n' : ''
  define(c, name, macroValue(c, node, scope, code => hasFrame ? inFrame('new Frame()', noteFrame + code) : code))
  if (c.scope.parent === undefined && !name.startsWith('_')) c.line(`context.addExport(${quote(name)});`)
}

/** `late` is set once the `call` block is over: see statements.ts. */
export function caller (c: TemplateCompiler, node: MacroNode): void {
  c._emit(macroValue(c, node, new Scope({ parent: c.scope }), code => {
    return `if (late) context = late.context;\n${inFrame('new Frame(late?.frame ?? frame, true)', code)}`
  }))
}

/** Gives a macro or an import its name, here and for the code that this scope's frame or context reaches. */
export function define (c: TemplateCompiler, name: string, value: string): void {
  const { scope } = c
  const variable = c.variable()
  scope.declarations.add(variable)
  scope.bindings.set(name, variable)
  c.line(`${variable} = ${value};`)

  const hasFrame = scope.locals === undefined
  const isInContext = hasFrame ? scope.parent === undefined : scope.writesContext || scope.isMacro
  if (isInContext) c.line(`context.setVariable(${quote(name)}, ${variable});`)

  // The next turn of a loop sees it from its start.
  const isInScope = hasFrame ? !isInContext : scope.locals.has(name)
  if (isInScope) c.line(`${scope.storeOf(name)} = ${variable};`)
}

/** As in Nunjucks, macros share the variable `frame` with the function that defines them. */
export function inFrame (newFrame: string, code: string): string {
  return `const outer = frame;
frame = ${newFrame};
try {
${code}
} finally { frame = outer; }`
}

/** `wrap` is given the statements of the macro, and adds what its scope needs around them. */
function macroValue (c: TemplateCompiler, node: MacroNode, scope: Scope, wrap: (code: string) => string): string {
  const parameters = parametersOf(c, node)
  const signature: MacroSignature = {
    location: c.source.location(node),
    positional: parameters.positional,
    optional: parameters.optional.map(([name]) => name),
    waitsForText: waitsForText(c, node, parameters),
    givesJson: printsOnlyJson(node, c.engine)
  }

  const body = c.functionBody(node, scope, () => {
    takeArguments(c, parameters)
    c.compile(node.body)
  })

  const code = body.waits ? textOrHole(c, node, scope, body) : body.code
  return `macro(render, context, ${c.constant(signature)}, (render, context, values, named) => {\n${wrap(code)}\n})`
}

/** A macro that changes its caller's data must do so at once. */
function waitsForText (c: TemplateCompiler, { body }: MacroNode, { positional, optional }: Parameters): boolean {
  const names = [...positional, ...optional.map(([name]) => name)]
  return names.some(name => c.flow.readNames.has(name)) && !changesOthers(body, assignedBelow(body))
}

function takeArguments (c: TemplateCompiler, { positional, optional }: Parameters): void {
  const { scope } = c
  const isGiven = (name: string): string => `named !== NO_NAMED && Object.hasOwn(named, ${quote(name)})`
  c.line(`if (${isGiven('caller')}) ${scope.storeOf('caller')} = named.caller;`)

  for (const [index, name] of positional.entries()) {
    const variable = c.variable()
    c.line(`let ${variable} = ${scope.storeOf(name)} = values[${index}];`)
    scope.bindings.set(name, variable)
    if (!c.analysis.assigned.has(name)) c.stable.add(variable)
  }

  for (const [name, value] of optional) {
    c.line(`${scope.storeOf(name)} = ${isGiven(name)} ? named[${quote(name)}] : (${c.expression(value)});`)
  }
}

/** A macro that waits leaves a hole, and goes on later with the variables as they are now. */
function textOrHole (c: TemplateCompiler, node: MacroNode, scope: Scope, body: FunctionBody): string {
  const frame = scope.locals === undefined ? 'frame' : 'undefined'
  return `const text = render.textOrHole(${c.location(node)}, ${invoke(body)}, ${frame});
if (render.deferring) context = fork(context);
return text;`
}

function parametersOf (c: TemplateCompiler, { args }: MacroNode): Parameters {
  function notAName (at: Node): Error {
    return c.syntaxError(at, 'A parameter is not a name.', 'Write `name` or `name=default`.')
  }

  function positionalName (node: Node): string {
    if (node.typename !== 'Symbol') throw notAName(node)
    return node.value
  }

  function withDefault (pair: PairNode): [string, Node] {
    if (typeof pair.key.value !== 'string') throw notAName(pair)
    return [pair.key.value, pair.value]
  }

  const last = args.children.at(-1)
  if (last?.typename !== 'KeywordArgs' && last?.typename !== 'Dict') {
    return { positional: args.children.map(positionalName), optional: [] }
  }
  return { positional: args.children.slice(0, -1).map(positionalName), optional: last.children.map(withDefault) }
}
