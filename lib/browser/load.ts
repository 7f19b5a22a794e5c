// Adds an asset to the page unless the page has it, and keeps track of what has loaded and what has failed.
import {
  absolute, all, copy, isScript, loaderTag, loaderUrl, membersOf, nameOf, namesOf, urlAttribute, type Tag
} from './tags.js'

/** Undefined if there is nothing to wait for. */
type Loading = Promise<void> | undefined

/** By name, the scripts that have run or are on their way. A script stays loaded when its element goes. */
const scripts = new Map<string | undefined, Loading>()
/** The elements that the loader has added and waits for. */
export const loading = new WeakMap<Element, Loading>()
/** How often each URL has failed. */
const failures = new Map<string, number>()
/** A browser answers the next request for one of these with the failure of its preload. */
const failedPreloads = new Set<string>()
/** The scripts that the page itself failed to load. */
const failedInPage = new Set<string | undefined>()
/** How each element's file ended: `load` or `error`. */
const ended = new WeakMap<EventTarget, string>()

// These events do not bubble, so they are caught on their way down.
for (const type of ['load', 'error']) {
  document.addEventListener(type, ({ target }) => {
    ended.set(target!, type)
    const tag = target as Tag
    if (type === 'load' || !isScript(tag) || loading.has(tag)) return

    failures.set(tag.src, 1)
    for (const name of namesOf(tag)) {
      scripts.delete(name)
      failedInPage.add(name)
    }
  }, true)
}

/** Counts the scripts of the page as loaded, but for those that failed. One with `async` may still be on its way. */
export function notePage (): void {
  for (const tag of all('script')) {
    if (ended.get(tag) === 'error') continue

    const isLate = tag.src && tag.hasAttribute('async') && !ended.has(tag) && document.readyState !== 'complete'
    for (const name of namesOf(tag)) {
      if (name && !scripts.has(name)) scripts.set(name, isLate ? pageLoaded(tag) : undefined)
    }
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
function present (tag: Tag, name: string | undefined): [Loading] | undefined {
  if (isScript(tag)) return scripts.has(name) ? [scripts.get(name)] : undefined

  const found = all('link,style').find(other => namesOf(other).includes(name))
  return found && [loading.get(found)]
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

/** Cascade layers rank by their first mention, so the server marks a sheet whose layer is to be the lowest. */
function addToHead (element: Tag): void {
  if ('thFirst' in element.dataset) document.head.prepend(element)
  else document.head.append(element)
}

/** Adds a copy of the tag to the page. */
export function insert (tag: Tag, place = addToHead): Loading {
  const element = copy(tag)
  const written = tag.getAttribute(urlAttribute(tag))
  const names = isScript(tag) ? namesOf(tag).filter(name => name) : []
  element.textContent = tag.textContent

  const loaded = written ? setUrl(tag, element, absolute(written), names) : undefined
  if (loaded) loading.set(element, loaded)
  for (const name of names) scripts.set(name, loaded)

  const isInlineModule = !written && tag.type === 'module'
  if (isInlineModule) element.async = false

  place(element)
  if (isInlineModule) return afterQueue()

  if (isScript(tag) && !written) element.remove()
  return loaded
}

/** Points the copy of a tag at its file. `names` are taken back if that fails. */
function setUrl (tag: Tag, element: Tag, url: string, names: Array<string | undefined>): Loading {
  const preloadFailed = failedPreloads.delete(url) && failures.size > 0

  // A browser remembers that a module failed, and tries again only under another URL.
  const isRetry = tag.type === 'module' && failures.has(url)
  element.setAttribute(urlAttribute(tag), isRetry ? `${url}#${failures.get(url)}` : url)

  const saysWhenDone = isScript(tag) ? !tag.noModule : tag.rel === 'stylesheet' && !tag.hasAttribute('disabled')
  if (!saysWhenDone) return undefined

  return new Promise((resolve, reject) => {
    element.addEventListener('load', () => resolve())
    element.addEventListener('error', () => {
      if (hasRules(element)) return resolve()

      element.remove()
      if (preloadFailed) return resolve(insert(tag))

      for (const name of names) scripts.delete(name)
      failures.set(url, (failures.get(url) ?? 0) + 1)
      reject(Object.assign(new Error(`Could not load ${url}`), { url }))
    })
  })
}

/**
 * An inline module raises no event when it has run. A file queued behind it does,
 * and the loader's own file is in the cache and does nothing twice.
 */
export function afterQueue (): Promise<void> {
  const element = Object.assign(copy(loaderTag), { src: loaderUrl, async: false })
  document.head.append(element)

  return new Promise(resolve => {
    element.onload = () => resolve(element.remove())
    element.onerror = () => resolve(element.remove())
  })
}

/** Resolves when the page has the asset, and it has run. */
export async function load (tag: Tag): Promise<void> {
  // Where the page went on without a script, so does a fragment: a blocked tracker must not stop each boosted page.
  const forgive = (error: unknown): void => {
    if (!failedInPage.has(nameOf(tag))) throw error
  }

  const found = present(tag, nameOf(tag))
  if (found) {
    // What the page itself was loading may have failed by then.
    return found[0]?.then(() => present(tag, nameOf(tag)) ? undefined : load(tag), forgive)
  }

  const members = membersOf(tag)
  const hasMember = members.some(([url]) => present(tag, nameOf(tag, url)))
  if (!hasMember) return insert(tag)?.catch(forgive)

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
export function preload (tag: Tag): void {
  const url = tag.getAttribute('src')
  if (!url || tag.type === 'module' || tag.noModule) return
  if (namesOf(tag).some(name => scripts.has(name))) return

  const link = Object.assign(copy(tag, 'link'), {
    rel: 'preload',
    as: 'script',
    href: absolute(url),
    id: '',
    type: ''
  })

  link.onload = () => link.remove()
  link.onerror = () => {
    link.remove()
    if (!scripts.has(link.href)) failedPreloads.add(link.href)
  }
  document.head.append(link)
}
