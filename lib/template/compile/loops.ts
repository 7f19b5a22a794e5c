// Emits `for`, `asyncEach` and `asyncAll`.
//
// The same bytes as Nunjucks means its oddities too:
// - It keeps a loop's length in a `var`, and leaves it alone when the list is undefined. So in a
//   second run of the loop, `else` goes by the first. `hoisted` is where that `var` would be.
// - The names of `for a, b in pairs` are not in the frame, so an include does not see them.
// - A loop with async work in it takes a dict for empty when it decides on `else`.
import type { ForNode } from '../parse/nodes.js'
import { branchesOf, loopNames } from '../parse/tree.js'
import { assignedIn } from './analysis.js'
import { invoke, type TemplateCompiler } from './compiler.js'
import { Declarations, quote, Scope } from './scope.js'

export function loop (c: TemplateCompiler, node: ForNode): void {
  c.block(() => new LoopEmitter(c, node).emit())
}

class LoopEmitter {
  readonly #scope: Scope
  readonly #hasFrame: boolean
  readonly #isAsync: boolean
  /** It has one name, and not `key, value`. */
  readonly #isSingle: boolean

  // The JavaScript variables of the loop.
  readonly #list: string
  /** For `for key, value`: the keys of a dict, or undefined for a list of pairs. */
  readonly #keys: string
  readonly #index: string
  readonly #length: string
  /** The `loop` object of the latest turn. */
  readonly #object: string
  /** With an `else`: where each name's last value is kept for it. */
  readonly #lastValues: Map<string, string>

  constructor (private readonly c: TemplateCompiler, private readonly node: ForNode) {
    const { analysis } = c
    this.#hasFrame = analysis.needsFrame(node) || (analysis.hasCaller && c.scope.locals === undefined)
    this.#isAsync = node.typename !== 'For' || branchesOf(node).some(analysis.isAsync)
    this.#isSingle = node.name.typename === 'Symbol'

    const locals = this.#hasFrame ? undefined : c.variablesFor(assignedIn(node.body, node.else_))
    this.#scope = new Scope({ parent: c.scope, locals })

    this.#list = c.variable()
    this.#keys = c.variable()
    this.#index = c.variable()
    this.#length = c.variable()
    this.#object = c.variable()
    this.#lastValues = c.variablesFor(node.else_ === null ? [] : loopNames(node))
  }

  emit (): void {
    const { c, node } = this

    if (node.else_ === null) c.line(`let ${this.#length};`)
    else for (const variable of [this.#length, ...this.#lastValues.values()]) c.hoisted.add(variable)
    c.line(`let ${this.#list} = (${c.at(node)}, ${c.expression(node.arr)}), ${this.#object};`)

    c.with({ scope: this.#scope }, () => {
      if (this.#hasFrame) c.line('frame = new Frame(frame);')

      c.line(`if (${this.#list})`)
      c.block(() => this.#turns())
      this.#otherwise()

      if (this.#hasFrame) c.line('frame = frame.parent;')
    })
  }

  #turns (): void {
    const { c } = this
    const [list, keys, index] = [this.#list, this.#keys, this.#index]

    c.line(`if (!Array.isArray(${list})) ${list} = runtime.fromIterator(${list});`)
    if (this.#isSingle) {
      c.line(`${this.#length} = ${list}.length;`)
    } else {
      const keysOf = this.#isAsync ? 'Object.keys' : 'keysIn'
      c.line(`const ${keys} = Array.isArray(${list}) ? undefined : ${keysOf}(${list});`)
      c.line(`${this.#length} = (${keys} ? Object.keys(${list}) : ${list}).length;`)
    }

    const begun = this.node.typename === 'AsyncAll' ? c.hold('[]') : undefined
    const counted = this.#isSingle ? list : `(${keys} ?? ${list})`

    c.line(`for (let ${index} = 0; ${index} < ${counted}.length; ${index}++)`)
    c.block(() => this.#turn(begun))
    if (begun !== undefined) c.write(c.wait(`allTurns(${begun})`))
  }

  /** `begun` is the list of the turns of an `asyncAll`. */
  #turn (begun: string | undefined): void {
    const { c } = this
    const scope = this.#scope
    for (const [position, name] of loopNames(this.node).entries()) this.#bind(name, position)

    const current = c.variable()
    const ownsLoop = this.#ownsLoop()
    if (ownsLoop) scope.bindings.set('loop', current)
    c.stable.add(current)

    // The body comes first, since `loop` is made only if the body reads it.
    const body = c.capture(() => this.#body(begun))
    const next = `${this.#object} = turn(render, ${this.#object}, ${this.#index}, ${this.#length})`

    if (this.#hasFrame) c.line(`frame.variables.loop = ${next};`)
    else if (ownsLoop && scope.used.has('loop')) c.line(`const ${current} = ${next};`)
    if (ownsLoop) scope.bindings.delete('loop')

    c._emit(body)
    for (const [name, variable] of this.#lastValues) c.line(`${variable} = ${scope.bindings.get(name)!};`)
  }

  /** Whether `loop` is a local of this loop. A variable of that name, which Nunjucks would bind, hides it. */
  #ownsLoop (): boolean {
    const scope = this.#scope
    if (this.#hasFrame || scope.bindings.has('loop')) return false
    return scope.binding('loop') === undefined || scope.parent!.locals !== undefined
  }

  #bind (name: string, position: number): void {
    const { c } = this
    const variable = c.variable()
    c.line(`let ${variable} = ${this.#valueAt(position)};`)

    const isAlwaysInFrame = this.#isSingle || this.#isAsync
    const store = `frame.variables[${quote(name)}] = ${variable};`

    if (this.#hasFrame) c.line(isAlwaysInFrame ? store : `if (${this.#keys}) ${store}`)
    else if (!isAlwaysInFrame) this.#scope.seenByIncludes.set(name, `(${this.#keys} && ${variable})`)

    this.#scope.bindings.set(name, variable)
    if (!c.analysis.assigned.has(name)) c.stable.add(variable)
  }

  /** Code for the value of the name at this position. */
  #valueAt (position: number): string {
    const item = `${this.#list}[${this.#index}]`
    if (this.#isSingle) return item

    const key = `${this.#keys}[${this.#index}]`
    const ofDict = [key, `${this.#list}[${key}]`][position] ?? 'undefined'
    return `${this.#keys} ? ${ofDict} : ${item}[${position}]`
  }

  #body (begun: string | undefined): void {
    const { c, node } = this
    const emit = (): void => c.compile(node.body)

    if (begun === undefined) c.with(this.#isAsync ? { hoisted: new Declarations() } : {}, emit)
    else c.line(`${begun}.push(beginTurn(render, ${invoke(c.functionBody(node, this.#scope, emit))}));`)
  }

  #otherwise (): void {
    const { c, node: { else_: otherwise } } = this
    if (otherwise === null) return

    this.#scope.seenByIncludes.clear()
    for (const [name, variable] of this.#lastValues) this.#scope.bindings.set(name, variable)
    c.line(this.#isAsync ? `if (!${this.#list}?.length)` : `if (!${this.#length})`)
    c.block(() => c.compile(otherwise))
  }
}
