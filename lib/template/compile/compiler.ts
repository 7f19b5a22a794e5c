// The subclass of Nunjucks's compiler. It keeps Nunjucks's operators and literals, and emits
// statements as straight code where Nunjucks nests callbacks.
//
// Generated code has these in scope: `render`, `context`, `frame` (where the scope has one), `env`,
// `source`, `out` (the text so far), `at` (the position, for errors) and the exports of runtime.ts.
import { fault, messageOf, type TagHelpersError } from '../../support/errors.js'
import type { Engine } from '../engine.js'
import { isHelper, type Position } from '../parse/nodes.js'
import { stock, type EnvironmentOptions, type Node } from '../parse/nunjucks.js'
import { copyOf, type Source } from '../parse/source.js'
import { Analysis } from './analysis.js'
import { Declarations, quote, Scope } from './scope.js'
import * as runtime from '../render/runtime.js'

export type Emitter = (compiler: TemplateCompiler, node: never) => void

/** The body of one generated function. */
export interface FunctionBody {
  code: string
  /** It yields, so the function must be a generator. */
  waits: boolean
}

const RUNTIME_NAMES = Object.keys(runtime).join(', ')

export class TemplateCompiler extends stock.compiler.Compiler {
  readonly analysis: Analysis
  readonly options: EnvironmentOptions
  /** Errors that the code will throw if it gets to their place. */
  readonly problems: TagHelpersError[] = []
  /** JavaScript variables that never change, so that a body which runs later needs no copy. */
  readonly stable = new Set<string>()
  scope = new Scope()
  /** The code builds an attribute value, which stays raw, and not HTML. */
  inValue = false
  /** Where Nunjucks would hoist a `var` to. See `loops.ts` for why that shows. */
  hoisted = new Declarations()
  /** In a block: code for what `super()` gives. */
  superValue: ((at: Position) => string) | undefined
  /** The template is a component, so `slot` and `slots` are ours and not data. */
  isComponent = false
  /** Slots that were tested before their statement, which has the result in `args`. */
  readonly tested = new Set<Node>()

  readonly #constants = new Map<unknown, string>()
  readonly #positions: Position[] = []
  #waits = false

  constructor (readonly engine: Engine, readonly source: Source, root: Node, private readonly emitters: Record<string, Emitter | undefined>) {
    super(source.name, false)
    this.options = engine.optionsFor(source)
    this.analysis = new Analysis(root, engine.env.asyncFilters)
  }

  override compile (node: Node): void {
    if (isHelper(node)) return this.block(() => node.tag.compile(this, node))
    const emit = this.emitters[node.typename]
    if (emit === undefined) this.inherited(node)
    else emit(this, node as never)
  }

  override _compileExpression (node: Node): void {
    this.compile(node)
  }

  /** Compiles a node as Nunjucks does. */
  inherited (node: Node): void {
    try {
      super.compile(node)
    } catch (error) {
      if ((error as Error).name !== 'Template render error') throw error
      throw this.syntaxError(node, `${messageOf(error).replace(/^\w+: /, '')}.`, 'Correct the Nunjucks syntax here.')
    }
  }

  line (code: string): void {
    this._emit(`${code}\n`)
  }

  /** The code that `emit` emits, taken out of the stream. */
  capture (emit: () => void): string {
    const outer = this.codebuf
    this.codebuf = []
    emit()
    const code = this.codebuf.join('')
    this.codebuf = outer
    return code
  }

  expression (node: Node): string {
    return this.capture(() => this.compile(node))
  }

  block (emit: () => void): void {
    this.line('{')
    emit()
    this.line('}')
  }

  /** A new name for a JavaScript variable. */
  variable (): string {
    return this._tmpid()
  }

  /** Emits a constant that holds what `code` gives, and returns its name. */
  hold (code: string): string {
    const name = this.variable()
    this.line(`const ${name} = ${code};`)
    this.stable.add(name)
    return name
  }

  /** The name under which generated code finds a value that exists already. */
  constant (value: unknown): string {
    let name = this.#constants.get(value)
    if (name === undefined) this.#constants.set(value, name = `k${this.#constants.size}`)
    return name
  }

