// One use of `<defer>`. Its body renders in a section of its own, and if that fails, its `error` does in another.
import { fault, isFault } from '../support/errors.js'
import { locate, type Call, type TagLocation } from '../template/parse/source.js'
import { Hole, type Marker } from '../template/render/holes.js'
import type { Render, Surroundings } from '../template/render/render.js'
import { Pending, renderedOf, type Rendered, type TextChange } from '../template/render/rendered.js'
import { Section, type SectionListener } from '../template/render/section.js'
import type { Slot } from '../template/render/slot.js'
import type { Parts } from './parts.js'

export interface Content {
  readonly body: Slot
  readonly fallback: Slot | undefined
  readonly error: Slot | undefined
}

type State = 'running' | 'ready' | 'sent' | 'dropped'

export class Deferred extends Hole implements SectionListener {
  readonly number: number
  state: State = 'running'
  /** What went wrong in it, the first failure first. */
  readonly failures: unknown[] = []
  /** How long it took to get ready. */
  milliseconds: number | undefined = undefined
  readonly #startedAt = performance.now()
  readonly #render: Render
  /** Keeps its place in the order of the page. */
  readonly #around: Surroundings
  /** Where its body renders, or after a failure its `error`. */
  #place!: Surroundings
  #text = ''
  #fallback = ''
  readonly #changes: TextChange[] = []
  #timer: NodeJS.Timeout | undefined
  #releasePage: (() => void) | undefined

  constructor (private readonly parts: Parts, location: TagLocation, private readonly content: Content) {
    super(location, parts.render.chain)
    this.number = parts.add(this)
    this.#render = parts.render
    this.#around = parts.render.fork()
  }

  get section (): Section {
    return this.#place.part.section
  }

  /** What the text around it gets. */
  get text (): string {
    if (!this.#showsFallback) return this.#text

    const render = this.#render
    const [start, end] = this.parts.outlet!.rangeOf(this)
    const opening = new RangeEdge(this.location, this.chain, start, change => this.#changes.push(change))
    return render.mark(opening) + this.#fallback + render.mark(new RangeEdge(this.location, this.chain, end))
  }

  /** Gives the text that stands for it. `timeout` is in milliseconds. */
  start (timeout: number | undefined): string {
    const render = this.#render
    render.deferring = true
    this.#run(this.content.body, false)
    if (this.state !== 'running') return render.mark(this)

    const isFirstTry = this.failures.length === 0
    if (timeout !== undefined && isFirstTry) this.#timer = setTimeout(() => this.failed(tooSlow(timeout)), timeout)
    this.#releasePage = this.parts.holdPage()

    if (this.parts.outlet !== undefined) {
      // A part that waits only for what is in memory is in time.
      setImmediate(this.#releasePage)
      this.#fallback = render.within(render.fork(() => this.#showsFallback), () => textOf(this.content.fallback))
    }
    return render.mark(this)
  }

  ready (): void {
    this.milliseconds ??= Math.round(performance.now() - this.#startedAt)
    if (!this.section.isLate) this.section.join()
    this.#become('ready')
  }

  failed (thrown: unknown): void {
    const error = locate(thrown, this.location, this.chain)
    const { section } = this
    this.failures.push(error)
    this.parts.report(error)
    clearTimeout(this.#timer)

    // With this it is not told that it was closed.
    section.open = false
    section.close(isTimeout(error) ? error : undefined)
    this.#run(this.failures.length === 1 ? this.content.error : undefined, section.isLate)
  }

  closed (): void {
    this.#become('dropped')
  }

  /** For a late part that is ready: renders what depends on stacks. It is ready again after that. */
  makeDue (): void {
    this.state = 'running'
    this.section.isDue = true
    this.#render.resume(this.#place, () => {})
  }

  /** For a late part that is due and ready. */
  read (): Rendered {
    this.#text = this.#changes.reduce((text, change) => change(text), this.#text)
    return renderedOf(this.#render, this.#place.part, this.#text)
  }

  markSent (): void {
    this.state = 'sent'
    this.section.open = false
  }

  get #showsFallback (): boolean {
    return this.section.isLate && this.state !== 'sent'
  }

  #run (slot: Slot | undefined, isLate: boolean): void {
    const around = this.#around
    const section = new Section(this, around.part.section)
    const counts = (): boolean => this.section === section && (!section.isLate || section.isDue)

    section.isLate = isLate
    this.state = 'running'
    this.#place = { ...around, part: around.part.fork(counts, section) }
    this.#render.resume(this.#place, () => { this.#text = textOf(slot) })
  }

  #become (state: State): void {
    this.state = state
    clearTimeout(this.#timer)
    this.parts.outlet?.changed(this)
    this.#releasePage?.()
  }
}

/** A marker and not text, so that escaping it is an error, and no part is lost in silence. */
class RangeEdge extends Pending implements Marker {
  constructor (
    readonly location: TagLocation,
    readonly chain: Call | undefined,
    private readonly comment: string,
    readonly changeLater?: (change: TextChange) => void
  ) {
    super()
  }

  resolve (): string {
    return this.comment
  }
}

function textOf (slot: Slot | undefined): string {
  return slot?.toString() ?? ''
}

function isTimeout (error: unknown): boolean {
  return isFault(error) && ['FST_TH_DEFER_TIMEOUT', 'FST_TH_LIMIT_TIMEOUT'].includes(error.code)
}

function tooSlow (timeout: number): Error {
  const problem = `This part was not ready within ${timeout} ms.`
  return fault('FST_TH_DEFER_TIMEOUT', problem, 'Make it faster, or raise `timeout`.')
}
