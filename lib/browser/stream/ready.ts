// Calls the listeners of `DOMContentLoaded` when the page is there, and those that a part adds when that is.
// The browser would wait for the last part, and htmx, Alpine and most other code with it.
import { shared } from '../keys.js'

const READY = 'tag-helpers:ready'
const TARGETS: EventTarget[] = [window, document]
const native = EventTarget.prototype

// It runs as it is imported, since the modules that follow listen too.
shared('ready', () => TARGETS.map(redirect))

function redirect (target: EventTarget): void {
  target.addEventListener = (type, listener, options) => {
    if (type !== 'DOMContentLoaded') return native.addEventListener.call(target, type, listener, options)

    const given = typeof options === 'object' ? options : { capture: Boolean(options) }
    native.addEventListener.call(target, READY, listener, { ...given, once: true })
  }

  target.removeEventListener = (type, listener, options) => {
    native.removeEventListener.call(target, type === 'DOMContentLoaded' ? READY : type, listener, options)
  }
}

/** Calls each listener that has not been called. */
export function announceReady (): void {
  document.dispatchEvent(new Event(READY, { bubbles: true }))
}

export function whenStreamEnds (listener: () => void): void {
  native.addEventListener.call(document, 'DOMContentLoaded', listener)
}

export function stopRedirecting (): void {
  for (const target of TARGETS as Array<Partial<EventTarget>>) {
    delete target.addEventListener
    delete target.removeEventListener
  }
}
