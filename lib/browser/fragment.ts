// Takes the tags that the server declared out of a reply, and loads them in their order.
import { freeAlpine, holdAlpine } from './alpine-hold.js'
import { keys, LOADED } from './keys.js'
import { load, notePage, preload } from './load.js'
import { addPush, keepData } from './markup.js'
import { arrangeSheets, declaredSheets } from './sheets.js'
import { isScript, parse, scriptNonce, type Tag } from './tags.js'

/** A reply without its assets. Wait for `style`, put `html` into the page, and call `run` in the same task. */
export interface Fragment {
  html: string
  tags: Tag[]
  /** It takes the place of the open page, whose sheets are to go. Set this before `style`. */
  isVisit?: boolean
  /** Loads the styles. It never rejects: `run` reports what failed. */
  style (): Promise<unknown>
  /** Adds the pushes, runs the scripts in order, and lets the instances and Alpine start. */
  run (): Promise<void>
}

interface LoadError {
  url?: string
}

export const KEY_HEADER = 'tag-helpers-key'
export const DOCUMENT = /^\s*(?:<!--[^]*?-->\s*)?<(?:!doctype|html)\b/i

// Under a CSP, only the instances with a key from the server may start.
if (scriptNonce) keys.set('*', false)

/** Until then the page has scripts that it has not read or not run. */
const parsed = new Promise(resolve => {
  if (document.readyState === 'loading') addEventListener('DOMContentLoaded', resolve)
  else resolve(0)
})

/** `key` is the reply's header, and `url` is where it came from. */
export function extract (html: string, key: string | null, url: string): Fragment {
  let declared = ''
  notePage()

  const isTrusted = key && /^\w+$/.test(key) && new URL(url, location.href).origin === location.origin
  if (isTrusted) {
    // The key is the first attribute, so a tag that injected markup left open cannot take it in.
    const keyed = ` data-th-key="?${key}(?:"|\\b)(?:"[^"]*"|'[^']*'|[^"'>])*>`
    const tags = new RegExp(`(?:<link${keyed}|<(script|style|template)${keyed}[^]*?</\\1\\s*>)\n?`, 'gi')

    html = html.replace(tags, tag => {
      declared += tag
      // A block of JSON is data for the markup around it, and stays there.
      return /^<script[^>]* data-th-data/.test(tag) ? tag : ''
    })

    // Instances wait for their scripts. Those of a push are in an attribute of its tag.
    if (html.includes(key) || declared.includes('data-th-push')) keys.set(key, false)
  }

  return fragmentOf(html, key, parse(declared))
}

export function fragmentOf (html: string, key: string | null, tags: Tag[]): Fragment {
  const pushes: Tag[] = []
  const data: Tag[] = []
  const waiting: Tag[] = []
  const sheets: Tag[] = []

  for (const tag of tags) {
    if (tag.dataset.thPush) pushes.push(tag)
    else if ('thData' in tag.dataset) data.push(tag)
    else if (!isScript(tag) && tag.rel !== 'modulepreload') sheets.push(tag)
    // A shared module that failed stays failed for the life of the page. So it is asked for as late as can be,
    // and ahead of the module that imports it only where that is the one way to check its integrity.
    else if (isScript(tag) || tag.integrity) waiting.push(tag)
  }

  const kept: Tag[] = []
  // Each is forgotten when it fails, so that a retry starts it again.
  let styles: Promise<unknown> | undefined
  let running: Promise<void> | undefined

  const loadStyles = (): Promise<unknown> => {
    styles ??= Promise.all(fragment.isVisit ? arrangeSheets(sheets, kept) : sheets.map(load))
    return styles
  }

  const dropOtherSheets = (): void => {
    for (const sheet of declaredSheets()) {
      if (fragment.isVisit && !kept.includes(sheet)) sheet.remove()
    }
    fragment.isVisit = false
    styles = undefined
  }

  const loadAll = async (): Promise<void> => {
    holdAlpine(fragment)
    data.splice(0).forEach(keepData)
    pushes.splice(0).forEach(addPush)

    await loadStyles().finally(dropOtherSheets)
    await parsed
    notePage()
    waiting.forEach(preload)

    // A sheet that the page had a moment ago may have left with the old markup.
    await Promise.all(sheets.map(load))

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
    running ??= loadAll().finally(() => freeAlpine(fragment)).catch(error => {
      running = undefined
      fail(error, run)
    })
    return running
  }

  const fragment: Fragment = { html, tags, style: () => loadStyles().catch(() => {}), run }
  return fragment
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
