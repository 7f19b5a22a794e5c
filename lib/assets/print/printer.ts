// Prints items for one request, with its theme and its secrets.
import type { FastifyReply, FastifyRequest } from 'fastify'
import type { AssetFile } from '../../files/file.js'
import type { PublicFiles } from '../../files/public-files.js'
import type { Theme } from '../../files/store.js'
import { toAttributes } from '../../html/attributes.js'
import type { Printed } from '../../reply/placeholders.js'
import { BODY, HEAD, STYLES } from '../declare/declaration.js'
import { Item } from '../declare/item.js'
import type { OrderedAsset } from '../order/graph.js'
import type { Plan } from '../order/plan.js'
import { fileTag, printTag, type AssetTag } from './asset-tag.js'
import { secretsFor, type ReplySecrets } from './secrets.js'
import { TagList } from './tag-list.js'

interface Exchange {
  readonly request: FastifyRequest | undefined
  readonly reply: FastifyReply | undefined
}

const NOTHING: Printed = ['', '', '']
const loaderTags = new WeakMap<AssetFile, AssetTag>()

export class Printer {
  #theme: Theme | undefined
  #secrets: ReplySecrets | undefined

  constructor (private readonly files: PublicFiles, private readonly exchange: Exchange) {}

  get theme (): Theme {
    return (this.#theme ??= this.files.themeOf(this.exchange.request))
  }

  get secrets (): ReplySecrets {
    return (this.#secrets ??= secretsFor(this.files.options, this.exchange.request, this.exchange.reply))
  }

  get keyForLoader (): string | undefined {
    return this.#secrets?.keyAttribute ? this.#secrets.key : undefined
  }

  /** The HTML of each placeholder. */
  all (plan: Plan, withLoader: boolean): Printed {
    if (plan.size === 0) return withLoader ? ['', this.afterLoader(''), ''] : NOTHING
    const { theme, secrets } = this
    const printouts = plan.printouts(this.files, theme)
    const head = printouts[HEAD].print(secrets, plan.computed)
    return [printouts[STYLES].print(secrets, plan.computed), withLoader ? this.afterLoader(head) : head, printouts[BODY].print(secrets, plan.computed)]
  }

  afterLoader (scripts: string): string {
    return scripts === '' ? this.#loader() : `${this.#loader()}\n${scripts}`
  }

  some (entries: readonly OrderedAsset[]): string {
    return new TagList(this.files, this.theme, entries).print(this.secrets, [])
  }

  /** For each entry, the element that stands for it. */
  each (entries: readonly OrderedAsset[]): string[] {
    // Before the first render the reply, and so its nonce, is not known, and must not be settled as none.
    const secrets = this.exchange.reply === undefined ? secretsFor(this.files.options, this.exchange.request, undefined) : this.secrets
    return new TagList(this.files, this.theme, entries).tagOf.map(tag => printTag(tag, secrets))
  }

  /** The loader is told the nonce for styles, where that is another than its own. */
  #loader (): string {
    const file = this.files.loader!
    if (!loaderTags.has(file)) loaderTags.set(file, fileTag(this.files, new Item('script', toAttributes({ src: file.path }), ''), file))
    const tag = loaderTags.get(file)!
    const { styleNonce, scriptNonce } = this.secrets
    return printTag(styleNonce === scriptNonce ? tag : { ...tag, rest: styleNonce.replace('nonce', 'data-th-style') + tag.rest }, this.secrets)
  }
}
