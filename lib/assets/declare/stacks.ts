// The stacks of one section. A push may stand below its stack, so what depends on a stack renders last of all.
import { getOrMake } from '../../support/maps.js'
import type { TagLocation } from '../../template/parse/source.js'
import { Part } from '../../template/render/part.js'
import type { Render, Surroundings } from '../../template/render/render.js'
import type { Section } from '../../template/render/section.js'
import type { Body } from '../../template/render/slot.js'
import { tooManyTasks } from '../../template/render/tasks.js'
import type { PushOptions } from './declaration.js'
import { KeyedPushes, PendingPush } from './pushes.js'

declare module '../../template/render/section.js' {
  interface SectionState {
    stacks?: Stacks | undefined
  }
}

/** A body that renders only if a stack turns out to be filled, or only if it turns out to be empty. */
export interface Undecided {
  readonly name: string
  readonly place: Surroundings
  readonly body: Body
  text: string
}

class Stack {
  readonly pushes: PendingPush[] = []
  /** The bodies of its `<if-stack>` tags that have not rendered. */
  readonly ifFilled: Undecided[] = []
  /** The bodies of its `<stack>` tags that have not rendered. */
  readonly fallbacks: Undecided[] = []

  constructor (readonly name: string) {}
}

export function stacksOf (render: Render, place: Surroundings = render): Stacks {
  return stacksIn(render, place.part.section.current)
}

function stacksIn (render: Render, section: Section): Stacks {
  section.state.stacks ??= new Stacks(render, section)
  return section.state.stacks
}

export class Stacks {
  readonly #byName = new Map<string, Stack>()
  /** Its own, and then those of the sections that have joined it. */
  readonly #keyed: [KeyedPushes, ...KeyedPushes[]] = [new KeyedPushes()]
  /** The stacks that have got a push or an `<if-stack>` since they were last looked at. */
  readonly #changed = new Set<Stack>()
  #newFallbacks: Undecided[] = []
  /** The stacks of all fallbacks in the order of the page, and how many of them are dealt with. */
  readonly #queue: Stack[] = []
  #position = 0
  /** How many bodies have not rendered. */
  #undecided = 0

  constructor (private readonly render: Render, section: Section) {
    section.onIdle = () => this.#decide()
    section.onJoin = outer => stacksIn(render, outer).#adopt(this)
  }

  /** A `<push>` at the present place. */
  push (options: PushOptions, location: TagLocation, body: Body): void {
    const { render } = this
    if (typeof options.once !== 'string') return this.pushAt(render, options, location, body)

    const push = this.#keyed[0].add(render, options, location, body)
    if (push !== undefined) this.#note(push)
  }

  /** A push that renders at once, whatever its key. The collector drops it if it is not the first. */
  pushAt (place: Surroundings, options: PushOptions, location: TagLocation | undefined, body: Body): void {
    const push = new PendingPush(options, location, place, body)
    this.#note(push)
    push.render(this.render)
  }

  ifFilled (name: string, body: Body): Undecided {
    return this.#addIfFilled(this.#postpone(name, body))
  }

  ifEmpty (name: string, body: Body): Undecided {
    return this.#addFallback(this.#postpone(name, body))
  }

  /** The stacks that an `<if-stack>` has found empty. */
  foundEmpty (): string[] {
    const stacks = [...this.#byName.values()]
    return stacks.filter(({ ifFilled }) => ifFilled.some(({ place }) => place.part.counts)).map(({ name }) => name)
  }

  #addIfFilled (undecided: Undecided): Undecided {
    const stack = this.#stack(undecided.name)
    stack.ifFilled.push(undecided)
    this.#changed.add(stack)
    return undecided
  }

  #addFallback (undecided: Undecided): Undecided {
    this.#stack(undecided.name).fallbacks.push(undecided)
    this.#newFallbacks.push(undecided)
    return undecided
  }

  #adopt (inner: Stacks): void {
    this.#undecided += inner.#undecided
    for (const keyed of inner.#keyed) this.#keyed.push(keyed)

    for (const { pushes, ifFilled, fallbacks } of inner.#byName.values()) {
      for (const push of pushes) this.#note(push)
      for (const undecided of ifFilled) this.#addIfFilled(undecided)
      for (const undecided of fallbacks) this.#addFallback(undecided)
    }
  }

  #stack (name: string): Stack {
    return getOrMake(this.#byName, name, () => new Stack(name))
  }

  #note (push: PendingPush): void {
    const stack = this.#stack(push.options.stack)
    stack.pushes.push(push)
    this.#changed.add(stack)
  }

  #postpone (name: string, body: Body): Undecided {
    const { render } = this
    const { tasks } = render.engine.limits

    this.#undecided++
    if (this.#undecided > tasks) throw tooManyTasks(tasks)

    render.deferring = true
    return { name, place: render.fork(), body, text: '' }
  }

  /** Each step may push to a stack that is empty so far. So fallbacks come last, and one stack at a time. */
  #decide (): boolean {
    const hasWinners = this.#keyed.some(keyed => keyed.renderWinners(this.render))
    return hasWinners || this.#renderFilled() || this.#renderOneEmpty()
  }

  #renderFilled (): boolean {
    const filled = [...this.#changed].filter(stack => stack.ifFilled.length > 0 && this.#isFilled(stack))
    this.#changed.clear()
    return this.#renderAll(filled.flatMap(stack => stack.ifFilled.splice(0)))
  }

  #renderOneEmpty (): boolean {
    for (const { name } of inPageOrder(this.#newFallbacks)) this.#queue.push(this.#stack(name))
    this.#newFallbacks = []

    while (this.#position < this.#queue.length) {
      const stack = this.#queue[this.#position]!
      this.#position++
      if (stack.fallbacks.length > 0 && !this.#isFilled(stack)) return this.#renderAll(stack.fallbacks.splice(0))
    }
    return false
  }

  #renderAll (bodies: Undecided[]): boolean {
    this.#undecided -= bodies.length
    for (const each of inPageOrder(bodies)) each.text = this.render.within(each.place, each.body)
    return bodies.length > 0
  }

  #isFilled ({ name, pushes }: Stack): boolean {
    return pushes.some(push => push.counts) || this.render.state.collector.hasPushes(name)
  }
}

function inPageOrder (bodies: Undecided[]): Undecided[] {
  return Part.sort(bodies, body => body.place.part)
}
