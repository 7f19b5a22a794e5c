// Prints items for one request, with its theme and its seal.
import type { FastifyReply, FastifyRequest } from 'fastify'
import { toAttributes } from '../html/attributes.js'
import { BODY, HEAD, STYLES } from './declaration.js'
import type { Delivery } from './delivery.js'
import type { AssetFile } from './files/file.js'
import type { Theme } from './files/store.js'
import type { Entry } from './graph.js'
import { Item } from './item.js'
import type { Printed } from './page.js'
import type { Plan } from './plan.js'
import { Printout } from './printout.js'
import { sealFor, type Seal } from './seal.js'
import { fileTag, printTag, type Tag } from './tag.js'

interface Exchange {
  readonly request: FastifyRequest | undefined
  readonly reply: FastifyReply | undefined
}

const NOTHING: Printed = ['', '', '']
const loaderTags = new WeakMap<AssetFile, Tag>()

export class Printer {
  #theme: Theme | undefined
  #seal: Seal | undefined

  constructor (private readonly delivery: Delivery, private readonly exchange: Exchange) {}

  get theme (): Theme {
    return (this.#theme ??= this.delivery.themeOf(this.exchange.request))
  }

  get seal (): Seal {
    return (this.#seal ??= sealFor(this.delivery.options, this.exchange.request, this.exchange.reply))
  }

  get keyForLoader (): string | undefined {
    return this.#seal?.keyAttribute ? this.#seal.key : undefined
  }

  /** The HTML of each placeholder. */
  all (plan: Plan, withLoader: boolean): Printed {
    if (plan.size === 0) return withLoader ? ['', this.afterLoader(''), ''] : NOTHING
    const { theme, seal } = this
    const printouts = plan.printouts(this.delivery, theme)
    const head = printouts[HEAD].print(seal, plan.computed)
    return [printouts[STYLES].print(seal, plan.computed), withLoader ? this.afterLoader(head) : head, printouts[BODY].print(seal, plan.computed)]
  }

  afterLoader (scripts: string): string {
    return scripts === '' ? this.#loader() : `${this.#loader()}\n${scripts}`
  }

  some (entries: readonly Entry[]): string {
    return new Printout(this.delivery, this.theme, entries).print(this.seal, [])
  }

  /** For each entry, the element that stands for it. */
  each (entries: readonly Entry[]): string[] {
    // Before the first render the reply, and so its nonce, is not known, and must not be settled as none.
    const seal = this.exchange.reply === undefined ? sealFor(this.delivery.options, this.exchange.request, undefined) : this.seal
    return new Printout(this.delivery, this.theme, entries).tagOf.map(tag => printTag(tag, seal))
  }

  /** The loader is told the nonce for styles, where that is another than its own. */
  #loader (): string {
    const file = this.delivery.loader!
    if (!loaderTags.has(file)) loaderTags.set(file, fileTag(this.delivery, new Item('script', toAttributes({ src: file.path }), ''), file))
    const tag = loaderTags.get(file)!
    const { styleNonce, scriptNonce } = this.seal
    return printTag(styleNonce === scriptNonce ? tag : { ...tag, rest: styleNonce.replace('nonce', 'data-th-style') + tag.rest }, this.seal)
  }
}
