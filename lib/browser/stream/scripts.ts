// Runs the scripts that the browser would hold back or never run.
import { afterQueue } from '../load.js'
import { all, isScript, scriptNonce, type Tag } from '../tags.js'

const CODE = /^\s*(?:module|importmap|\w+\/(?:x-)?(?:java|ecma)script)?\s*$/i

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
export async function runHeldScripts (): Promise<void> {
  const held = all('script[type=module i],script[defer][src]').filter(tag => !tag.hasAttribute('async') && mayRun(tag))
  const elsewhere = document.implementation.createHTMLDocument()

  for (const script of held) {
    replaceWithCopy(script)
    // A script that has moved to another document does not run.
    elsewhere.adoptNode(script)
  }
  if (held.length > 0) await afterQueue()
}

/** For scripts that were parsed as a part's markup, and so have not run. */
export async function runInPlace (scripts: Tag[]): Promise<void> {
  for (const script of scripts) {
    const copy = replaceWithCopy(script)
    const isQueued = (copy.src || copy.type === 'module') && !copy.async
    if (isQueued) await afterQueue()
  }
}

function replaceWithCopy (script: Tag): HTMLScriptElement {
  const copy = document.createElement('script')
  copy.async = false
  for (const attribute of script.attributes) copy.setAttributeNode(attribute.cloneNode() as Attr)

  copy.nonce = script.nonce
  copy.text = script.text
  script.replaceWith(copy)
  return copy
}
