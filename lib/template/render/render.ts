// The state of one render. Code that has to wait leaves a hole in the text, and goes on later in the same surroundings.
import type { FastifyRequest } from 'fastify'
import { fault } from '../../support/errors.js'
import { newToken } from '../../support/random.js'
import type { Callback } from '../parse/nunjucks.js'
import { locate, type Call, type Source, type TagLocation } from '../parse/source.js'
import type { CachedPart } from './cached.js'
import type { Context } from './context.js'
import { detach, type Frame, type Variables } from './frame.js'
import { AsyncHole, type Marker, type Piece } from './holes.js'
import type { RenderHost } from './host.js'
import { idOf, newIdPrefix } from './ids.js'
import { Markers, refuseMarkers } from './markers.js'
import type { Measurements } from './measure.js'
import { Part, type Condition } from './part.js'
import type { Provided } from './provided.js'
import { Section } from './section.js'
import type { Output, Steps } from './steps.js'
import { abandon, Tasks } from './tasks.js'

/** What features keep for one render. Each adds its fields by declaration merging. */
export interface RenderState {
  readonly request: FastifyRequest | undefined
  /** Set where the render is that of a `<cache>`'s body. */
  readonly cached?: CachedPart | undefined
  /** Calls a listener if nobody waits for the render any more. Gives the function that stops listening. */
  readonly whenUnwanted?: ((listener: (reason: Error) => void) => () => void) | undefined
}

/** Where in the page code is running. */
export interface Surroundings {
  /** The helpers and components around it. */
  chain: Call | undefined
  part: Part
  provided: Provided | undefined
}

type Step = IteratorResult<PromiseLike<unknown>, string>
type Listener = (result: unknown) => void

let active: Render | undefined

/** The render whose code is on the call stack. */
export function activeRender (): Render | undefined {
  return active
}

