// Takes the tags that the server declared out of a reply, and adds to the page those that it lacks.
import { keys, LOADED } from './keys.js'

/** A reply without its assets, and the steps that load them. */
export interface Fragment {
  html: string
  /** Loads the styles. It never rejects: `run` reports what failed. */
  style (): Promise<unknown>
  /** Loads and runs all, in order, and lets the instances start. */
  run (): Promise<void>
}

type Tag = HTMLScriptElement & HTMLLinkElement
/** The URL of a file in a bundle, and its integrity. */
type Member = [string, string?]

export const HEADER = 'tag-helpers-key'

const own = document.currentScript!
const ownUrl = (own as Tag).src
const scriptNonce = own.nonce
const styleNonce = own.dataset.thStyle ?? scriptNonce
delete own.dataset.thStyle
if (scriptNonce) keys.set('*', false)
// Read now, since a <base> that is injected later must not move the files that get the nonce.
const base = document.querySelector('base[href]') && document.baseURI

/** By name, the scripts that have run or are on their way. A script stays loaded when its element goes. */
const scripts = new Map<string, Promise<void> | undefined>()
const loading = new WeakMap<Element, Promise<void>>()
const failures = new Map<string, number>()
/** A browser answers the next request for one of these with the failure of its preload. */
const spoiled = new Set<string>()
/** The scripts that the page itself failed to load. */
const lost = new Set<string | undefined>()
/** How each element's file ended: `load` or `error`. */
const ended = new WeakMap<EventTarget, string>()
/** Until then the page has scripts that it has not read or not run. */
const parsed = new Promise(resolve => document.readyState === 'loading' ? addEventListener('DOMContentLoaded', resolve) : resolve(0))

for (const type of ['load', 'error']) {
  document.addEventListener(type, ({ target }) => {
    ended.set(target!, type)
    if (type === 'load' || !(target instanceof HTMLScriptElement) || loading.has(target)) return
    failures.set(target.src, 1)
    for (const name of namesOf(target as Tag)) {
      scripts.delete(name!)
      lost.add(name)
    }
  }, true)
}

const isScript = (tag: Element): boolean => tag.localName === 'script'
const urlAttribute = (tag: Element): string => isScript(tag) ? 'src' : 'href'
const absolute = (url: string): string => new URL(url, base ?? location.href).href
const membersOf = (tag: Tag): Member[] => JSON.parse(tag.dataset.thMembers ?? '[]') as Member[]

/** What makes two tags the same asset. Inline code that is to run each time has no name. */
function nameOf (tag: Tag, url = tag.getAttribute(urlAttribute(tag))): string | undefined {
  if (isScript(tag)) return url ? absolute(url) : tag.dataset.thOnce
  return [tag.rel, tag.media, url ? absolute(url) : tag.textContent].join()
}

function namesOf (tag: Tag): Array<string | undefined> {
  try {
    return [nameOf(tag), ...membersOf(tag).map(([url]) => nameOf(tag, url))]
  } catch {
    // Some tag of the page has a URL that is none.
    return []
  }
}

/** Counts the scripts of the page as loaded. A file with `async` may still be on its way, and one that failed is not there. */
function notePage (): void {
  for (const tag of document.querySelectorAll<Tag>('script')) {
    if (ended.get(tag) === 'error') continue
    const isLate = tag.src && tag.hasAttribute('async') && !ended.has(tag) && document.readyState !== 'complete'
    for (const name of namesOf(tag)) if (name && !scripts.has(name)) scripts.set(name, isLate ? pageLoaded(tag) : undefined)
  }
}

/** It never rejects, since a fragment may not need that file. A script above the loader has ended unseen. */
function pageLoaded (tag: Tag): Promise<void> {
  return new Promise(resolve => {
    for (const target of [tag, window]) target.addEventListener('load', () => resolve())
    tag.addEventListener('error', () => resolve())
  })
}

/** Whether the page has an asset: undefined if not, else what to wait for. */
function present (tag: Tag, name: string | undefined): [Promise<void> | undefined] | undefined {
  if (isScript(tag)) return scripts.has(name!) ? [scripts.get(name!)] : undefined
  const found = [...document.querySelectorAll<Tag>('link,style')].find(other => namesOf(other).includes(name))
  return found && [loading.get(found)]
}

function copy (tag: Tag, name = tag.localName): Tag {
  const element = document.createElement(name) as Tag
  for (const attribute of tag.attributes) if (attribute.name !== 'nonce') element.setAttributeNode(attribute.cloneNode() as Attr)
  element.nonce = isScript(tag) || tag.as === 'script' || tag.rel === 'modulepreload' ? scriptNonce : styleNonce
  return element
}

/** A sheet reports an error also when only something that it imports failed, and applies all the same. */
function hasRules ({ sheet }: Tag): boolean {
  try {
    return Boolean(sheet?.cssRules.length)
  } catch {
    // It is another origin's.
    return false
  }
}

