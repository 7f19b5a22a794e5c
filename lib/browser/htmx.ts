// Joins the loader to htmx 2 and htmx 4.
//
// The assets are taken out of the response itself, so that extensions which read it see none of them either.
import { freeAlpine, holdAlpine } from './alpine-hold.js'
import { DOCUMENT, extract, KEY_HEADER, type Fragment } from './fragment.js'
import { on } from './listen.js'
import { finishSwap } from './swap.js'

/** The fields that are read from htmx 2's events. */
interface Htmx2 {
  xhr: XMLHttpRequest & { onload: () => void, onabort: (() => void) | null }
  target: Element
  boosted?: boolean
  historyElt: Element
  successful?: boolean
  path: string
  swapSpec: { scroll?: number | undefined }
  item: { url: string, content: string, scroll: number }
  cache: unknown[]
}

/** The fields that are read from htmx 4's events. */
interface Htmx4 {
  ctx: {
    swap: string
    target: unknown
    fetch: typeof fetch
    request: { headers: Record<string, string>, signal?: AbortSignal }
    response: { raw: Response }
  }
}

/** By its request, each reply that htmx has yet to put into the page. */
const pending = new WeakMap<object, Fragment>()
/** By URL, how far each page was scrolled when the user left it. */
const scrolls = new Map<string, number>()

/** Keeps the assets of a reply until `release`. Gives the rest, once the sheets are there. */
async function hold (request: object, fragment: Fragment, status: number, navigates: unknown): Promise<string> {
  pending.set(request, fragment)
  fragment.isVisit = Boolean(navigates) && DOCUMENT.test(fragment.html)

  // An error page may never be swapped in.
  if (status < 400) await fragment.style()
  return fragment.html
}

/** Loads the assets of a reply that htmx has put into the page. */
function release (request: object, target?: unknown): void {
  const fragment = pending.get(request)
  pending.delete(request)
  // A failure has raised its event.
  if (fragment) finishSwap(fragment, target).catch(() => {})
}

/** htmx 2 swaps in the `onload` of its request, which is put off for the sheets. */
function interceptXhr (detail: Htmx2): void {
  const { xhr, historyElt } = detail
  const { onload } = xhr

  xhr.onload = async () => {
    // Asking for a header that another origin hides is a console error.
    const key = xhr.getAllResponseHeaders().includes(KEY_HEADER) ? xhr.getResponseHeader(KEY_HEADER) : null
    if (typeof xhr.response === 'string') {
      const navigates = detail.boosted || historyElt || detail.target === document.body
      const value = await hold(xhr, extract(xhr.response, key, xhr.responseURL), xhr.status, navigates)
      Object.defineProperty(xhr, 'response', { value })
    }

    // A request that is aborted after its end raises no event.
    if (!xhr.readyState) return xhr.onabort?.()
    onload.call(xhr)

    // A swap that only removes its target has no element to raise `afterSwap` on, yet may bring parts out of band.
    if (historyElt ? xhr.status < 400 : detail.successful && !detail.target.isConnected) release(xhr, historyElt)
  }
}

export function listenToHtmx2 (): void {
  on('htmx:beforeSend', interceptXhr)
  on('htmx:historyCacheMiss', interceptXhr)
  on('htmx:removingHeadElement', keepAsset)
  on<Htmx2>('htmx:afterSwap', ({ xhr, target }) => release(xhr, target))

  // A snapshot has lost its nonces and holds what scripts made of the page.
  // So going back asks the server, as htmx 4 does.
  on<Htmx2>('htmx:historyItemCreated', ({ item, cache }) => {
    scrolls.set(item.url, item.scroll)
    item.url = ''
    item.content = ''
    cache.length = 0
  })

  on<Htmx2>('htmx:historyCacheMissLoad', ({ swapSpec, path }) => {
    swapSpec.scroll = scrolls.get(path)
  })
}

export function listenToHtmx4 (): void {
  on('htmx:head:before:remove', keepAsset)

  on<Htmx4>('htmx:before:request', ({ ctx }) => {
    const { fetch, request: { headers, signal } } = ctx
    const navigates = headers['HX-Boosted'] || headers['HX-History-Restore-Request'] || ctx.target === document.body

    ctx.fetch = async (...args) => {
      const response = await fetch(...args)
      const text = response.text.bind(response)

      response.text = async () => {
        const fragment = extract(await text(), response.headers.get(KEY_HEADER), response.url)
        const html = await hold(ctx, fragment, response.status, navigates)
        signal?.throwIfAborted()
        return html
      }
      return response
    }
  })

  // Between putting the markup in and `after:swap`, htmx waits for it to settle.
  on<Htmx4>('htmx:before:swap', ({ ctx }) => holdAlpine(ctx))
  on<Htmx4>('htmx:finally:swap', ({ ctx }) => freeAlpine(ctx))

  on<Htmx4>('htmx:after:swap', ({ ctx }) => {
    // This is raised for an error page that was not swapped in, too.
    if (pending.has(ctx) && (ctx.response.raw.ok || !/^none/.test(ctx.swap))) release(ctx, ctx.target)
  })

  // As with htmx 2's snapshots: those of the extension `history-cache` would come back without their sheets.
  on('htmx:history:cache:before:save', (_, event) => event.preventDefault())
}

/** The head extensions remove what the new head lacks, and they are not shown the assets. */
function keepAsset ({ headElement }: { headElement: HTMLElement }, event: Event): void {
  if (headElement.dataset.thKey) event.preventDefault()
}
