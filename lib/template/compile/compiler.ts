// The subclass of Nunjucks's compiler. It keeps Nunjucks's operators and literals, and emits
// statements as straight code where Nunjucks nests callbacks.
//
// Generated code has these in scope: `render`, `context`, `frame` (where the scope has one), `env`,
// `out` (the text so far), `at` (the position, for errors) and the exports of runtime.ts.
import { fault, type TagHelpersError } from '../../support/errors.js'
import type { Node, Position } from '../parse/nodes.js'
import { stock, type EnvironmentOptions } from '../parse/nunjucks.js'
import { copyOf, type Source } from '../parse/source.js'
import { Analysis } from './analysis.js'
import type { CompileHost } from './host.js'
import { Program } from './program.js'
import { tagOf } from './registry.js'
import { Declarations, quote, Scope } from './scope.js'
import { TextFlow } from './text-flow.js'

type Emitter<Kind> = (compiler: TemplateCompiler, node: Kind) => void

/** For each kind of node that Nunjucks does not compile for us, the function that does. */
export type Emitters = { [Kind in Node as Kind['typename']]?: Emitter<Kind> }

export interface CompileOptions {
  /** The template is a component, so `slot` and `slots` are ours and not data. */
  isComponent?: boolean
  /** With false, each include and partial is found at run time. */
  inlines?: boolean
  /** The expressions that give names their values before the template runs. */
  defaults?: Array<[name: string, value: Node]>
}

/** The body of one generated function. */
export interface FunctionBody {
  code: string
  /** It yields, so the function must be a generator. */
  waits: boolean
}

/** What depends on the place in the template that is being compiled. */
type Setting = Pick<TemplateCompiler, typeof SETTINGS[number]>
const SETTINGS = [
  'source', 'analysis', 'flow', 'options', 'isComponent', 'scope', 'inValue', 'hoisted', 'superValue'
] as const

export class TemplateCompiler extends stock.compiler.Compiler {
  // Of the template that is being compiled, which may be one that is inlined.
  source: Source
  analysis: Analysis
  flow: TextFlow
  options: EnvironmentOptions
  isComponent: boolean

  /** Errors that the code will throw if it gets to their place. */
  readonly problems: TagHelpersError[] = []
  /** JavaScript variables that never change, so that a body which runs later needs no copy. */
  readonly stable = new Set<string>()
  /** Expressions that were evaluated before their statement, which has the result in `args`. */
  readonly given = new Set<Node>()

  scope = new Scope()
  /** The code builds an attribute value, which stays raw, and not HTML. */
  inValue = false
  /** Where Nunjucks would hoist a `var` to. See `loops.ts` for why that shows. */
  hoisted = new Declarations()
  /** In a block: code for what `super()` gives. */
  superValue: ((at: Position, isMeasured: boolean) => string) | undefined

  readonly #emitters: Emitters
  readonly #program = new Program()
  #waits = false

  constructor (
    readonly engine: CompileHost,
    source: Source,
    root: Node,
    emitters: Emitters,
    { isComponent = false, inlines, defaults }: CompileOptions
  ) {
    super(source.name, false)
    this.#emitters = emitters
    this.source = source
    this.isComponent = isComponent
    this.options = engine.optionsFor(source)
    this.analysis = new Analysis(root, source, engine, inlines)
    this.flow = new TextFlow(root, engine, this.analysis, { defaults })
  }

  override compile (node: Node): void {
    if (node.typename === 'Helper') return this.block(() => tagOf(node).compile(this, node))

    const emit = this.#emitters[node.typename] as Emitter<Node> | undefined
    if (emit === undefined) this.inherited(node)
    else emit(this, node)
  }

  override _compileExpression (node: Node): void {
    this.compile(node)
  }

  /** Compiles a node as Nunjucks does. */
  inherited (node: Node): void {
    try {
      super.compile(node)
    } catch (error) {
      if (!(error instanceof Error) || error.name !== 'Template render error') throw error

      const problem = `${error.message.replace(/^\w+: /, '')}.`
      throw this.syntaxError(node, problem, 'Correct the Nunjucks syntax here.')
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

  /** A new JavaScript variable that an expression can assign. */
  temporary (): string {
    const name = this.variable()
    this.hoisted.add(name)
    return name
  }

  /** A new JavaScript variable for each name. */
  variablesFor (names: Iterable<string>): Map<string, string> {
    return new Map(Array.from(names, name => [name, this.variable()]))
  }

  /** Emits a constant that holds what `code` gives, and returns its name. */
  hold (code: string): string {
    const name = this.variable()
    this.line(`const ${name} = ${code};`)
    this.stable.add(name)
    return name
  }

  /** Emits statements whose HTML goes into a constant and not to the output, and returns the name of that. */
  holdOutput (emit: () => void): string {
    const before = this.hold('out')
    this.line('out = "";')
    this.block(() => this.with({ inValue: false, hoisted: new Declarations() }, () => this.block(emit)))

    const text = this.hold('out')
    this.line(`out = ${before};`)
    return text
  }

  /** The name under which generated code finds a value that exists already. */
  constant (value: unknown): string {
    return this.#program.constant(value)
  }

  location (at: Position, tag?: string): string {
    return this.constant(this.source.location(at, tag))
  }

  /** An expression that records `position` as the place of any error from here on. */
  at (position: Position): string {
    return `at = ${this.#program.position(this.source, position)}`
  }

  /** Adds to the output the HTML that `code` gives. */
  write (code: string): void {
    this.line(this.inValue ? `out = append(out, new Html(${code}));` : `out += ${code};`)
  }

  writeText (text: string): void {
    if (text === '') return
    this.line(this.inValue ? `out = append(out, ${quote(text)});` : `out += ${quote(text)};`)
  }

  /** An expression for the result of the steps that `code` gives. Other code may use `frame` meanwhile. */
  wait (code: string): string {
    this.#waits = true
    return this.scope.hasFrame ? `(saved = frame, value = yield* ${code}, frame = saved, value)` : `(yield* ${code})`
  }

  /** An expression for what `code` gives, once the async parts in its text have ended. */
  complete (code: string): string {
    return `(isLate(render, value = ${code}) ? ${this.wait('completed(render, value)')} : value)`
  }

  /** From here on, Nunjucks's code would stand in a new function. */
  hoistAnew (): void {
    this.hoisted = new Declarations()
    this.codebuf.push(this.hoisted)
  }

  /** Runs `emit` with other values for some fields, and puts the old ones back. */
  with (changes: Partial<Setting>, emit: () => void): void {
    const { scope, hoisted } = this
    const before = Object.fromEntries(SETTINGS.map(name => [name, this[name]]))

    Object.assign(this, changes)
    if (this.scope !== scope) this.codebuf.push(this.scope.declarations)
    if (this.hoisted !== hoisted) this.codebuf.push(this.hoisted)

    emit()
    Object.assign(this, before)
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
    return this.#program.evaluate(code, this.source, this.engine.env)
  }
}

/** An expression that runs a function body at once and gives its `Output`. */
export function invoke ({ code, waits }: FunctionBody): string {
  return waits ? `(function* () {\n${code}\n})()` : `(() => {\n${code}\n})()`
}
