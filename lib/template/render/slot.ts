// The body that a partial or component was given. It renders on first use, once.
import { Markup } from '../../html/markup.js'
import { show } from '../../support/checks.js'
import { fault } from '../../support/errors.js'
import type { Variables } from './frame.js'
import type { Waits } from './holes.js'
import { isBlank } from './measure.js'
import { NEVER, type Part } from './part.js'
import { inject, type Provided } from './provided.js'
import { activeRender, type Render } from './render.js'
import type { Steps } from './steps.js'
import { isWhiteSpace } from './text.js'

/** The compiled body of a helper tag. */
export type Body = (args?: Variables) => string

export const NO_BODY: Body = () => ''

/** A rendering of a slot whose declarations count only where it is printed. */
interface Rendering {
  readonly render: Render
  readonly part: Part
  /** For one that was made by a test: the values that it asked `inject()` for. */
  asking: Provided | undefined
}

export class Slot extends Markup {
  #text: string | undefined
  #rendering: Rendering | undefined
  readonly #body: Body | undefined
  readonly #isScoped: boolean
  readonly #hasText: boolean

  /**
   * A scoped body takes arguments, so it cannot be rendered to see whether it is empty.
   * One that `hasText` is known not to be, which spares a test the joining of its pieces.
   */
  constructor (content: Body | string, isScoped = false, hasText = false) {
    super()
    this.#text = typeof content === 'string' ? content : undefined
    this.#body = typeof content === 'string' ? undefined : content
    this.#isScoped = isScoped
    this.#hasText = hasText
  }

  /** Renders a slot to see whether it is empty. True if it takes waiting to know. */
  static isUndecided (render: Render, value: unknown): value is Slot {
    if (!(value instanceof Slot) || value.#isScoped) return false
    value.#forgetIfElsewhere()

    // What it declares stands at its first use in the page, which need not be the first to run.
    if (value.#rendering?.render === render) render.part.use(value.#rendering.part, false)

    const text = value.#text ?? value.#renderForTest(render)
    return render.hasHoles && !value.#hasText && isBlank(render, text) && !isWhiteSpace(text)
  }

  /** What a template gets by naming a slot: an empty string when it is only white space. Other values pass. */
  static value (value: unknown): unknown {
    if (!(value instanceof Slot) || value.#isScoped || value.#hasText) return value
    return isWhiteSpace(value.#text ?? value.toString()) ? '' : value
  }

  /** Whether it takes arguments. */
  static isScoped (slot: Slot): boolean {
    return slot.#isScoped
  }

  /** Its text, if it has rendered. Reading it here does not count as printing it. */
  static peek (slot: Slot): string | undefined {
    return slot.#text
  }

  /** Puts the async parts that have ended into its text. What is still to come is added to `waits`. */
  static fillIn (render: Render, slot: Slot, waits: Waits): void {
    if (slot.#text !== undefined) slot.#text = render.markers!.fillIn(slot.#text, waits)
  }

  /** Renders it anew, as `slots.row(item=value)` does. */
  static renderAnew (slot: Slot, args: unknown[]): Slot {
    const [named] = args
    if (named !== undefined && (typeof named !== 'object' || Array.isArray(named))) {
      const fix = 'Give each argument a name: slots.row(item=value).'
      throw fault('FST_TH_ARGUMENT', `A slot was called with ${show(named)}.`, fix)
    }
    if (slot.#body === undefined) return slot

    activeRender()?.measurements?.noteCall(slot, args)
    return new Slot(slot.#body(named as Variables | undefined))
  }

  override toString (): string {
    if (this.#rendering !== undefined) this.#forgetIfElsewhere()
    if (this.#rendering !== undefined) this.#printRendering(this.#rendering)
    this.#text ??= this.#render()
    return this.#text
  }

  #render (): string {
    const render = activeRender()
    if (render === undefined || !(render.deferring || render.part.mayBeDropped)) return this.#body!()

    // The same text may yet be printed further up in the page, or at a place that stays when this one is dropped.
    const place = render.fork(NEVER)
    const { part } = place
    const text = render.within(place, this.#body!)

    if (!render.part.removeIfEmpty(part)) {
      render.part.use(part, true)
      this.#rendering = { render, part, asking: undefined }
    }
    return text
  }

  /** A blank slot is never printed, since the test says no. So what it declares counts here. */
  #renderForTest (render: Render): string {
    const { chain, part, provided } = render.fork(() => this.#isBlankIn(part))
    const asking: Provided = { key: undefined, value: undefined, outer: provided, asked: undefined }

    this.#text = render.within({ chain, part, provided: asking }, this.#body!)

    const isOnlyText = asking.asked === undefined && render.part.removeIfEmpty(part)
    if (!isOnlyText) this.#rendering = { render, part, asking }
    return this.#text
  }

  /** What rendered in a `<defer>` may fail or come late, so it serves no place outside that. */
  #forgetIfElsewhere (): void {
    const rendering = this.#rendering
    if (rendering === undefined || activeRender() !== rendering.render) return
    if (rendering.render.part.section.isWithin(rendering.part.section)) return

    this.#rendering = undefined
    this.#text = undefined
  }

  #isBlankIn (part: Part): boolean {
    const rendering = this.#rendering
    return !this.#hasText && rendering?.part === part && isBlank(rendering.render, this.#text!)
  }

  /** `{% if slot %}` has rendered this slot already. Reuse that, unless an `inject()` in it now gives another value. */
  #printRendering (rendering: Rendering): void {
    const { render, part, asking } = rendering

    if (asking !== undefined && activeRender() === render) {
      rendering.asking = undefined
      const isOutdated = asking.asked?.some(key => inject({ provided: asking.outer }, key) !== inject(render, key))
      // Its async parts have yet to ask.
      asking.outer = render.provided

      if (isOutdated) {
        this.#rendering = undefined
        this.#text = undefined
        return
      }
    }

    render.part.use(part, true)
  }
}

/** The same slot, once the async parts that decide whether it is empty have ended. */
export function * decided (render: Render, slot: Slot): Steps<Slot> {
  while (isBlank(render, Slot.peek(slot) ?? '')) {
    const waits: Waits = []
    Slot.fillIn(render, slot, waits)
    if (waits.length === 0) break

    yield Promise.all(waits)
  }
  return slot
}

export const EMPTY_SLOT = new Slot('')

/** The named slots of one component, by name in lower case and without dashes. */
export type Slots = Record<string, Slot | undefined>
export const Slots = function () {} as unknown as new () => Slots
Slots.prototype = Object.create(null) as object

export const NO_SLOTS: Slots = Object.freeze(new Slots())
