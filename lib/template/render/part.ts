// A stretch of a page, with what is declared in it.
//
// Parts form a tree in the order of the page. So the order of declarations does not depend on when async work ends,
// and markup that is not printed can be dropped with all that it declared.
import { getOrMake } from '../../support/maps.js'
import type { Section } from './section.js'

/** Says whether a part counts at the place where it was rendered. It is asked only when no async work is left. */
export type Condition = () => boolean

export const NEVER: Condition = () => false

/** An entry of a part. */
interface Place {
  readonly part: Part
  readonly index: number
  readonly isPrinted: boolean
}

/** The indexes of the entries that lead from the root to a part. */
type Position = readonly number[]

export class Part {
  readonly depth: number
  /** False if it is certain that this part counts. */
  readonly mayBeDropped: boolean
  /** Declarations, and the parts that began or were printed between them. */
  readonly #entries: object[] = []
  /** All its entries are declarations that are complete. */
  #isPlain = true
  /** Where it was rendered. The root has no such place. */
  readonly #origin: Place | undefined
  readonly #condition: Condition | undefined
  /** Where its text was used after that. */
  #uses: Place[] | undefined

  constructor (readonly section: Section, parent?: Part, condition?: Condition) {
    this.#origin = parent && parent.#nextPlace()
    this.#condition = condition
    this.depth = parent === undefined ? 0 : parent.depth + 1
    this.mayBeDropped = condition !== undefined || parent?.mayBeDropped === true
  }

  /** Sorts things, in place, into the order of their parts in the page. A part comes before those in it. */
  static sort<T> (things: T[], partOf: (thing: T) => Part): T[] {
    const known = new Map<Part, Position>()
    return things.sort((a, b) => compare(partOf(a).#position(known), partOf(b).#position(known)))
  }

  /** Whether what is declared here belongs to the page. */
  get counts (): boolean {
    if (!this.mayBeDropped) return true
    if (this.#condition?.() !== false && this.#origin!.part.counts) return true
    return this.#uses?.some(({ part, isPrinted }) => isPrinted && part.counts) === true
  }

  declare (declaration: object): void {
    this.#entries.push(declaration)
  }

  /** For a declaration that is complete only when the render has ended. */
  declarePending (pending: object): void {
    this.#add(pending)
  }

  /** A new part at this point. */
  fork (condition?: Condition, section = this.section): Part {
    const part = new Part(section, this, condition)
    this.#add(part)
    return part
  }

  /** A new part that belongs to the declaration which comes next, as the content of a push does. */
  aside (condition?: Condition): Part {
    return new Part(this.section, this, condition)
  }

  /** Takes out its last part, if nothing was declared in that. True if it did. */
  removeIfEmpty (part: Part): boolean {
    const isEmpty = part.#entries.length === 0 && this.#entries[this.#entries.length - 1] === part
    if (isEmpty) this.#entries.pop()
    return isEmpty
  }

  /** Notes that the text of a part which was rendered earlier is tested or printed at this point. */
  use (part: Part, isPrinted: boolean): void {
    part.#uses ??= []
    const last = part.#uses.at(-1)
    if (last?.part === this && (last.isPrinted || !isPrinted)) return

    part.#uses.push(this.#nextPlace(isPrinted))
    this.#add(part)
  }

  /** Its declarations, if it has no parts and nothing pending. */
  get plainDeclarations (): readonly object[] | undefined {
    return this.#isPlain ? this.#entries : undefined
  }

  /** Visits all that counts here and below, in the order of the page. `taken` has the parts that were visited. */
  eachDeclaration (taken: Set<Part>, visit: (declaration: object) => void): void {
    for (const entry of this.#entries) {
      if (!(entry instanceof Part)) visit(entry)
      else if (entry.#take(taken)) entry.eachDeclaration(taken, visit)
    }
  }

  #add (entry: object): void {
    this.#entries.push(entry)
    this.#isPlain = false
  }

  #nextPlace (isPrinted = false): Place {
    return { part: this, index: this.#entries.length, isPrinted }
  }

  /** That of its first place in the page. `known` keeps the answers. */
  #position (known: Map<Part, Position>): Position {
    if (this.#origin === undefined) return []

    const places = [this.#origin, ...this.#uses ?? []]
    return getOrMake(known, this, () => {
      const positions = places.map(({ part, index }) => [...part.#position(known), index])
      return positions.sort(compare)[0]!
    })
  }

  #take (taken: Set<Part>): boolean {
    if (this.#condition === undefined) return true
    if (taken.has(this) || !this.counts) return false

    taken.add(this)
    return true
  }
}

function compare (a: Position, b: Position): number {
  const differs = a.findIndex((index, level) => index !== b[level])
  if (differs === -1 || differs === b.length) return a.length - b.length
  return a[differs]! - b[differs]!
}
