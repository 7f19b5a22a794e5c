// A `<cache>` in a template, and one use of it in a render.
import type { TagLocation } from '../template/parse/source.js'
import type { Context } from '../template/render/context.js'
import type { Frame, Variables } from '../template/render/frame.js'
import type { Surroundings } from '../template/render/render.js'
import type { Template } from '../template/render/template.js'
import type { CacheAttributes } from './attributes.js'
import type { Session } from './session.js'

export class CacheTag {
  /** The same in every process. */
  readonly id: string
  /** It is compiled after the tag is made, since it may hold the tag itself. */
  body!: Template
  #facts: readonly string[] = []

  /** `file` tells its template from all others. */
  constructor (readonly location: TagLocation, file: string) {
    this.id = `${file}:${location.line}:${location.column}`
  }

  /** The facts about the request that its body has been seen to read, in order. */
  get facts (): readonly string[] {
    return this.#facts
  }

  learn (facts: readonly string[]): void {
    if (facts.every(fact => this.#facts.includes(fact))) return
    this.#facts = [...new Set([...this.#facts, ...facts])].sort()
  }
}

/** The variables that a template has at its `<cache>`. */
export interface PageVariables {
  /** Those that the body names. */
  readonly values: Variables
  readonly context: Context
  readonly frame: Frame | undefined
}

export interface CacheUse {
  readonly tag: CacheTag
  readonly attributes: CacheAttributes
  readonly session: Session
  /** Its key, before the facts. */
  readonly baseKey: string
  /** Those of the caches around it. */
  readonly around: readonly string[]

  // What lies outside it, and must not be read inside.
  readonly page: PageVariables
  readonly locals: Context
  readonly place: Surroundings
}

export function keyOf ({ baseKey, tag, session }: CacheUse): string {
  let key = baseKey
  for (const fact of tag.facts) key += `\n${session.describeFact(fact)}`
  return key
}
