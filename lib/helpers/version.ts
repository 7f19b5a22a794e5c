// `asset()` and `th-version`: hashed URLs anywhere in a page.
import type { Store, Theme } from '../files/store.js'
import { Attributes } from '../html/attributes.js'
import { show } from '../support/checks.js'
import { fault } from '../support/errors.js'
import { didYouMean } from '../support/suggest.js'
import type { Engine } from '../template/engine.js'
import { activeRender } from '../template/render/render.js'
import { addHelper, type Helper, type HelperHost } from './helper.js'

const SINGLE = new Set(['src', 'href', 'poster', 'xlink:href'])
const LISTS = new Set(['srcset', 'imagesrcset'])
/** As HTML reads it: a URL ends at white space, and its descriptor at a comma. */
const CANDIDATE = /([^\s,](?:\S*[^\s,])?)(,|\s[^,]*|$)/g

export function installVersions (engine: Engine, host: HelperHost, store: Store): void {
  engine.functions.set('asset', {
    call: (render, [url]) => assetUrl(store, render.state.collector.theme, url),
    check: (url: unknown) => verifyUrl(store, url)
  })

  const versioned: Helper = ({ attrs }) => {
    const { theme } = activeRender()!.state.collector
    return withUrls(attrs.without('th-version'), url => assetUrl(store, theme, url))
  }
  addHelper(host, '[th-version]', versioned, {
    description: 'Gives the local URLs in `src`, `srcset`, `href` and `poster` the hash of their files.',
    check: attrs => verifyUrls(store, attrs)
  })
}

/** For the checker: fails if a local URL names a file that neither the root nor any theme has. */
export function verifyUrl (store: Store, url: unknown): void {
  const [root] = store.base.folders
  if (typeof url !== 'string' || root === undefined || store.urls.isBelowBase(url)) return

  const path = store.urls.target(url)?.path
  if (path === undefined || store.themes.some(theme => store.requested(path, theme) !== undefined)) return

  const known = [...root.index().keys()].map(other => `/${other}`)
  const fix = didYouMean(`/${path}`, known, 'Create it, or correct the URL.')
  throw fault('FST_TH_ASSET_NOT_FOUND', `${show(url)} is no file in \`assets.root\`.`, fix)
}

function assetUrl (store: Store, theme: Theme, url: unknown): string {
  if (!isString(url)) {
    throw fault('FST_TH_ARGUMENT', `asset() was given ${show(url)}.`, 'Give it a URL, as in asset("/img/logo.png").')
  }

  const text = String(url)
  return store.resolve(text, theme)?.url ?? text
}

function verifyUrls (store: Store, attrs: Attributes): void {
  withUrls(attrs, url => {
    verifyUrl(store, url)
    return url
  })
}

function withUrls (attrs: Attributes, change: (url: string) => string): Attributes {
  function changed (key: string, text: string): string {
    if (SINGLE.has(key)) return change(text)
    return LISTS.has(key) ? text.replace(CANDIDATE, (_, url: string, rest: string) => change(url) + rest) : text
  }

  return new Attributes(Attributes.list(attrs).map(attribute => {
    if (!isString(attribute.value)) return attribute

    const text = String(attribute.value)
    const value = changed(attribute.key, text)
    return value === text ? attribute : { ...attribute, value }
  }))
}

/** What a macro gives is an object that inherits from `String`. */
function isString (value: unknown): boolean {
  return typeof value === 'string' || value instanceof String
}
