// Compiles a component to a plain function, which has its props as parameters.
//
// Each component starts in the same way: it waits for late text among its attributes, takes its `uid`, fills in
// the defaults, runs `load`, and gives filters its variables. A step that nothing could notice is left out.
import type { Attributes } from '../html/attributes.js'
import type { TagHelpersError } from '../support/errors.js'
import { assignedBelow } from '../template/compile/analysis.js'
import { scopeOfCopies } from '../template/compile/bodies.js'
import type { CompileOptions, TemplateCompiler } from '../template/compile/compiler.js'
import { compilerFor, compileTemplate, withOrWithoutInlining } from '../template/compile/index.js'
import { fieldsOf, objectOf, quote, readContext, Scope } from '../template/compile/scope.js'
import type { Engine } from '../template/engine.js'
import type { Node } from '../template/parse/nodes.js'
import { guardDepth } from '../template/parse/parser.js'
import { listNode } from '../template/parse/tree.js'
import type { Render } from '../template/render/render.js'
import type { Slot, Slots } from '../template/render/slot.js'
import type { ComponentFile } from './file.js'
import {
  afterAttributes, afterLoad, startLoad, templateRunner, variablesOf, type ComponentLogic
} from './start.js'

/** Takes a value for each prop, in the order in which they are declared. */
export type Run = (render: Render, attrs: Attributes, slot: Slot, slots: Slots, ...values: unknown[]) => string

export interface Compiled {
  run: Run
  /** Errors that a render will meet if it gets to their place. */
  problems: readonly TagHelpersError[]
}

