// Renders the body of a `<cache>` apart from its page, and makes an entry of it.
import type { Views } from '../app/views.js'
import type { RequestCollector } from '../assets/declare/host.js'
import type { Unguarded } from '../helpers/facts.js'
import { newToken } from '../support/random.js'
import type { CachedPart, PerRequestCall } from '../template/render/cached.js'
import { Context } from '../template/render/context.js'
import type { Variables } from '../template/render/frame.js'
import { isId } from '../template/render/ids.js'
import type { Provided } from '../template/render/provided.js'
import { Render } from '../template/render/render.js'
import { renderedOf } from '../template/render/rendered.js'
import { renderTemplate } from '../template/render/template.js'
import { readTags } from './attributes.js'
import type { Asked, Entry } from './entry/entry.js'
import { unpack } from './entry/pack.js'
import { PostponedCall } from './entry/postponed.js'
import type { Sources } from './entry/sources.js'
import { newUidToken } from './entry/tokens.js'
import { EntryWriter } from './entry/write.js'
import {
  guardedReply, guardedRequest, guardedVariables, notInKey, pageVariable, refuseAsked, type Common
} from './guards.js'
import { THEME } from './session.js'
import type { Dependencies, Inherit } from './shared-memo.js'
import type { CacheUse } from './use.js'

export type Outcome = { entry: Entry } | { error: unknown }

export class PartRender implements CachedPart {
  readonly facts = new Set<string>()
  readonly #render: Render
  readonly #context: Context
  readonly #tags: Set<string>
  /** What its loads have named or read, and what those of other parts pass on with a value of the memo. */
  readonly #found: Dependencies = { tags: [], facts: this.facts }
  readonly #inherits = new Set<Inherit>()
  readonly #variables = new Set<string>()
  readonly #locals = new Set<string>()
  /** The end of what is provided. It notes what is asked of the page. */
  readonly #provided: Provided = { key: undefined, value: undefined, outer: undefined, asked: undefined }
  readonly #factTokens: Record<string, string> = {}
  readonly #uid: string | undefined
  #freshUntil: number
  #keptUntil: number

  constructor (
    readonly use: CacheUse,
    { engine }: Views,
    private readonly common: Common,
    private readonly sources: Sources
  ) {
    const { ttl, stale, tags, variables } = use.attributes
    this.#tags = new Set(tags)
    this.#freshUntil = Date.now() + ttl
    this.#keptUntil = this.#freshUntil + stale

    // The body gets a copy of the key itself, so the two cannot differ.
    const own: Variables = Object.fromEntries(unpack(variables) as Array<[string, unknown]>)
    this.#uid = isId(use.page.values.uid) ? newUidToken() : undefined
    const inBody = this.#uid === undefined ? own : { uid: this.#uid, ...own }

    const ofPage = guardedVariables(inBody, name => pageVariable(use, name), common, this.#variables)
    const locals = (): Variables => guardedVariables(own, name => use.locals.lookup(name), common, this.#locals)
    this.#context = new Context(engine.env, ofPage)

    const collector = this.#collector(locals())
    const request = collector.reply?.request
    const state = { request, collector, whenUnwanted: undefined, cached: this }
    this.#render = new Render(engine, new Context(engine.env, locals()), state)
    this.#render.chain = use.place.chain
    this.#render.provided = this.#provided
  }

  /** Calls `done` once, and before it returns if nothing had to wait. */
  run (done: (outcome: Outcome) => void): void {
    const render = this.#render
    render.run(() => renderTemplate(render, this.use.tag.body, this.#context), (error, text) => {
      done(this.#outcomeOf(error, text))
    })
  }

  postpone (call: PerRequestCall): string {
    const postponed = new PostponedCall(this.#render, call)
    return this.#render.mark(postponed)
  }

  dependsOn (tags: unknown[]): void {
    for (const tag of readTags(tags)) this.#found.tags.push(tag)
  }

  discard (): void {
    this.#keptUntil = 0
  }

  tokenFor (fact: string): string {
    this.#factTokens[fact] ??= newToken()
    return this.#factTokens[fact]
  }

  /** Takes on what ends the life of a part inside this one, and what that is keyed by. */
  include ({ tags, facts, freshUntil, keptUntil }: Entry): void {
    for (const tag of tags) this.#tags.add(tag)
    for (const fact of facts) this.facts.add(fact)
    this.#freshUntil = Math.min(this.#freshUntil, freshUntil)
    this.#keptUntil = Math.min(this.#keptUntil, keptUntil)
  }

  get #asked (): Asked {
    return { variables: [...this.#variables], locals: [...this.#locals], provided: this.#provided.asked ?? [] }
  }

  #outcomeOf (failure: unknown, text: string | undefined): Outcome {
    for (const inherit of this.#inherits) inherit(this.#found)

    try {
      // A value that was missing for this reason is the better explanation of a failure.
      refuseAsked(this.use, this.#asked, this.common)
      return text === undefined ? { error: failure } : { entry: this.#entryOf(text) }
    } catch (error) {
      return { error: isSameFault(error, failure) ? failure : error }
    }
  }

  #entryOf (text: string): Entry {
    const render = this.#render
    const rendered = renderedOf(render, render.root, text)
    const writer = new EntryWriter(this.sources)

    return {
      content: writer.content(rendered),
      calls: writer.calls,
      tokens: { idPrefix: rendered.idPrefix, key: rendered.keyToken, uid: this.#uid, facts: this.#factTokens },
      vary: rendered.vary,
      tags: [...new Set([...this.#tags, ...this.#found.tags])],
      freshUntil: this.#freshUntil,
      keptUntil: this.#keptUntil,
      facts: [...this.facts],
      asked: this.#asked
    }
  }

  #memo<T> (key: unknown, load: () => T): T {
    const { value, inherit } = this.use.session.memo.get(key, load, this.#found)
    if (inherit !== undefined) this.#inherits.add(inherit)
    return value
  }

  #collector (locals: Variables): RequestCollector {
    const { request, collector } = this.use.session.state
    const { facts } = this

    const unguarded: Unguarded | undefined = request && {
      request,
      keyBy: fact => facts.add(fact),
      tokenFor: fact => this.tokenFor(fact)
    }
    const guarded = unguarded && guardedRequest(unguarded, {
      memo: (key, load) => this.#memo(key, load),
      varyOn: headers => this.#render.varyOn(headers)
    })

    return {
      system: collector.system,
      reply: guarded && guardedReply(guarded, locals),
      get theme () {
        facts.add(THEME)
        return collector.theme
      },
      declare: declaration => this.#render.declare(declaration),
      // Stacks are printed for each request, so nothing here asks.
      hasPushes: () => false,
      list () {
        throw notInKey('assets.list()')
      }
    }
  }
}

/** The failure has the better place, where both are about a name that is not in the key. */
function isSameFault (error: unknown, failure: unknown): boolean {
  const codeOf = (thrown: unknown): unknown => Object(thrown).code
  return codeOf(error) === codeOf(failure)
}
