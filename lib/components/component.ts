// One component, and how attributes become its props.
import { FifoMap } from 'toad-cache'
import type { Attribute } from '../html/attribute.js'
import { Attributes } from '../html/attributes.js'
import type { TagHelpersError } from '../support/errors.js'
import type { Engine } from '../template/engine.js'
import type { AttributeNode } from '../template/parse/nodes.js'
import type { LiteralNode } from '../template/parse/nunjucks.js'
import type { TagLocation, Source } from '../template/parse/source.js'
import { nameKey } from '../template/render/names.js'
import type { Render } from '../template/render/render.js'
import type { Slot } from '../template/render/slot.js'
import { compileComponent, type Compiled, type ComponentLogic, type Run } from './compile.js'
import { readComponent, type ComponentFile } from './file.js'
import { checked, fits, fromText, missing, type Prop } from './props.js'

export class Component {
  readonly source: Source
  readonly props: readonly Prop[]
  /** Whether it has `{% props %}`. */
  readonly declared: boolean
  /** It is compiled at its first use, which lets components use each other and themselves. */
  run: Run = (...args) => this.#compile().run(...args)

  #file: ComponentFile | undefined
  #compiled: Compiled | undefined
  readonly #noValues: unknown[]
  readonly #positions = new FifoMap<number[]>(1000)

  /** `tag` is its element, such as `x-form.row`. */
  constructor (private readonly engine: Engine, readonly tag: string, path: string, private readonly logic: ComponentLogic | undefined) {
    const file = this.#file = readComponent(engine, path, logic !== undefined)
    this.source = file.source
    this.props = file.props
    this.declared = file.declared
    this.#noValues = Array.from(file.props, () => undefined)
  }

  /** Compiles it, and gives the errors that a render will meet if it gets to their place. */
  problems (): readonly TagHelpersError[] {
    return this.#compile().problems
  }

  /** Which props an attribute fills. Only names that are not declared can be more than one: `title` and `Title`. */
  positionsOf (key: string): number[] {
    let positions = this.#positions.get(key)
    if (positions === undefined) {
      const wanted = nameKey(key)
      positions = [...this.props.keys()].filter(index => nameKey(this.props[index]!.name) === wanted)
      this.#positions.set(key, positions)
    }
    return positions
  }

  /** The value that an attribute gives to a prop. Computed values are checked only outside production. */
  accept (position: number, value: unknown, written: Attribute['written']): unknown {
    const prop = this.props[position]!
    // In `open="{% if a %}true{% endif %}"`, nothing means false. Only the literal `open=""` is HTML's way to say true.
    if (written === 'mixed' && value === '' && !fits(prop.type, '') && fits(prop.type, false)) return false
    if (written) return fromText(this.tag, prop, value)
    return this.engine.production ? value : checked(this.tag, prop, value)
  }

  /** A literal is checked in production too, since that costs nothing at run time. */
  acceptLiteral (position: number, { value, written }: AttributeNode): unknown {
    return (written ? fromText : checked)(this.tag, this.props[position]!, (value as LiteralNode).value)
  }

  /** The values of the props, and the attributes that are left. */
  #bind (bag: Attributes): { attrs: Attributes, values: unknown[] } {
    const list = Attributes.list(bag)
    const values = this.#noValues.slice()
    const rest: Attribute[] = []
    for (const attribute of list) {
      const positions = this.positionsOf(attribute.key)
      for (const position of positions) values[position] = this.accept(position, attribute.value, attribute.written)
      if (positions.length === 0 || !this.declared) rest.push(attribute)
    }
    for (let position = 0; position < values.length; position++) {
      if (values[position] === undefined && this.props[position]!.required) this.refuse(position)
    }
    return { attrs: rest.length === list.length ? bag : new Attributes(rest), values }
  }

  refuse (position: number): never {
    throw missing(this.tag, this.props[position]!)
  }

  /** Renders it for a caller whose attributes are known only as it runs. */
  call (render: Render, location: TagLocation, bag: Attributes, slot: Slot, slots: object): string {
    const { attrs, values } = this.#bind(bag)
    render.enter(location)
    const text = this.run(render, attrs, slot, slots, ...values)
    render.leave()
    return text
  }

  #compile (): Compiled {
    if (this.#compiled === undefined) {
      this.#compiled = compileComponent(this.engine, this.#file!, this.logic)
      this.run = this.#compiled.run
      this.#file = undefined
    }
    return this.#compiled
  }
}
