// Emits the body of a helper tag.
//
// A body sees the variables as they are at its tag, whenever it is called, and what it sets stays inside it.
import { getOrMake } from '../../support/maps.js'
import type { Node, NodeList, Position } from '../parse/nodes.js'
import { isHelper, staticText, textOf } from '../parse/tree.js'
import { EMPTY_SLOT, NO_BODY, Slot } from '../render/slot.js'
import { assignedBelow } from './analysis.js'
import { invoke, type TemplateCompiler } from './compiler.js'
import { freeNames } from './free-names.js'
import { tagOf } from './registry.js'
import { objectOf, quote, Scope } from './scope.js'

/** Emits what a body needs, and gives code for a `Body`. `parameters` are read from its argument. */
export function bodyFunction (c: TemplateCompiler, at: Position, content: NodeList, parameters: string[] = []): string {
  const text = staticText(content)
  if (text !== undefined) return c.constant(text === '' ? NO_BODY : constantBody(text))

  const isolation = new Isolation(c, content, parameters, true)
  return `args => {\n${functionCode(c, at, content, isolation, parameters)}\n}`
}

/** The same for a statement that may have to wait. It is given a value as `args`, and the context to run in. */
export function statementFunction (c: TemplateCompiler, at: Position, content: NodeList): string {
  const isolation = new Isolation(c, content, [], false)
  return `(args, context) => {\n${functionCode(c, at, content, isolation, [])}\n}`
}

/** Code for the `Slot` of a body. */
export function slotOf (c: TemplateCompiler, at: Position, content: NodeList, parameters: string[] = []): string {
  const text = staticText(content)
  if (text !== undefined) return c.constant(text === '' ? EMPTY_SLOT : new Slot(text))

  const body = bodyFunction(c, at, content, parameters)
  return `new Slot(${body}, ${parameters.length > 0}, ${hasText(content) || content.children.some(printsText)})`
}

/** Whether a list always prints some text of its own that is not white space. */
export function hasText ({ children }: NodeList): boolean {
  return children.some(child => /\S/.test(textOf(child)?.value ?? ''))
}

/** Emits statements that run now, but in a scope of their own, as a body does. */
export function isolated (c: TemplateCompiler, content: NodeList): void {
  const isolation = new Isolation(c, content, [], true)
  const code = c.capture(() => c.with({ scope: isolation.scope }, () => c.compile(content)))

  const outer = c.scope.hasFrame ? c.hold('frame') : undefined
  isolation.emitCopies()
  c.block(() => c._emit(isolation.start + code))
  if (outer !== undefined) c.line(`frame = ${outer};`)
}

/** Code for a frame with all the variables in sight, as they are now. The tag must say that it `usesFrame`. */
export function frameSnapshot (c: TemplateCompiler): string {
  return `snapshot(frame, ${objectOf(new Map(c.scope.allBindings()))})`
}

/**
 * The top scope of a body or a component, with locals. Each name that it sets starts as a copy of what `outside`
 * gives code for. So a `set` in one of its loops changes that name for the rest of the scope.
 */
export function scopeOfCopies (
  c: TemplateCompiler,
  content: NodeList,
  outside: (name: string) => string,
  parameters: string[] = []
): Scope {
  const writesContext = c.analysis.needsContext(content)
  const scope = new Scope({ locals: c.variablesFor(parameters), outside, writesContext })

  const original = peekingIfOwn(content, outside)
  for (const name of assignedBelow(content)) {
    if (!parameters.includes(name)) scope.addCopy(name, c.variable(), original(name))
  }
  return scope
}

/** A name that `content` sets before it reads it is copied all the same. That is no read which a cache must refuse. */
function peekingIfOwn (content: NodeList, read: (name: string) => string): (name: string) => string {
  const assigned = assignedBelow(content)
  const free = assigned.size === 0 ? assigned : freeNames(content)
  return name => assigned.has(name) && !free.has(name) ? peeking(read(name)) : read(name)
}

function peeking (code: string): string {
  const isVariable = /^\w+$/.test(code)
  return isVariable ? code : `(render.isPeeking = true, value = ${code}, render.isPeeking = false, value)`
}

/** The same for one with a frame: statements that copy those names into it. */
function copiesInFrame (content: NodeList): string {
  const names = [...assignedBelow(content)]
  const copy = (name: string): string => `frame.variables[${quote(name)}] = lookup(frame, context, ${quote(name)});\n`
  return names.length === 0 ? '' : `render.isPeeking = true;\n${names.map(copy).join('')}render.isPeeking = false;\n`
}

/** A scope that is cut off from the present one. */
class Isolation {
  readonly scope: Scope
  /** Statements that run each time that the scope starts. */
  readonly start: string = ''
  /** Statements that run once, where the scope is written. */
  readonly #copies: string[] = []

  constructor (private readonly c: TemplateCompiler, content: NodeList, parameters: string[], forksContext: boolean) {
    const hasFrame = c.analysis.needsFrame(content)

    if (forksContext && (hasFrame || c.analysis.needsContext(content))) {
      this.start = `let context = fork(${this.#copy('fork(context)')});\n`
    }

    if (hasFrame) {
      this.scope = new Scope()
      this.start += `let frame = topLevel(snapshot(${this.#copy(frameSnapshot(c))})), calledFrame;\n`
      this.start += copiesInFrame(content) + this.#keepBindings()
    } else {
      const outer = c.scope
      const read = peekingIfOwn(content, name => outer.read(name))
      const copied = new Map<string, string>()
      const outside = (name: string): string => getOrMake(copied, name, () => this.#copy(read(name)))
      this.scope = scopeOfCopies(c, content, outside, parameters)
    }
  }

  /** Call it after the content is compiled, since that shows which variables it reads. */
  emitCopies (): void {
    for (const copy of this.#copies) this.c.line(copy)
  }

  /** A loop variable hides others of its name even when it is undefined, which no frame can say. */
  #keepBindings (): string {
    let code = ''
    for (const [name, outer] of new Map(this.c.scope.allBindings())) {
      const variable = this.c.variable()
      this.scope.bindings.set(name, variable)
      code += `let ${variable} = ${this.#copy(outer)};\n`
    }
    return code
  }

  #copy (code: string): string {
    const { c } = this
    if (c.stable.has(code)) return code

    const variable = c.variable()
    this.#copies.push(`const ${variable} = ${code};`)
    c.stable.add(variable)
    return variable
  }
}

function functionCode (
  c: TemplateCompiler,
  at: Position,
  content: NodeList,
  isolation: Isolation,
  parameters: string[]
): string {
  const { scope } = isolation

  const body = c.functionBody(at, scope, () => {
    for (const name of parameters) {
      const variable = c.variable()
      c.line(`let ${variable} = ${scope.storeOf(name)} = args?.[${quote(name)}];`)
      scope.bindings.set(name, variable)
    }
    c.compile(content)
  })
  isolation.emitCopies()

  const code = body.waits ? `return render.textOrHole(${c.location(at)}, ${invoke(body)});` : body.code
  return isolation.start + code
}

function printsText (node: Node): boolean {
  return isHelper(node) && tagOf(node).printsText?.(node) === true
}

function constantBody (text: string): () => string {
  return () => text
}