export function compileComponent (engine: Engine, file: ComponentFile, logic: ComponentLogic | undefined): Compiled {
  const compile = (inlines: boolean): Compiled => new ComponentEmitter(engine, file, logic, inlines).compile()
  return guardDepth(file.source, () => withOrWithoutInlining(compile))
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

  constructor (
    engine: Engine,
    private readonly file: ComponentFile,
    private readonly logic: ComponentLogic | undefined,
    inlines: boolean
  ) {
    const defaults = file.props.flatMap(({ name, fallback }): Array<[string, Node]> => {
      return fallback === undefined ? [] : [[name, fallback.node]]
    })
    const all = listNode([file.tree, ...defaults.map(([, node]) => node)])

    this.#options = { isComponent: true, inlines, defaults }
    const c = compilerFor(engine, file.source, all, this.#options)
    this.#c = c

    this.#props = c.variablesFor(file.props.map(({ name }) => name))
    this.#own = c.variablesFor(['attrs', 'slot', 'slots', 'uid'])
    for (const variable of [...this.#props.values(), ...this.#own.values()]) c.stable.add(variable)

    this.#hasFrame = c.analysis.needsFrame(file.tree)
    this.#hasContext = this.#hasFrame || c.analysis.needsContext(all)
  }

  compile (): Compiled {
    const c = this.#c
    const { logic } = this
    const own = ['attrs', 'slot', 'slots'].map(name => this.#read(name))
    const parameters = ['render', ...own, ...this.#props.values()].join(', ')

    const mayBeLate = this.#lookedAt().map(name => `isLate(render, ${this.#read(name)})`).join(' || ')
    const later = `${c.constant(afterAttributes)}(run, ${parameters})`
    const wait = mayBeLate === '' ? '' : `if (render.hasHoles && (${mayBeLate})) return ${later};`

    let code = this.#function('run', parameters, wait, () => {
      this.#start()
      if (logic === undefined) this.#rest()
      else this.#load(logic)
    })
    if (logic !== undefined) code += this.#function('rest', this.#afterLoad('loaded'), '', () => this.#rest())

    const run = c.evaluate<Run>(`${code}return run;`)
    return { run, problems: [...c.problems, ...this.#problems] }
  }

  /** The props whose text must be complete, and `attrs` if so. One that is only printed or handed on need not be. */
  #lookedAt (): string[] {
    const { analysis, flow } = this.#c
    const props = [...this.#props.keys()]
    if (this.#hasContext || this.logic !== undefined) return ['attrs', ...props]

    return [...analysis.names.has('attrs') ? ['attrs'] : [], ...props.filter(name => flow.readNames.has(name))]
  }

  /** Code that declares a function which gives text or a hole. `first` runs before what `emit` emits. */
  #function (name: string, parameters: string, first: string, emit: () => void): string {
    const scope = new Scope({ locals: new Map(), outside: variable => this.#read(variable) })
    const { code, waits } = this.#c.functionBody(this.file.tree, scope, () => {
      this.#c.line('let context = render.shared;')
      emit()
    })
    if (!waits) return `function ${name} (${parameters}) {\n${first}\n${code}\n}\n`

    // The generator function is made once: V8 takes far longer to make one than to run it.
    return `function* ${name}Steps (${parameters}) {\n${code}\n}
function ${name} (${parameters}) {
${first}
return render.textOrHole(render.chain.location, ${name}Steps(${parameters}));
}\n`
  }

  #read (name: string): string {
    return this.#own.get(name) ?? this.#props.get(name) ?? readContext(name)
  }

  #start (): void {
    const c = this.#c
    const uid = this.#read('uid')

    if (c.analysis.names.has('uid')) c.line(`const ${uid} = render.uid();`)
    else if (this.#hasContext) c.line(`const ${uid} = new LazyId(render);`)
    else if (this.logic !== undefined) c.line(`let ${uid};`)
    this.#defaults()
  }

  #defaults (): void {
    const c = this.#c

    for (const { name, fallback } of this.file.props) {
      if (fallback === undefined) continue

      const variable = this.#read(name)
      c.line(`if (${variable} === undefined || ${variable} === null)`)
      c.block(() => {
        if (c.analysis.needsContext(fallback.node)) this.#enter(this.#propFields())

        // `load` is given complete text.
        const value = c.expression(fallback.node)
        const mustWait = this.logic !== undefined && c.flow.mayBeLate(fallback.node)
        c.line(`${variable} = (${c.at(fallback.node)}, ${mustWait ? c.complete(value) : value});`)
      })
    }
  }

  /** Calls `load`, and then the function with the rest of the component. */
  #load (logic: ComponentLogic): void {
    const c = this.#c
    c.line(`const props = { ${this.#propFields()} };`)
    c.line('const place = render.here();')
    c.line(`const loaded = ${c.constant(startLoad)}(render, place, ${c.constant(logic)}, props);`)

    const later = `${c.constant(afterLoad)}(render, place, loaded, late => rest(${this.#afterLoad('late')}))`
    c.write(`loaded instanceof Promise ? ${later} : rest(${this.#afterLoad('loaded')})`)
  }

  /** What the rest of a component with `load` takes. */
  #afterLoad (loaded: string): string {
    return ['render', ...this.#own.values(), 'props', loaded].join(', ')
  }

  /** The props as the fields of an object. With no `{% props %}`, all attributes are among them. */
  #propFields (): string {
    if (this.file.declared) return fieldsOf(this.#props)
    return `...${this.#c.constant(variablesOf)}(${this.#read('attrs')}, ${objectOf(this.#props)})`
  }

  #enter (fields: string): void {
    const all = [fields, fieldsOf(this.#own)].filter(some => some !== '')
    this.#c.line(`context = Context.over(render.shared, { ${all.join(', ')} });`)
  }

  /** Code for a name in the body: what `load` gave, or else the prop, or what all components see. */
  #readInBody (name: string): string {
    if (this.#own.has(name)) return this.#read(name)
    // A filter may write to the context.
    if (this.#hasContext) return readContext(name)
    if (this.logic === undefined) {
      const prop = this.file.declared ? undefined : this.#props.get(name)
      return prop === undefined ? this.#read(name) : `(${prop} !== undefined ? ${prop} : ${readContext(name)})`
    }

    // A plain object inherits a few names.
    const key = quote(name)
    const has = (object: string): string => name in {} ? `Object.hasOwn(${object}, ${key})` : `${key} in ${object}`
    return `(${has('loaded')} ? loaded[${key}] : ${has('props')} ? props[${key}] : ${readContext(name)})`
  }

  #rest (): void {
    const c = this.#c
    const { source, tree } = this.file
    if (this.#hasContext) this.#enter(this.logic === undefined ? this.#propFields() : '...props, ...loaded')

    if (!this.#hasFrame) {
      return c.with({ scope: scopeOfCopies(c, tree, name => this.#readInBody(name)) }, () => c.compile(tree))
    }

    const template = compileTemplate(c.engine, source, tree, this.#options)
    this.#problems = template.problems
    c.write(`${c.constant(templateRunner(template, [...assignedBelow(tree)]))}(render, context)`)
  }
}
