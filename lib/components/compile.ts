// Compiles a component to a plain function, which has its props as parameters.
//
// Each component starts in the same way: it waits for late text among its attributes, takes its `uid`, fills in
// the defaults, runs `load`, and gives filters its variables. A step that nothing could notice is left out.
import type { Attributes } from '../html/attributes.js'
import type { TagHelpersError } from '../support/errors.js'
import { assignedBelow } from '../template/compile/analysis.js'
import { scopeOfCopies } from '../template/compile/bodies.js'
import type { CompileOptions, TemplateCompiler } from '../template/compile/compiler.js'
import { compilerFor, compileTemplate } from '../template/compile/index.js'
import { objectOf, readContext, Scope } from '../template/compile/scope.js'
import type { Engine } from '../template/engine.js'
import type { Node } from '../template/parse/nodes.js'
import { guardDepth } from '../template/parse/parser.js'
import { listNode } from '../template/parse/tree.js'
import type { Render } from '../template/render/render.js'
import type { Slot, Slots } from '../template/render/slot.js'
import type { ComponentFile } from './file.js'
import {
  afterAttributes, contextOf, loaded, startLoad, templateRunner, variablesOf, type ComponentLogic
} from './start.js'

/** Takes a value for each prop, in the order in which they are declared. */
export type Run = (render: Render, attrs: Attributes, slot: Slot, slots: Slots, ...values: unknown[]) => string

export interface Compiled {
  run: Run
  /** Errors that a render will meet if it gets to their place. */
  problems: readonly TagHelpersError[]
}

export function compileComponent (engine: Engine, file: ComponentFile, logic: ComponentLogic | undefined): Compiled {
  return guardDepth(file.source, () => new ComponentEmitter(engine, file, logic).compile())
}

class ComponentEmitter {
  readonly #c: TemplateCompiler
  readonly #options: CompileOptions
  /** The JavaScript variable of each prop. */
  readonly #props: Map<string, string>
  /** The same for `attrs`, `slot`, `slots` and `uid`. */
  readonly #own: Map<string, string>
  /** Other templates or macros share its variables, so its body runs as a template, with a frame. */
  readonly #hasFrame: boolean
  /** Some code looks its variables up by name. */
  readonly #hasContext: boolean
  #problems: readonly TagHelpersError[] = []

  constructor (engine: Engine, private readonly file: ComponentFile, private readonly logic?: ComponentLogic) {
    const defaults = file.props.flatMap(({ name, fallback }): Array<[string, Node]> => {
      return fallback === undefined ? [] : [[name, fallback.node]]
    })
    const all = listNode([file.tree, ...defaults.map(([, node]) => node)])

    this.#options = { isComponent: true, defaults }
    const c = compilerFor(engine, file.source, all, this.#options)
    this.#c = c

    this.#props = c.variablesFor(file.props.map(({ name }) => name))
    this.#own = c.variablesFor(['attrs', 'slot', 'slots', 'uid'])
    for (const variable of [...this.#props.values(), ...this.#own.values()]) c.stable.add(variable)

    this.#hasFrame = c.analysis.needsFrame(file.tree)
    this.#hasContext = this.#hasFrame || logic !== undefined || c.analysis.needsContext(all)
  }

  compile (): Compiled {
    const c = this.#c
    const scope = new Scope({ locals: new Map(), outside: name => this.#read(name) })

    const { code, waits } = c.functionBody(this.file.tree, scope, () => {
      this.#start()
      this.#defaults()
      this.#variables()
      this.#body()
    })

    const parameters = ['render', ...['attrs', 'slot', 'slots'].map(name => this.#read(name)), ...this.#props.values()]
    const list = parameters.join(', ')
    const mayBeLate = [this.#read('attrs'), ...this.#props.values()].map(value => `isLate(render, ${value})`)

    // The generator function is made once: V8 takes far longer to make one than to run it.
    const run = c.evaluate<Run>(`${waits ? `function* steps (${list}) {\n${code}\n}` : ''}
return function run (${list}) {
if (render.hasHoles && (${mayBeLate.join(' || ')})) return ${c.constant(afterAttributes)}(run, ${list});
${waits ? `return render.textOrHole(render.chain.location, steps(${list}));` : code}
};`)
    return { run, problems: [...c.problems, ...this.#problems] }
  }

  #read (name: string): string {
    return this.#own.get(name) ?? this.#props.get(name) ?? readContext(name)
  }

  #start (): void {
    const c = this.#c
    c.line('let context = render.shared;')

    if (c.analysis.names.has('uid')) c.line(`const ${this.#read('uid')} = render.uid();`)
    else if (this.#hasContext) c.line(`const ${this.#read('uid')} = new LazyId(render);`)
  }

  #defaults (): void {
    const c = this.#c

    for (const { name, fallback } of this.file.props) {
      if (fallback === undefined) continue

      const variable = this.#read(name)
      c.line(`if (${variable} === undefined || ${variable} === null)`)
      c.block(() => {
        if (c.analysis.needsContext(fallback.node)) this.#enter(objectOf(this.#props))

        // `load` is given complete text.
        const value = c.expression(fallback.node)
        const mustWait = this.logic !== undefined && c.flow.mayBeLate(fallback.node)
        c.line(`${variable} = (${c.at(fallback.node)}, ${mustWait ? c.complete(value) : value});`)
      })
    }
  }

  /** Afterwards each name has its value: that of `load`, of the prop, or of what all components see. */
  #variables (): void {
    const c = this.#c
    const { declared } = this.file

    if (this.#hasContext) {
      const given = objectOf(this.#props)
      const props = c.hold(declared ? given : `${c.constant(variablesOf)}(${this.#read('attrs')}, ${given})`)
      this.#enter(this.logic === undefined ? props : this.#withLoaded(this.logic, props))
    }

    for (const [name, variable] of this.#hasFrame ? [] : this.#props) {
      if (this.logic !== undefined) c.line(`${variable} = ${readContext(name)};`)
      else if (!declared) c.line(`if (${variable} === undefined) ${variable} = ${readContext(name)};`)
    }
  }

  /** Emits the call of `load`, and gives code for the props with what it gave. */
  #withLoaded (logic: ComponentLogic, props: string): string {
    const c = this.#c
    const result = c.hold(`${c.constant(startLoad)}(render, ${c.constant(logic)}, ${props})`)
    const awaited = c.wait(`${c.constant(loaded)}(render, ${result})`)
    const variables = c.hold(`${result} instanceof Promise ? ${awaited} : ${result}`)
    return `{ ...${props}, ...${variables} }`
  }

  #enter (variables: string): void {
    const c = this.#c
    c.line(`context = ${c.constant(contextOf)}(render, ${variables}, ${[...this.#own.values()].join(', ')});`)
  }

  #body (): void {
    const c = this.#c
    const { source, tree } = this.file

    if (!this.#hasFrame) {
      return c.with({ scope: scopeOfCopies(c, tree, name => this.#read(name)) }, () => c.compile(tree))
    }

    const template = compileTemplate(c.engine, source, tree, this.#options)
    this.#problems = template.problems
    c.write(`${c.constant(templateRunner(template, [...assignedBelow(tree)]))}(render, context)`)
  }
}
