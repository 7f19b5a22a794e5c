// Emits `for`, `asyncEach` and `asyncAll`.
//
// The same bytes as Nunjucks means its oddities too:
// - It keeps a loop's length in a `var`, and leaves it alone when the list is undefined. So in a
//   second run of the loop, `else` goes by the first. `hoisted` is where that `var` would be.
// - The names of `for a, b in pairs` are not in the frame, so an include does not see them.
// - A loop with async work in it takes a dict for empty when it decides on `else`.
import type { ForNode } from '../parse/nunjucks.js'
import { assignedIn, loopNames } from './analysis.js'
import { invoke, type TemplateCompiler } from './compiler.js'
import { Declarations, quote, Scope } from './scope.js'

/** The JavaScript variables of one loop. */
interface Loop {
  node: ForNode
  isAsync: boolean
  list: string
  /** For `for key, value`: the keys of a dict, or undefined for a list of pairs. */
  keys: string
  index: string
  length: string
  object: string
  /** With an `else`: where each name's last value is kept for it. */
  lastValues: Array<[string, string]>
}

export function loop (c: TemplateCompiler, node: ForNode): void {
  const { analysis } = c
  const framed = analysis.needsFrame(node) || (analysis.hasCaller && c.scope.locals === undefined)
  const scope = new Scope({ parent: c.scope, locals: framed ? undefined : localsFor(c, assignedIn(node.body, node.else_)) })
  const [list, keys, index, length, object] = Array.from({ length: 5 }, () => c.variable()) as [string, string, string, string, string]
  const isAsync = node.typename !== 'For' || analysis.isAsync(node.body) || (node.else_ !== null && analysis.isAsync(node.else_))
  const lastValues = node.else_ === null ? [] : loopNames(node).map((name): [string, string] => [name, c.variable()])
  const variables: Loop = { node, isAsync, list, keys, index, length, object, lastValues }

  c.block(() => {
    if (node.else_ === null) c.line(`let ${length};`)
    else for (const name of [length, ...lastValues.map(([, variable]) => variable)]) c.hoisted.add(name)
    c.line(`let ${list} = (${c.at(node)}, ${c.expression(node.arr)}), ${object};`)
    c.with({ scope }, () => {
      if (framed) c.line('frame = new Frame(frame);')
      c.line(`if (${list})`)
      c.block(() => turns(c, variables))
      if (node.else_ !== null) otherwise(c, variables)
      if (framed) c.line('frame = frame.parent;')
    })
  })
}

export function localsFor (c: TemplateCompiler, names: Iterable<string>): Map<string, string> {
  return new Map(Array.from(names, name => [name, c.variable()]))
}

function turns (c: TemplateCompiler, variables: Loop): void {
  const { node, list, keys, index, length, isAsync } = variables
  const single = node.name.typename === 'Symbol'
  c.line(`${list} = iterable(${list});`)
  if (single) {
    c.line(`${length} = ${list}.length;`)
  } else {
    c.line(`const ${keys} = Array.isArray(${list}) ? undefined : ${isAsync ? 'Object.keys' : 'keysIn'}(${list});`)
    c.line(`${length} = (${keys} ? Object.keys(${list}) : ${list}).length;`)
  }
  const parallel = node.typename === 'AsyncAll' ? c.hold('[]') : undefined
  c.line(`for (let ${index} = 0; ${index} < ${single ? list : `(${keys} ?? ${list})`}.length; ${index}++)`)
  c.block(() => turn(c, variables, parallel))
  if (parallel !== undefined) c.write(c.wait(`together(${parallel})`))
}

function turn (c: TemplateCompiler, { node, list, keys, index, length, object, isAsync, lastValues }: Loop, parallel?: string): void {
  const { scope } = c
  const framed = scope.locals === undefined
  const single = node.name.typename === 'Symbol'
  for (const [position, name] of loopNames(node).entries()) {
    const variable = c.variable()
    const ofDict = [`${keys}[${index}]`, `${list}[${keys}[${index}]]`][position] ?? 'undefined'
    c.line(`let ${variable} = ${single ? `${list}[${index}]` : `${keys} ? ${ofDict} : ${list}[${index}][${position}]`};`)
    if (framed) c.line(`${single || isAsync ? '' : `if (${keys}) `}frame.variables[${quote(name)}] = ${variable};`)
    scope.bindings.set(name, variable)
    if (!c.analysis.assigned.has(name)) c.stable.add(variable)
  }

  const current = c.variable()
  const ownsLoop = !framed && !scope.bindings.has('loop') && (scope.binding('loop') === undefined || scope.parent!.locals !== undefined)
  if (ownsLoop) scope.bindings.set('loop', current)
  c.stable.add(current)
  const body = c.capture(() => {
    if (parallel === undefined) c.with(isAsync ? { hoisted: new Declarations() } : {}, () => c.compile(node.body))
    else c.line(`${parallel}.push(begin(render, ${invoke(c.functionBody(node, scope, () => c.compile(node.body)))}));`)
  })
  const next = `${object} = turn(render, ${object}, ${index}, ${length})`
  if (framed) c.line(`frame.variables.loop = ${next};`)
  else if (ownsLoop && scope.used.has('loop')) c.line(`const ${current} = ${next};`)
  if (ownsLoop) scope.bindings.delete('loop')
  c._emit(body)
  for (const [name, variable] of lastValues) c.line(`${variable} = ${scope.bindings.get(name)!};`)
}

function otherwise (c: TemplateCompiler, { node, list, length, isAsync, lastValues }: Loop): void {
  for (const [name, variable] of lastValues) c.scope.bindings.set(name, variable)
  c.line(isAsync ? `if (!${list}?.length)` : `if (!${length})`)
  c.block(() => c.compile(node.else_!))
}
