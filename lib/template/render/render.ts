// The state of one render, and the async work that it waits for.
//
// Compiled code runs synchronously. Code that may have to wait is a generator, which yields a
// promise. When it does, it leaves a hole in the text and goes on later from the same place.
import type { FastifyRequest } from 'fastify'
import { fault } from '../../support/errors.js'
import type { Engine } from '../engine.js'
import type { Callback } from '../parse/nunjucks.js'
import { locate, type Call, type TagLocation } from '../parse/source.js'
import { detach, type Context, type Frame } from './frame.js'
import { AsyncHole, Markers, refuseMarkers, type Marker, type Piece } from './markers.js'
import { Part } from './part.js'
import type { Provided } from './provided.js'

export type Steps<T = string> = Generator<PromiseLike<unknown>, T, unknown>

/** What compiled code gives: its text, or the steps to it. */
export type Output = string | Steps

/** What features keep for one render. Each adds its fields by declaration merging. */
export interface RenderState {
  readonly request: FastifyRequest | undefined
  /** Gives the start of this render's `uid`s. */
  readonly uidPrefix: () => string
}

/** Where in the page code is running. */
export interface Surroundings {
  chain: Call | undefined
  branch: Part
  provided: Provided | undefined
}

/** More than the branches that one helper can begin inside each other. */
const BRANCHES_PER_LEVEL = 8

let active: Render | undefined

/** The render whose code is on the call stack. */
export function activeRender (): Render | undefined {
  return active
}

export class Render implements Surroundings {
  chain: Call | undefined = undefined
  branch = new Part()
  provided: Provided | undefined = undefined
  readonly root = this.branch
  /** Some code will run after what follows it in the page, so nothing that it can see may change in place. */
  deferring = false
  /** False once the render has ended, well or badly. */
  open = true
  markers: Markers | undefined = undefined
  /** Asked whenever no async work is left. It gives true if it rendered more. */
  onIdle: (() => boolean) | undefined = undefined

  readonly #maxDepth: number
  /** For each promise that is awaited, what to call when it fails. */
  #waiting: Set<(error: unknown) => void> | undefined
  #timer: NodeJS.Timeout | undefined
  #deadline: number | undefined
  #uidPrefix: string | undefined
  #text = ''
  #done: Callback | undefined

  /** `shared` holds the variables that components see. */
  constructor (readonly engine: Engine, readonly shared: Context, readonly state: RenderState) {
    this.#maxDepth = engine.limits.depth
  }

  /** Calls `done` once, and before it returns if nothing had to wait. */
  run (start: () => Output, done: Callback): void {
    this.#done = done
    this.#resume(this.here(), () => {
      this.drive(start(), text => { this.#text = text })
    })
  }

  /** Ends the render with an error that could not be thrown through it. */
  fail (error: unknown): void {
    this.#end(error)
  }

  /** Whether any async work is under way. */
  get waiting (): boolean {
    return this.#waiting !== undefined && this.#waiting.size > 0
  }

  enter (location: TagLocation): void {
    const parent = this.chain
    // A call says only where it stands, so the last one serves again: in a loop, and in the next render.
    const last = location.lastCall
    this.chain = last !== undefined && last.parent === parent ? last : this.#call(location, parent)
  }

  leave (): void {
    this.chain = this.chain!.parent
  }

  declare (entry: object): void {
    this.branch.declare(entry)
  }

