// One component, and how attributes become its props.
import { FifoMap } from 'toad-cache'
import { componentsUsedBy } from '../assets/order/wrappers.js'
import type { Attribute } from '../html/attribute.js'
import { Attributes } from '../html/attributes.js'
import type { TagHelpersError } from '../support/errors.js'
import { getOrMake } from '../support/maps.js'
import type { LiteralAttribute } from '../template/compile/attributes.js'
import { hasText } from '../template/compile/bodies.js'
import type { Tag } from '../template/compile/registry.js'
import type { StyleScope } from '../template/compile/style-scope.js'
import type { Engine } from '../template/engine.js'
import type { HelperNode, NodeList } from '../template/parse/nodes.js'
import type { Source, TagLocation } from '../template/parse/source.js'
import { findNode, isHelper, walk } from '../template/parse/tree.js'
import { isLate, withComplete } from '../template/render/late.js'
import { nameKey } from '../template/render/names.js'
import type { Render } from '../template/render/render.js'
import type { Slot, Slots } from '../template/render/slot.js'
import { compileComponent, type Compiled, type Run } from './compile.js'
import { readComponent, type ComponentFile } from './file.js'
import { perRequest } from './per-request.js'
import { checked, fitsKnown, fromText, missing, type Prop } from './props.js'
import type { ComponentLogic } from './start.js'

const MAX_ATTRIBUTE_NAMES = 1000

/** A tag that renders a component. */
export interface ComponentTag extends Tag {
  /** Its name, where that is written out. */
  componentIn (node: HelperNode): unknown
}

export class Component {
  readonly source: Source
  readonly props: readonly Prop[]
  /** Whether it has `{% props %}`. */
  readonly declared: boolean
  /** It always prints more than white space. */
  readonly printsText: boolean
  /** The names of the components that are written in its file. */
  readonly uses: readonly string[]
  /** It is compiled at its first use, which lets components use each other and themselves. */
  run: Run = (...args) => this.#compile().run(...args)

  #file: ComponentFile | undefined
  #compiled: Compiled | undefined
  readonly #noValues: unknown[]
  /** The first letters of its props. Most attributes are told from them by that alone. */
  readonly #initials: number
  readonly #positions = new FifoMap<number[]>(MAX_ATTRIBUTE_NAMES)
  readonly #scoped = new Map<StyleScope, Component>()
  /** The scope that its first element gets as it renders, since its file does not tell which that is. */
  readonly #lateScope: StyleScope | undefined

  constructor (
    private readonly engine: Engine,
    /** Such as `form.row`. */
    private readonly name: string,
    /** Its element, such as `x-form.row`. */
    readonly tag: string,
    private readonly path: string,
    private readonly logic: ComponentLogic | undefined,
    private readonly callerScope?: StyleScope
  ) {
    const file = readComponent(engine, path)
    this.#lateScope = callerScope?.markFirstIn(file.tree) === false ? callerScope : undefined
    this.source = file.source
    this.props = file.props
    this.declared = file.declared
    this.printsText = hasText(file.tree) && findNode(file.tree, node => node.typename === 'Extends') === undefined
    this.uses = usedIn(file.tree)
    this.#file = file
    this.#noValues = Array.from(file.props, () => undefined)
    this.#initials = file.props.reduce((all, { name }) => all | initialOf(nameKey(name)), initialOf('-'))
  }

  /** The component for a caller that has a scoped sheet. It is compiled apart, so that a render has no more to do. */
  within (scope: StyleScope | undefined): Component {
    if (scope === undefined) return this

    return getOrMake(this.#scoped, scope, () => {
      const scoped = new Component(this.engine, this.name, this.tag, this.path, this.logic, scope)
      componentsUsedBy.set(scoped.source, () => componentsUsedBy.get(this.source)?.() ?? [])
      return scoped
    })
  }

  /** Compiles it, and gives the errors that a render will meet if it gets to their place. */
  problems (): readonly TagHelpersError[] {
    return this.#compile().problems
  }

  /** Which props an attribute fills. Only names that are not declared can be more than one: `title` and `Title`. */
  positionsOf (key: string): number[] {
    return this.#positions.get(key) ?? getOrMake(this.#positions, key, () => {
      const wanted = nameKey(key)
      return this.props.flatMap(({ name }, position) => nameKey(name) === wanted ? position : [])
    })
  }

  /** Whether one of these attributes fills a prop. */
  hasPropIn (bag: Attributes): boolean {
    const list = Attributes.list(bag)

    for (let index = 0; index < list.length; index++) {
      const { key } = list[index]!
      if ((this.#initials & initialOf(key)) !== 0 && this.positionsOf(key).length > 0) return true
    }
    return false
  }

  /** The value that an attribute gives to a prop. Computed values are checked only outside production. */
  accept (position: number, value: unknown, written: Attribute['written']): unknown {
    const prop = this.props[position]!

    // In `open="{% if a %}true{% endif %}"`, nothing means false. Only a literal `open=""` is HTML's way to say true.
    const isLeftEmpty = written === 'mixed' && value === ''
    if (isLeftEmpty && !fitsKnown(prop.type, '') && fitsKnown(prop.type, false)) return false

    if (written) return fromText(this.tag, prop, value)
    return this.engine.production ? value : checked(this.tag, prop, value)
  }

  /** A literal is checked in production too, since that costs nothing at run time. */
  acceptLiteral (position: number, { value: literal, written }: LiteralAttribute): unknown {
    const read = written ? fromText : checked
    return read(this.tag, this.props[position]!, literal.value)
  }

  refuse (position: number): never {
    throw missing(this.tag, this.props[position]!)
  }

  /** Renders it for a caller whose attributes are known only as it runs. */
  call (render: Render, location: TagLocation, bag: Attributes, slot: Slot, slots: Slots): string {
    if (isLate(render, bag)) {
      return withComplete(render, location, [bag], complete => this.call(render, location, complete, slot, slots))
    }

    const { attrs, values } = this.#bind(bag)
    render.enter(location)
    const text = this.run(render, attrs, slot, slots, ...values)
    render.leave()
    return text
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

  #compile (): Compiled {
    if (this.#compiled === undefined) {
      const { logic, name, callerScope } = this
      const { run, problems } = compileComponent(this.engine, this.#file!, logic?.load && logic)

      const marked = this.#lateScope === undefined ? run : marking(run, this.#lateScope)
      this.#compiled = { run: logic?.cache === false ? perRequest(marked, name, callerScope) : marked, problems }
      this.run = this.#compiled.run
      this.#file = undefined
    }
    return this.#compiled
  }
}

function usedIn (tree: NodeList): string[] {
  const names = new Set<string>()

  walk(tree, node => {
    const name = isHelper(node) ? (node.tag as Partial<ComponentTag>).componentIn?.(node) : undefined
    if (typeof name === 'string') names.add(name)
  })
  return [...names]
}

function marking (run: Run, scope: StyleScope): Run {
  return (render, ...args) => scope.markFirst(render, render.chain!.location, run(render, ...args))
}

/** One of 32 bits, for the first character of a name. */
function initialOf (key: string): number {
  return 1 << (key.charCodeAt(0) % 32)
}
