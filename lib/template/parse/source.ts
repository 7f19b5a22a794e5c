// A template's text, places in it, and the errors that name such a place.
import { faultAt, isFault, type ChainLink, type Location, type TagHelpersError } from '../../support/errors.js'
import type { Position } from './nodes.js'

/** The start of a file. */
export const TOP: Position = { lineno: 0, colno: 0 }

export class Source {
  #lineStarts: number[] | undefined

  constructor (
    /** What messages call it: the path below its root. */
    readonly name: string,
    readonly text: string,
    /** Where it was loaded from. A raw template has no path. */
    readonly path?: string
  ) {}

  offsetOf ({ lineno, colno }: Position): number {
    const lineStart = this.#starts()[lineno] ?? this.text.length
    return lineStart + colno
  }

  positionOf (offset: number): Position {
    const starts = this.#starts()
    let low = 0
    let high = starts.length - 1
    while (low < high) {
      const middle = (low + high + 1) >> 1
      if (starts[middle]! <= offset) low = middle
      else high = middle - 1
    }
    return { lineno: low, colno: offset - starts[low]! }
  }

  location (at: Position, tag = ''): TagLocation {
    return { source: this, template: this.name, line: at.lineno + 1, column: at.colno + 1, tag, lastCall: undefined }
  }

  /** A copy of `thrown` that says it happened at this position. */
  errorAt (at: Position, thrown: unknown): TagHelpersError {
    return locate(thrown, this.location(at))
  }

  #starts (): number[] {
    this.#lineStarts ??= [0, ...Array.from(this.text.matchAll(/\n/g), match => match.index + 1)]
    return this.#lineStarts
  }
}

/** A place in a template. */
export interface TagLocation extends Location {
  readonly source: Source
  /** The name of the helper tag that stands there, or empty. */
  readonly tag: string
  /** Kept so that a tag in a loop does not make a new `Call` at each turn. */
  lastCall: Call | undefined
}

/** A helper or component that is rendering, inside those of `parent`. */
export interface Call {
  readonly location: TagLocation
  readonly parent: Call | undefined
  readonly depth: number
}

const errorLocations = new WeakMap<object, TagLocation>()

/** Where an error from a template happened, with the text of that template. */
export function locationOf (error: unknown): TagLocation | undefined {
  return errorLocations.get(error as object)
}

/**
 * Gives a thrown value its place, unless it has one. An error from compiling has no chain until a
 * render meets it, and gets that here too.
 */
export function locate (thrown: unknown, location: TagLocation, call?: Call): TagHelpersError {
  const known = locationOf(thrown)
  if (known !== undefined && isFault(thrown)) {
    const lacksChain = thrown.chain === undefined && call !== undefined
    if (!lacksChain) return thrown
  }
  return errorAt(known ?? location, thrown, call)
}

/** A new error for the same problem at the same place. */
export function copyOf (error: TagHelpersError): TagHelpersError {
  return errorAt(locationOf(error)!, error)
}

function errorAt (location: TagLocation, thrown: unknown, call?: Call): TagHelpersError {
  const error = faultAt(thrown, plainLocation(location), call && chainOf(call))
  errorLocations.set(error, location)
  return error
}

function plainLocation ({ template, line, column }: Location): Location {
  return { template, line, column }
}

function chainOf (call: Call): ChainLink[] {
  const chain: ChainLink[] = []
  for (let link: Call | undefined = call; link !== undefined; link = link.parent) {
    chain.push({ tag: link.location.tag, ...plainLocation(link.location) })
  }
  return chain
}