  uid (branch = this.branch): string {
    return (this.#uidPrefix ??= this.state.uidPrefix()) + branch.nextId()
  }

  mark (mark: Marker): string {
    return (this.markers ??= new Markers()).add(mark)
  }

  split (text: string): Piece[] {
    if (this.markers !== undefined) return this.markers.split(text)
    refuseMarkers(text)
    return [text]
  }

  here (): Surroundings {
    return { chain: this.chain, branch: this.branch, provided: this.provided }
  }

  /** This place, for code that may run later. */
  fork (): Surroundings {
    return { chain: this.chain, branch: this.branch.fork(), provided: this.provided }
  }

  within<T> (place: Surroundings, work: () => T): T {
    const outer = active
    const { chain, branch, provided } = this
    // eslint-disable-next-line @typescript-eslint/no-this-alias
    active = this
    this.chain = place.chain
    this.branch = place.branch
    this.provided = place.provided
    try {
      return work()
    } finally {
      active = outer
      this.chain = chain
      this.branch = branch
      this.provided = provided
    }
  }

  /** The marker of a hole that `fill` fills, at `place`, with the promise's value. */
  hole<T> (location: TagLocation, place: Surroundings, promise: PromiseLike<T>, fill: (value: T) => string): string {
    const hole = new AsyncHole(location, place.chain)
    const fail = (error: unknown): never => { throw locate(error, location, place.chain) }
    this.#await(place, promise, value => {
      try {
        hole.fill(fill(value as T))
      } catch (error) {
        fail(error)
      }
    }, fail)
    return this.mark(hole)
  }

  /** The text of `output` now, or the marker of a hole for it. `frame` is the one that it runs in. */
  settle (location: TagLocation, output: Output, frame?: Frame, done?: Callback): string {
    const step = typeof output === 'string' ? undefined : output.next()
    if (step === undefined || step.done) {
      const text = step === undefined ? output as string : step.value
      done?.(null, text)
      return text
    }
    const hole = new AsyncHole(location, this.chain)
    this.#follow(output as Steps, step, this.fork(), text => {
      hole.fill(text)
      done?.(null, text)
    })
    if (frame !== undefined) detach(frame)
    return this.mark(hole)
  }

  /** Runs `output` to its end and gives `done` the text. True if that took no waiting. A late error fails the render. */
  drive (output: Output, done: (text: string) => void): boolean {
    const step = typeof output === 'string' ? { done: true as const, value: output } : output.next()
    if (step.done) done(step.value)
    else this.#follow(output as Steps, step, this.fork(), done)
    return step.done === true
  }

  #call (location: TagLocation, parent: Call | undefined): Call {
    const depth = parent === undefined ? 1 : parent.depth + 1
    if (depth > this.#maxDepth) throw tooDeep(location, this.#maxDepth)
    return (location.lastCall = { location, parent, depth })
  }

  #follow (steps: Steps, step: IteratorResult<PromiseLike<unknown>, string>, place: Surroundings, done: (text: string) => void): void {
    if (step.done) return done(step.value)
    this.#await(place, step.value, value => this.#follow(steps, steps.next(value), place, done), error => this.#follow(steps, steps.throw(error), place, done))
  }

  #await (place: Surroundings, promise: PromiseLike<unknown>, onValue: (value: unknown) => void, onError: (error: unknown) => void): void {
    const waiting = this.#waiting ??= new Set()
    const proceed = (next: (result: unknown) => void) => (result: unknown): void => {
      if (waiting.delete(reject)) this.#resume(place, () => next(result))
    }
    const reject = proceed(onError)
    Promise.resolve(promise).then(proceed(onValue), reject)
    const { tasks, timeout } = this.engine.limits
    if (!this.open) return
    // Recursion that forks at each level would fill the memory long before it got too deep.
    if (waiting.size >= tasks) return onError(tooManyTasks(tasks))
    // Macros and includes do not count as helpers, and promises that are resolved already never let the timer run.
    if (place.branch.depth > this.#maxDepth * BRANCHES_PER_LEVEL) return onError(tooDeepAsync(this.#maxDepth))
    if (performance.now() > (this.#deadline ??= performance.now() + timeout)) return onError(tooSlow(timeout))
    waiting.add(reject)
    this.deferring = true
    this.#timer ??= setTimeout(() => {
      for (const fail of waiting) fail(tooSlow(timeout))
    }, timeout)
  }

  #resume (place: Surroundings, work: () => void): void {
    if (!this.open) return
    try {
      this.within(place, work)
      while (!this.waiting && this.onIdle?.());
    } catch (error) {
      return this.#end(error)
    }
    if (!this.waiting) this.#end(null, this.#text)
  }

  #end (error: unknown, text?: string): void {
    if (!this.open) return
    this.open = false
    this.#waiting?.clear()
    clearTimeout(this.#timer)
    this.#done!(error, text)
  }
}

/** Steps that wait for a callback, unless it is called at once. */
export function * callback<T> (start: (done: Callback<T>) => void): Steps<T> {
  let outcome: { error: unknown, result: T | undefined } | undefined
  let wake: ((value: unknown) => void) | undefined
  start((error, result) => {
    outcome ??= { error, result }
    wake?.(undefined)
  })
  if (outcome === undefined) yield new Promise(resolve => { wake = resolve })
  if (outcome!.error) throw outcome!.error
  return outcome!.result as T
}

function tooDeep ({ tag }: TagLocation, limit: number): Error {
  return fault('FST_TH_LIMIT_DEPTH', `<${tag}> is nested more than ${limit} helpers deep.`, 'Give the recursion an end, or raise `limits.depth`.')
}

function tooDeepAsync (limit: number): Error {
  return fault('FST_TH_LIMIT_DEPTH', `Async parts are nested more than ${limit} deep.`, 'Give the recursion an end, or raise `limits.depth`.')
}

export function tooManyTasks (limit: number): Error {
  return fault('FST_TH_LIMIT_TASKS', `The render waits for more than ${limit} async parts at once.`, 'Give the recursion or loop an end, or raise `limits.tasks`.')
}

function tooSlow (limit: number): Error {
  return fault('FST_TH_LIMIT_TIMEOUT', `The async work here did not end within ${limit} ms.`, 'Make it resolve or reject, or raise `limits.timeout`.')
}
