// `asset()` and `th-version`: hashed URLs anywhere in a page.
import type { Components } from '../components/components.js'
import type { Store, Theme } from '../files/store.js'
import { Attributes } from '../html/attributes.js'
import { show } from '../support/checks.js'
import { fault } from '../support/errors.js'
import { didYouMean } from '../support/suggest.js'
import type { Engine } from '../template/engine.js'
import { activeRender } from '../template/render/render.js'
import { addHelper } from './helper.js'

const SINGLE = new Set(['src', 'href', 'poster', 'xlink:href'])
const LISTS = new Set(['srcset', 'imagesrcset'])
/** As HTML reads it: a URL ends at white space, and its descriptor at a comma. */
const CANDIDATE = /([^\s,](?:\S*[^\s,])?)(,|\s[^,]*|$)/g

export function installVersions (engine: Engine, components: Components, store: Store): void {
  engine.functions.set('asset', {
    call: (render, [url]) => assetUrl(store, render.state.collector.printer.theme, url),
    check: (url: unknown) => verifyUrl(store, url)
  })
  addHelper(engine.tags, components, '[th-version]', ({ attrs }) => versioned(store, activeRender()!.state.collector.printer.theme, attrs), {
    description: 'Gives the local URLs in `src`, `srcset`, `href` and `poster` the hash of their files.',
    check: attrs => verifyUrls(store, attrs)
  })
}

function assetUrl (store: Store, theme: Theme, url: unknown): string {
  if (typeof url !== 'string' && !(url instanceof String)) {
    throw fault('FST_TH_ARGUMENT', `asset() was given ${show(url)}.`, 'Give it a URL, as in asset("/img/logo.png").')
  }
  return store.resolve(url.toString(), theme)?.url ?? url.toString()
}

/** The attributes of an element with `th-version`. */
function versioned (store: Store, theme: Theme, attrs: Attributes): Attributes {
  return withUrls(attrs.without('th-version'), url => store.resolve(url, theme)?.url ?? url)
}

/** For the checker: fails if a local URL names a file that neither the root nor any theme has. */
export function verifyUrl (store: Store, url: unknown): void {
  const target = typeof url === 'string' && store.base.folders.length > 0 && !store.urls.isBelowBase(url) ? store.urls.target(url) : undefined
  if (target === undefined || store.themes.some(theme => store.requested(target.path, theme) !== undefined)) return
  const known = [...store.base.folders[0]!.index().keys()].map(path => `/${path}`)
  throw fault('FST_TH_ASSET_NOT_FOUND', `${show(url)} is no file in \`assets.root\`.`, didYouMean(`/${target.path}`, known, 'Create it, or correct the URL.'))
}

function verifyUrls (store: Store, attrs: Attributes): void {
  withUrls(attrs, url => {
    verifyUrl(store, url)
    return url
  })
}

function withUrls (attrs: Attributes, change: (url: string) => string): Attributes {
  return new Attributes(Attributes.list(attrs).map(attribute => {
    const { key, value } = attribute
    if (!(SINGLE.has(key) || LISTS.has(key)) || (typeof value !== 'string' && !(value instanceof String))) return attribute
    const text = value.toString()
    const changed = SINGLE.has(key) ? change(text) : text.replace(CANDIDATE, (_, url: string, rest: string) => change(url) + rest)
    return changed === text ? attribute : { ...attribute, value: changed }
  }))
}
