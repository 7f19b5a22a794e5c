// What the loader, the instance starter and the server's inline script share in a page.
//
// A key is a random word that the server writes into the tags and instances of one reply. Markup that
// was injected into that reply cannot know it. The state lies under a symbol, which no element's id
// can shadow, and outlives any one copy of this code.

const scope = self as unknown as Record<symbol, unknown>

/** The page's one value of this name. The first to ask makes it. */
export function shared<T> (name: string, create: () => T): T {
  const symbol = Symbol.for(`tag-helpers.${name}`)
  scope[symbol] ??= create()
  return scope[symbol] as T
}

/** Whether the instances with a key may start. `*` answers for the keys that are not listed. */
export const keys = shared('keys', () => new Map<string, boolean>())

/** Raised on the document when all the assets of a fragment have loaded and run. */
export const LOADED = 'tag-helpers:load'
