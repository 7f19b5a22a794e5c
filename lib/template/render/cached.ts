// What the core knows of `<cache>`: that a render may be one whose result is stored.
import type { TagLocation } from '../parse/source.js'
import type { Body } from './slot.js'

export type PerRequestKind = 'component' | 'helper' | 'stack' | 'if-stack'

/** A tag in a cached part that runs for each request. */
export interface PerRequestCall {
  readonly kind: PerRequestKind
  readonly name: string
  readonly location: TagLocation
  /** Its props or attributes. */
  readonly values: unknown
  /** The attributes of the scoped sheets that reach it. */
  readonly scope?: readonly string[] | undefined
  /** Its body and its named slots are cached. */
  readonly body: Body
  readonly slots?: ReadonlyArray<readonly [name: string, body: Body]> | undefined
}

export interface CachedPart {
  /** Gives the text that stands for the call. */
  postpone (call: PerRequestCall): string
  dependsOn (tags: unknown[]): void
  /** For a part that shows a failure. It is printed, and not stored. */
  discard (): void
}
