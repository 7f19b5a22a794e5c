// A template's text, and places in it.
import { faultAt, isFault, type ChainLink, type Location, type TagHelpersError } from '../../support/errors.js'
import type { Position } from './nodes.js'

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
    return (this.#starts()[lineno] ?? this.text.length) + colno
  }

  positionOf (offset: number): Position {
    const starts = this.#starts()
    let low = 0
    for (let high = starts.length - 1; low < high;) {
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
    return (this.#lineStarts ??= [0, ...Array.from(this.text.matchAll(/\n/g), match => match.index + 1)])
  }
}

/** A place in a template, with the name of the helper tag that stands there, if any. */
export interface TagLocation extends Location {
  readonly source: Source
  readonly tag: string
  lastCall: Call | undefined
}

/** A helper or component that is rendering, inside those of `parent`. */
export interface Call {
  readonly location: TagLocation
  readonly parent: Call | undefined
  readonly depth: number
}

const sites = new WeakMap<object, TagLocation>()

/** Where an error from a template happened, with the text of that template. */
export function locationOf (error: unknown): TagLocation | undefined {
  return sites.get(error as object)
}

/**
 * Gives a thrown value its place, unless it has one. An error from compiling has no chain until a
 * render meets it, and gets that here too.
 */
export function locate (thrown: unknown, location: TagLocation, call?: Call): TagHelpersError {
  const known = locationOf(thrown)
  if (known !== undefined && isFault(thrown) && (thrown.chain !== undefined || call === undefined)) return thrown
  return placed(thrown, known ?? location, call)
}

/** A new error for the same problem at the same place. */
export function copyOf (error: TagHelpersError): TagHelpersError {
  return placed(error, locationOf(error)!)
}

function placed (thrown: unknown, location: TagLocation, call?: Call): TagHelpersError {
  const error = faultAt(thrown, lineAndColumn(location), call && chainOf(call))
  sites.set(error, location)
  return error
}

function lineAndColumn ({ template, line, column }: Location): Location {
  return { template, line, column }
}

function chainOf (call: Call): ChainLink[] {
  const chain: ChainLink[] = []
  for (let link: Call | undefined = call; link !== undefined; link = link.parent) {
    chain.push({ tag: link.location.tag, ...lineAndColumn(link.location) })
  }
  return chain
}