function insert (tag: Tag): Promise<void> | undefined {
  const element = copy(tag)
  const written = tag.getAttribute(urlAttribute(tag))
  const names = isScript(tag) ? namesOf(tag).filter(name => name !== undefined) : []
  let loaded: Promise<void> | undefined
  element.textContent = tag.textContent
  if (written) {
    const url = absolute(written)
    const isSpoiled = spoiled.delete(url) && failures.size > 0
    // A browser remembers that a module failed, and tries again only under another URL.
    element.setAttribute(urlAttribute(tag), tag.type === 'module' && failures.has(url) ? `${url}#${failures.get(url)}` : url)
    // No other tag says when it is done.
    if (isScript(tag) ? !tag.noModule : tag.rel === 'stylesheet' && !tag.hasAttribute('disabled')) {
      loading.set(element, loaded = new Promise((resolve, reject) => {
        element.addEventListener('load', () => resolve())
        element.addEventListener('error', () => {
          if (hasRules(element)) return resolve()
          element.remove()
          if (isSpoiled) return resolve(insert(tag))
          for (const name of names) scripts.delete(name)
          failures.set(url, (failures.get(url) ?? 0) + 1)
          reject(Object.assign(new Error(`Could not load ${url}`), { url }))
        })
      }))
    }
  }
  const isInlineModule = !written && tag.type === 'module'
  if (isInlineModule) element.async = false
  for (const name of names) scripts.set(name, loaded)
  document.head.append(element)
  if (isInlineModule) return afterQueue()
  if (isScript(tag) && !written) element.remove()
  return loaded
}

/** An inline module raises no event when it has run. A file queued behind it does, and this one is in the cache and does nothing twice. */
function afterQueue (): Promise<void> {
  const element = Object.assign(copy(own as Tag), { src: ownUrl, async: false })
  document.head.append(element)
  return new Promise(resolve => { element.onload = element.onerror = () => resolve(element.remove()) })
}

/** Where the page went on without a script, so does a fragment: a blocked tracker must not stop each boosted page. */
function forgive (tag: Tag, error: unknown): void {
  if (!lost.has(nameOf(tag))) throw error
}

async function load (tag: Tag): Promise<void> {
  const found = present(tag, nameOf(tag))
  // What the page itself was loading may have failed by then.
  if (found) return found[0]?.then(() => present(tag, nameOf(tag)) ? undefined : load(tag), (error: unknown) => forgive(tag, error))
  const members = membersOf(tag)
  if (!members.some(([url]) => present(tag, nameOf(tag, url)))) return insert(tag)?.catch((error: unknown) => forgive(tag, error))
  // The page has a part of this bundle, which must not run twice.
  for (const [url, integrity] of members) {
    const member = tag.cloneNode() as Tag
    delete member.dataset.thMembers
    member.setAttribute(urlAttribute(tag), url)
    member.integrity = integrity ?? ''
    await load(member)
  }
}

/** Scripts run one after the other, but need not download so. */
function preload (tag: Tag): void {
  const url = tag.getAttribute('src')
  if (!url || tag.type === 'module' || tag.noModule || namesOf(tag).some(name => scripts.has(name!))) return
  const link = Object.assign(copy(tag, 'link'), { rel: 'preload', as: 'script', href: absolute(url), id: '', type: '' })
  link.onload = () => link.remove()
  link.onerror = () => {
    link.remove()
    if (!scripts.has(link.href)) spoiled.add(link.href)
  }
  document.head.append(link)
}

function announce (type: string, detail?: object): void {
  document.dispatchEvent(new CustomEvent(type, { bubbles: true, detail }))
}

/** `key` is the reply's header, and `url` is where it came from. */
export function extract (html: string, key: string | null, url: string): Fragment {
  const parser = document.createElement('template')
  let declared = ''
  notePage()
  if (key && /^\w+$/.test(key) && new URL(url, location.href).origin === location.origin) {
    // The key is the first attribute, so a tag that injected markup left open cannot take it in.
    const keyed = ` data-th-key="?${key}(?:"|\\b)(?:"[^"]*"|'[^']*'|[^"'>])*>`
    html = html.replace(new RegExp(`<link${keyed}|<(script|style)${keyed}[^]*?</\\1\\s*>`, 'gi'), tag => {
      declared += tag
      return ''
    })
    if (html.includes(key)) keys.set(key, false)
  }
  parser.innerHTML = declared
  // A shared module that failed stays failed for the life of the page. So it is asked for as late as can be, and ahead of
  // the module that imports it only where that is the one way to check its integrity.
  const tags = ([...parser.content.children] as Tag[]).filter(tag => tag.rel !== 'modulepreload' || tag.integrity)
  const waiting = tags.filter(tag => isScript(tag) || tag.rel === 'modulepreload')
  const others = tags.filter(tag => !waiting.includes(tag))
  let styles: Promise<unknown> | undefined
  const loadStyles = (): Promise<unknown> => (styles ??= Promise.all(others.map(load)))

  const failing = (retry: () => Promise<void>) => (error: { url?: string }): never => {
    announce('tag-helpers:error', { url: error.url, retry })
    throw error
  }
  const loadAlone = (tag: Tag): Promise<void> => load(tag).catch(failing(() => loadAlone(tag)))
  const steps = async (): Promise<void> => {
    await parsed
    notePage()
    waiting.forEach(preload)
    await loadStyles().finally(() => { styles = undefined })
    for (let tag; (tag = waiting.shift());) {
      try {
        if (tag.hasAttribute('async')) loadAlone(tag).catch(() => {})
        else await load(tag)
      } catch (error) {
        waiting.unshift(tag)
        throw error
      }
    }
    if (keys.has(key!)) keys.set(key!, true)
    announce(LOADED)
  }
  let running: Promise<void> | undefined
  const run = (): Promise<void> => (running ??= steps().catch((error: { url?: string }) => {
    running = undefined
    failing(run)(error)
  }))
  return { html, style: () => loadStyles().catch(() => {}), run }
}
