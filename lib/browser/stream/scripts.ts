// Runs the scripts that the browser would hold back or never run.
import { afterQueue } from '../load.js'
import { all, isScript, scriptNonce, type Tag } from '../tags.js'

const CODE = /^\s*(?:module|importmap|(?:text|application)\/(?:x-)?(?:java|ecma)script)?\s*$/i

/**
 * Under `strict-dynamic` any script that we add runs, so it must have the page's nonce. A tag that injected markup
 * has left open may have taken that in from the next.
 */
export function mayRun (tag: Tag): boolean {
  if (!isScript(tag) || !CODE.test(tag.getAttribute('type') ?? '')) return false
  if (!scriptNonce) return true

  const hasSwallowed = [...tag.attributes].some(({ name, value }) => /<(?:script|style|link)/i.test(name + value))
  return tag.nonce === scriptNonce && !hasSwallowed
}

/** The browser holds modules and `defer` scripts until the document ends. */
export function runHeldScripts (): Promise<void> {
  const held = all('script[type=module i],script[defer][src]')
  return runInPlace(held.filter(tag => !tag.hasAttribute('async') && mayRun(tag)))
}

/** Runs scripts of the page that have not run, one after the other. */
export async function runInPlace (scripts: Tag[]): Promise<void> {
  const elsewhere = document.implementation.createHTMLDocument()

  const spots = scripts.map(script => {
    const spot = document.createTextNode('')
    script.replaceWith(spot)
    // A script that has moved to another document does not run.
    elsewhere.adoptNode(script)
    return spot
  })

  for (const [index, script] of scripts.entries()) await runAt(spots[index]!, script)
}

async function runAt (spot: Text, script: Tag): Promise<unknown> {
  const copy = document.createElement('script')
  copy.async = false
  for (const attribute of script.attributes) copy.setAttributeNode(attribute.cloneNode() as Attr)

  copy.nonce = script.nonce
  copy.text = script.text
  spot.replaceWith(copy)

  if (!copy.isConnected || copy.async || copy.noModule) return
  if (!copy.src) return copy.type === 'module' && afterQueue()

  return new Promise(resolve => {
    copy.addEventListener('load', resolve)
    copy.addEventListener('error', resolve)
  })
}
