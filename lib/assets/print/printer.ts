// Prints items for one request, with its theme and its secrets.
import type { FastifyReply, FastifyRequest } from 'fastify'
import type { AssetFile } from '../../files/file.js'
import type { PublicFiles } from '../../files/public-files.js'
import type { Theme } from '../../files/store.js'
import { toAttributes } from '../../html/attributes.js'
import { BODY, HEAD, STYLES } from '../declare/declaration.js'
import { Item } from '../declare/item.js'
import type { OrderedAsset } from '../order/graph.js'
import type { Plan } from '../order/plan.js'
import { codeUsesAlpine } from './alpine.js'
import { fileTag, printTag, type AssetTag } from './asset-tag.js'
import { tagListsFor } from './kept-lists.js'
import { secretsFor, type ReplySecrets } from './secrets.js'
import { TagList, type TagSource } from './tag-list.js'

/** The HTML of the items of each placeholder. */
export type Printed = readonly [styles: string, head: string, body: string]

interface Exchange {
  readonly request: FastifyRequest | undefined
  readonly reply: FastifyReply | undefined
}

const NOTHING: Printed = ['', '', '']
const ownTags = new WeakMap<AssetFile, AssetTag>()

export class Printer {
  #theme: Theme | undefined
  #secrets: ReplySecrets | undefined

  constructor (private readonly source: TagSource, private readonly exchange: Exchange) {}

  get theme (): Theme {
    this.#theme ??= this.source.files.themeOf(this.exchange.request)
    return this.#theme
  }

  get secrets (): ReplySecrets {
    this.#secrets ??= this.#makeSecrets()
    return this.#secrets
  }

  get keyForLoader (): string | undefined {
    return this.#secrets?.keyAttribute ? this.#secrets.key : undefined
  }

  /** The HTML of each placeholder. */
  all (plan: Plan, withLoader: boolean): Printed {
    if (plan.size === 0) return withLoader ? ['', this.#loader(), ''] : NOTHING

    const { theme, secrets } = this
    const lists = tagListsFor(plan, this.source, theme)

    const styles = lists[STYLES].print(secrets, plan.computed)
    const scripts = lists[HEAD].print(secrets, plan.computed)
    const body = lists[BODY].print(secrets, plan.computed)

    const usesAlpine = lists[HEAD].usesAlpine || lists[BODY].usesAlpine || plan.computed.some(codeUsesAlpine)
    const head = usesAlpine ? this.#afterAlpine(scripts) : scripts
    return [styles, withLoader ? this.afterLoader(head) : head, body]
  }

  /** Puts the loader in front of these scripts. */
  afterLoader (scripts: string): string {
    return inFront(this.#loader(), scripts)
  }

  /** The tag of one of our scripts that load others. It is told the nonce for styles, if that is not its own. */
  loaderTag (file: AssetFile, attributes = ''): string {
    const tag = ownTag(this.source.files, file)
    const { secrets } = this
    const { styleNonce, scriptNonce } = secrets

    const style = styleNonce === scriptNonce ? '' : styleNonce.replace('nonce', 'data-th-style')
    return printTag({ ...tag, rest: style + attributes + tag.rest }, secrets)
  }

  /** The HTML of just these assets. */
  some (assets: readonly OrderedAsset[]): string {
    const list = new TagList(this.source, this.theme, assets)
    const html = list.print(this.secrets, [])
    return list.usesAlpine ? this.#afterAlpine(html) : html
  }

  /** For each asset, the element that stands for it. */
  each (assets: readonly OrderedAsset[]): string[] {
    // Before the first render the reply is not known, nor is its nonce. Secrets that lack it must not be kept.
    const hasReply = this.exchange.reply !== undefined
    const secrets = hasReply ? this.secrets : this.#makeSecrets()

    const list = new TagList(this.source, this.theme, assets)
    return list.byAsset.map(tag => printTag(tag, secrets))
  }

  #makeSecrets (): ReplySecrets {
    const { request, reply } = this.exchange
    return secretsFor(this.source.files.options, request, reply)
  }

  #afterAlpine (scripts: string): string {
    const { files } = this.source
    return inFront(printTag(ownTag(files, files.alpine), this.secrets), scripts)
  }

  #loader (): string {
    return this.loaderTag(this.source.files.loader!)
  }
}

function inFront (tag: string, scripts: string): string {
  return scripts === '' ? tag : `${tag}\n${scripts}`
}

/** The tag of one of our own scripts. */
function ownTag (files: PublicFiles, file: AssetFile): AssetTag {
  const known = ownTags.get(file)
  if (known !== undefined) return known

  const item = new Item('script', toAttributes({ src: file.path }), '')
  const tag = fileTag(files, item, file)
  ownTags.set(file, tag)
  return tag
}