export class Render implements Surroundings {
  chain: Call | undefined = undefined
  part = new Part(new Section({ ready: () => this.#succeed(), failed: error => this.#fail(error) }))
  provided: Provided | undefined = undefined
  readonly root = this.part

  /** False once the render has ended, well or badly. */
  open = true
  /** Some sections may be printed after the page, so it stays open until `end` is called. */
  isStreamed = false
  /** Some code will run after what follows it in the page, so nothing that it can see may change in place. */
  deferring = false
  /** Some async work has left a hole, so a value may be text that is not complete. */
  hasHoles = false
  /** A variable is being copied in case it is needed, which is no read that a cache must refuse. */
  isPeeking = false
  markers: Markers | undefined = undefined
  measurements: Measurements | undefined = undefined
  /** What each file of macros has exported. */
  imports: Map<Source, Variables> | undefined = undefined
  /** Set once a list or dict holds text with a hole. It has the objects that are known to hold none. */
  completeObjects: WeakSet<object> | undefined = undefined
  /** Each is given the finished text, piece by piece, in the order of the page. */
  rewrites: Array<(text: string) => string> | undefined = undefined

  /** What its ids start with, once it has given one. */
  idPrefix: string | undefined = undefined
  /** What stands in its text for the reply's key, once that was needed. */
  keyToken: string | undefined = undefined
  /** The request headers that its text depends on. */
  vary: Set<string> | undefined = undefined

  readonly #maxDepth: number
  #ids = 0
  #tasks: Tasks | undefined
  #text = ''
  #done: Callback | undefined
  #stopListening: (() => void) | undefined

  /** `shared` holds the variables that components see. */
  constructor (readonly engine: RenderHost, readonly shared: Context, readonly state: RenderState) {
    this.#maxDepth = engine.limits.depth
  }

  /** Calls `done` once, and before it returns if nothing had to wait. */
  run (start: () => Output, done: Callback): void {
    this.#done = done
    this.resume(this.here(), () => {
      this.drive(start(), text => { this.#text = text })
    })
  }

  /** Runs code at a place, unless its section has ended. What it throws fails that section. */
  resume (place: Surroundings, work: () => void): void {
    const section = place.part.section.current
    if (!section.open) return

    // The code counts too, since a section inside this one may end while it runs.
    section.waiting++
    try {
      this.within(place, work)
      let hasRenderedMore = true
      while (hasRenderedMore && section.waiting === 1) hasRenderedMore = section.renderLast()
    } catch (error) {
      return section.fail(error)
    }

    section.waiting--
    if (section.waiting === 0 && section.open) section.listener.ready()
  }

  /** Ends the section of a place with an error that could not be thrown through it. */
  fail (error: unknown, place: Surroundings): void {
    place.part.section.current.fail(error)
  }

  /** Ends the render, and aborts its signals. A failure does not, since the error page may share a `memo`. */
  giveUp (reason: Error): void {
    if (this.open) this.#fail(reason, reason)
  }

  end (): void {
    this.open = false
    this.#tasks?.end()
    this.#stopListening?.()
  }

  /** Begins the call of a helper or component. */
  enter (location: TagLocation): void {
    const parent = this.chain
    // A call says only where it stands, so the last one serves again: in a loop, and in the next render.
    const last = location.lastCall
    this.chain = last !== undefined && last.parent === parent ? last : this.#newCall(location, parent)
  }

  leave (): void {
    this.chain = this.chain!.parent
  }

  declare (declaration: object): void {
    this.part.declare(declaration)
  }

  uid (): string {
    this.idPrefix ??= newIdPrefix()
    this.#ids++
    return idOf(this.idPrefix, this.#ids)
  }

  /** What to print where the reply's key belongs. */
  key (): string {
    this.keyToken ??= newToken()
    return this.keyToken
  }

  varyOn (headers: readonly string[]): void {
    this.vary ??= new Set()
    for (const header of headers) this.vary.add(header)
  }

  /** Gives the text that stands for a marker. */
  mark (marker: Marker): string {
    this.markers ??= new Markers()
    return this.markers.add(marker)
  }

  /** Cuts finished text at its markers. */
  split (text: string): Piece[] {
    if (this.markers !== undefined) return this.markers.split(text)

    refuseMarkers(text)
    return [text]
  }

  here (): Surroundings {
    return { chain: this.chain, part: this.part, provided: this.provided }
  }

  /** These surroundings with a part of their own, for code that may run later or be dropped. */
  fork (condition?: Condition): Surroundings {
    return { chain: this.chain, part: this.part.fork(condition), provided: this.provided }
  }

  within<T> (place: Surroundings, work: () => T): T {
    const outer = active
    const { chain, part, provided } = this

    // eslint-disable-next-line @typescript-eslint/no-this-alias
    active = this
    this.chain = place.chain
    this.part = place.part
    this.provided = place.provided

    try {
      return work()
    } finally {
      active = outer
      this.chain = chain
      this.part = part
      this.provided = provided
    }
  }

  /** The marker of a hole that `fill` fills, at `place`, with the promise's value. */
  hole<T> (location: TagLocation, place: Surroundings, promise: PromiseLike<T>, fill: (value: T) => string): string {
    const hole = new AsyncHole(location, place.chain)

    const onError: Listener = error => {
      throw locate(error, location, place.chain)
    }
    const onValue: Listener = value => {
      try {
        hole.fill(fill(value as T))
      } catch (error) {
        onError(error)
      }
    }

    this.#await(place, promise, onValue, onError)
    return this.#markHole(hole)
  }

  /** The text of `output` now, or the marker of a hole for it. `frame` is the one that it runs in. */
  textOrHole (location: TagLocation, output: Output, frame?: Frame, done?: Callback): string {
    if (typeof output === 'string') return reported(output, done)

    const step = output.next()
    if (step.done) return reported(step.value, done)

    const hole = new AsyncHole(location, this.chain)
    this.#follow(output, step, this.fork(), text => {
      hole.fill(text)
      reported(text, done)
    })
    if (frame !== undefined) detach(frame)
    return this.#markHole(hole)
  }

  /** Runs `output` to its end, and gives `done` the text. True if that took no waiting. */
  drive (output: Output, done: (text: string) => void): boolean {
    if (typeof output === 'string') {
      done(output)
      return true
    }

    const step = output.next()
    if (step.done) done(step.value)
    else this.#follow(output, step, this.fork(), done)
    return step.done === true
  }

  #markHole (hole: AsyncHole): string {
    this.hasHoles = true
    return this.mark(hole)
  }

  #newCall (location: TagLocation, parent: Call | undefined): Call {
    const depth = parent === undefined ? 1 : parent.depth + 1
    if (depth > this.#maxDepth) throw tooDeep(location, this.#maxDepth)

    location.lastCall = { location, parent, depth }
    return location.lastCall
  }

  /** An error that comes out of the steps after they have waited fails the render. */
  #follow (steps: Steps, step: Step, place: Surroundings, done: (text: string) => void): void {
    if (step.done) return done(step.value)

    const onValue: Listener = value => this.#follow(steps, steps.next(value), place, done)
    const onError: Listener = error => this.#follow(steps, steps.throw(error), place, done)
    this.#await(place, step.value, onValue, onError)
  }

  #await (place: Surroundings, promise: PromiseLike<unknown>, onValue: Listener, onError: Listener): void {
    const section = place.part.section.current
    if (!section.open) return abandon(promise)

    this.#tasks ??= new Tasks(this.engine.limits)
    this.#stopListening ??= this.state.whenUnwanted?.(reason => this.giveUp(reason))

    const refusal = this.#tasks.refusal(place.part.depth)
    if (refusal !== undefined) {
      abandon(promise)
      return onError(refusal)
    }

    const resuming = (listener: Listener): Listener => result => {
      section.waiting--
      this.resume(place, () => listener(result))
    }

    this.deferring = true
    section.waiting++
    this.#tasks.add(promise, resuming(onValue), resuming(onError))
  }

  #succeed (): void {
    this.root.section.open = false
    if (!this.isStreamed) this.end()
    this.#done!(null, this.#text)
  }

  #fail (error: unknown, abortReason?: Error): void {
    const { section } = this.root
    const isAwaited = section.open

    this.end()
    section.close(abortReason)
    if (isAwaited) this.#done!(error)
  }
}

function reported (text: string, done: Callback | undefined): string {
  done?.(null, text)
  return text
}

function tooDeep ({ tag }: TagLocation, limit: number): Error {
  const problem = `<${tag}> is nested more than ${limit} helpers deep.`
  return fault('FST_TH_LIMIT_DEPTH', problem, 'Give the recursion an end, or raise `limits.depth`.')
}