  location (at: Position, tag?: string): string {
    return this.constant(this.source.location(at, tag))
  }

  /** An expression that records `position` as the place of any error from here on. */
  at (position: Position): string {
    return `at = ${this.#positions.push(position) - 1}`
  }

  /** Adds to the output the HTML that `code` gives. */
  write (code: string): void {
    this.line(this.inValue ? `out = append(out, new Html(${code}));` : `out += ${code};`)
  }

  writeText (text: string): void {
    if (text !== '') this.line(this.inValue ? `out = append(out, ${quote(text)});` : `out += ${quote(text)};`)
  }

  /** An expression for the result of the steps that `code` gives. Other code may use `frame` meanwhile. */
  wait (code: string): string {
    this.#waits = true
    return this.scope.hasFrame ? `(saved = frame, value = yield* ${code}, frame = saved, value)` : `(yield* ${code})`
  }

  /** Runs `emit` with other values for some fields, and puts the old ones back. */
  with (changes: Partial<Pick<TemplateCompiler, 'scope' | 'inValue' | 'hoisted' | 'superValue'>>, emit: () => void): void {
    const { scope, inValue, hoisted, superValue } = this
    Object.assign(this, changes)
    if (changes.scope && changes.scope !== scope) this.codebuf.push(changes.scope.declarations)
    if (changes.hoisted && changes.hoisted !== hoisted) this.codebuf.push(changes.hoisted)
    emit()
    Object.assign(this, { scope, inValue, hoisted, superValue })
  }

  /** The body of a function that returns what `emit` writes, and says where an error happened. */
  functionBody (start: Position, scope: Scope, emit: () => void, inValue = false): FunctionBody {
    const outerWaits = this.#waits
    this.#waits = false
    const statements = this.capture(() => this.with({ scope, inValue, hoisted: new Declarations() }, emit))
    const waits = this.#waits
    this.#waits = outerWaits
    const code = `let out = "", ${this.at(start)}, object, value, saved;
try {
${statements}return out;
} catch (error) { throw locate(error, locationAt(at), render.chain); }`
    return { code, waits }
  }

  /** Notes an error that is certain, and emits code that throws it if the render gets there. */
  report (at: Position, error: unknown): void {
    const problem = this.source.errorAt(at, error)
    this.problems.push(problem)
    // Each request gets an error of its own, since handlers change them.
    const raise = (): never => { throw copyOf(problem) }
    this.line(`${this.constant(raise)}();`)
  }

  /** What `read` gives. If it throws, that is reported, and the result is undefined. */
  attempt<T> (at: Position, read: () => T): T | undefined {
    try {
      return read()
    } catch (error) {
      this.report(at, error)
      return undefined
    }
  }

  syntaxError (at: Position, problem: string, fix: string): TagHelpersError {
    return this.source.errorAt(at, fault('FST_TH_SYNTAX', problem, fix))
  }

  /** Evaluates `code`, statements that end with a `return`. */
  evaluate<T> (code: string): T {
    const constants = [...this.#constants.values()].map((name, index) => `const ${name} = constants[${index}];\n`)
    const program = `"use strict";\nconst { ${RUNTIME_NAMES} } = imports;\n${constants.join('')}let late;\n${code}`
    const locationAt = (index: number): unknown => this.source.location(this.#positions[index]!)
    let run: (...args: unknown[]) => T
    try {
      run = new Function('imports', 'constants', 'env', 'source', 'locationAt', program) as typeof run
    } catch (error) {
      const problem = `An expression in this template is not valid: ${messageOf(error)}.`
      throw this.source.errorAt({ lineno: 0, colno: 0 }, fault('FST_TH_SYNTAX', problem, 'Look for a doubled sign, as in `--a`.', error))
    }
    return run(runtime, [...this.#constants.keys()], this.engine.env, this.source, locationAt)
  }
}

/** An expression that runs a function body at once and gives its `Output`. */
export function invoke ({ code, waits }: FunctionBody): string {
  return waits ? `(function* () {\n${code}\n})()` : `(() => {\n${code}\n})()`
}
