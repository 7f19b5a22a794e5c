// The body that a partial or component was given. It renders on first use, once.
import { Markup } from '../../html/markup.js'
import { show } from '../../support/checks.js'
import { fault } from '../../support/errors.js'
import type { TagLocation } from '../parse/source.js'
import type { Variables } from './frame.js'
import type { Part } from './part.js'
import { inject, type Provided } from './provided.js'
import { activeRender, type Render, type Steps } from './render.js'

/** The compiled body of a helper tag. */
export type Body = (args?: Variables) => string

export const NO_BODY: Body = () => ''

/** A render that only had to show whether the slot is empty. */
interface Trial extends Provided {
  readonly render: Render
  readonly branch: Part
}

export class Slot extends Markup {
  #text: string | undefined
  #trial: Trial | undefined
  readonly #body: Body | undefined
  readonly #scoped: boolean

  /** A `scoped` body takes arguments, so it cannot be rendered to see whether it is empty. */
  constructor (content: Body | string, scoped = false) {
    super()
    this.#text = typeof content === 'string' ? content : undefined
    this.#body = typeof content === 'string' ? undefined : content
    this.#scoped = scoped
  }

  /** Renders a slot to see whether it is empty. True if it takes waiting to know. */
  static isUndecided (render: Render, value: unknown): value is Slot {
    if (!(value instanceof Slot) || value.#scoped) return false
    if (value.#text === undefined) {
      const { chain, branch, provided } = render.fork()
      const trial = value.#trial = { key: undefined, value: undefined, outer: provided, asked: undefined, render, branch }
      value.#text = render.within({ chain, branch, provided: trial }, value.#body!)
    }
    return render.markers !== undefined && render.markers.isBlankSoFar(value.#text) && !isBlank(value.#text)
  }

  /** What a template gets by naming a slot: false when it is only white space. Other values pass. */
  static value (value: unknown): unknown {
    return value instanceof Slot && !value.#scoped && isBlank(value.#text ?? value.toString()) ? '' : value
  }

  /** Renders anew. */
  static render (slot: Slot, [named]: unknown[]): Slot {
    if (named !== undefined && (typeof named !== 'object' || Array.isArray(named))) {
      throw fault('FST_TH_ARGUMENT', `A slot was called with ${show(named)}.`, 'Give each argument a name: slots.row(item=value).')
    }
    return slot.#body === undefined ? slot : new Slot(slot.#body(named as Variables | undefined))
  }

  override toString (): string {
    if (this.#trial !== undefined && this.#trial.outer !== this.#trial.render.provided) this.#move(this.#trial)
    return this.#text ?? (this.#text = this.#body!())
  }

  /** In `{% if slot %}<provide …>{{ slot }}`, the trial counts unless it asked for a value that is another one here. */
  #move (trial: Trial): void {
    const { render } = trial
    if (activeRender() !== render) return
    this.#trial = undefined
    if (trial.asked?.some(key => inject({ provided: trial.outer }, key) !== inject(render, key))) {
      trial.branch.discard()
      this.#text = undefined
    }
    trial.outer = render.provided
  }
}

/** The same slot, once the async parts that decide whether it is empty have ended. */
export function * decided (render: Render, slot: Slot): Steps<Slot> {
  const markers = render.markers!
  for (let text = slot.toString(); markers.isBlankSoFar(text);) {
    const waits: Array<Promise<void>> = []
    text = markers.fillIn(text, waits)
    if (waits.length === 0) return EMPTY_SLOT
    yield Promise.all(waits)
  }
  return slot
}

/** Runs a statement that tests a slot. If that takes waiting, only the statement waits, and the rest of the component goes on. */
export function afterTest (render: Render, location: TagLocation, slot: unknown, statement: (slot: never) => string): string {
  return Slot.isUndecided(render, slot) ? render.settle(location, runDecided(render, slot, statement)) : statement(slot as never)
}

function * runDecided (render: Render, slot: Slot, statement: (slot: never) => string): Steps {
  return statement((yield * decided(render, slot)) as never)
}

export const EMPTY_SLOT = new Slot('')

/** The named slots of one component, by name in lower case and without dashes. */
export const Slots = function () {} as unknown as new () => Record<string, Slot | undefined>
Slots.prototype = Object.create(null) as object

export const NO_SLOTS = Object.freeze(new Slots())

function isBlank (text: string): boolean {
  return !/\S/.test(text)
}
