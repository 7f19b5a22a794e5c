// Takes the tags that the server declared out of a reply, and loads them in their order.
import { keys, LOADED } from './keys.js'
import { load, notePage, preload } from './load.js'
import { isScript, scriptNonce, type Tag } from './tags.js'

/** A reply without its assets, and the steps that load them. */
export interface Fragment {
  html: string
  /** Loads the styles. It never rejects: `run` reports what failed. */
  style (): Promise<unknown>
  /** Loads and runs all, in order, and lets the instances start. */
  run (): Promise<void>
}

interface LoadError {
  url?: string
}

// Under a CSP, only the instances with a key from the server may start.
if (scriptNonce) keys.set('*', false)

/** Until then the page has scripts that it has not read or not run. */
const parsed = new Promise(resolve => {
  if (document.readyState === 'loading') addEventListener('DOMContentLoaded', resolve)
  else resolve(0)
})

/** `key` is the reply's header, and `url` is where it came from. */
export function extract (html: string, key: string | null, url: string): Fragment {
  const parser = document.createElement('template')
  let declared = ''
  notePage()

  const isTrusted = key && /^\w+$/.test(key) && new URL(url, location.href).origin === location.origin
  if (isTrusted) {
    // The key is the first attribute, so a tag that injected markup left open cannot take it in.
    const keyed = ` data-th-key="?${key}(?:"|\\b)(?:"[^"]*"|'[^']*'|[^"'>])*>`
    html = html.replace(new RegExp(`<link${keyed}|<(script|style)${keyed}[^]*?</\\1\\s*>`, 'gi'), tag => {
      declared += tag
      return ''
    })

    // The key is left only on instances, which wait for their scripts.
    if (html.includes(key)) keys.set(key, false)
  }

  parser.innerHTML = declared
  return fragmentOf(html, key, [...parser.content.children] as Tag[])
}

function fragmentOf (html: string, key: string | null, declared: Tag[]): Fragment {
  // A shared module that failed stays failed for the life of the page. So it is asked for as late as can be,
  // and ahead of the module that imports it only where that is the one way to check its integrity.
  const tags = declared.filter(tag => tag.rel !== 'modulepreload' || tag.integrity)
  const waiting = tags.filter(tag => isScript(tag) || tag.rel === 'modulepreload')
  const others = tags.filter(tag => !waiting.includes(tag))

  // Each is forgotten when it fails, so that a retry starts it again.
  let styles: Promise<unknown> | undefined
  let running: Promise<void> | undefined

  const loadStyles = (): Promise<unknown> => {
    styles ??= Promise.all(others.map(load))
    return styles
  }

  const loadAll = async (): Promise<void> => {
    await parsed
    notePage()
    waiting.forEach(preload)

    await loadStyles().finally(() => {
      styles = undefined
    })

    // A script stays in the list until it has loaded, so that a retry goes on from there.
    for (const tag of [...waiting]) {
      if (tag.hasAttribute('async')) loadAlone(tag).catch(() => {})
      else await load(tag)
      waiting.shift()
    }

    if (keys.has(key!)) keys.set(key!, true)
    announce(LOADED)
  }

  const run = (): Promise<void> => {
    running ??= loadAll().catch(error => {
      running = undefined
      fail(error, run)
    })
    return running
  }

  return { html, style: () => loadStyles().catch(() => {}), run }
}

/** Nothing waits for an async script, so it has a retry of its own. */
function loadAlone (tag: Tag): Promise<void> {
  return load(tag).catch(error => fail(error, () => loadAlone(tag)))
}

function fail (error: LoadError, retry: () => Promise<void>): never {
  announce('tag-helpers:error', { url: error.url, retry })
  throw error
}

function announce (type: string, detail?: object): void {
  document.dispatchEvent(new CustomEvent(type, { bubbles: true, detail }))
}
