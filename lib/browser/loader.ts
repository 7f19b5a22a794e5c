// The loader that each page gets with `assets.fragments`: it joins `fragment.ts` to htmx 2, htmx 4 and `fetch`.
import { extract, type Fragment } from './fragment.js'
import { shared } from './keys.js'

/** The fields that are read from htmx 2's events. */
interface Htmx2 {
  xhr: XMLHttpRequest
  target: Element
  historyElt: Element
  shouldSwap: boolean
  serverResponse: string
  response: string
  path: string
  swapSpec: { scroll?: number | undefined }
  item: { url: string, content: string, scroll: number }
  cache: unknown[]
}

/** The fields that are read from htmx 4's events. */
interface Htmx4 {
  ctx: { text: string, swap: string, target: unknown, response: { raw: Response } }
}

const HEADER = 'tag-helpers-key'
const DOCUMENT = /^\s*(?:<!--[^]*?-->\s*)?<(?:!doctype|html)\b/i
const INSTANCE = /^data-th-.*-[\da-f]{8}$/

const scope = self as { tagHelpers?: object, htmx?: { process (element: Element): void } }
/** By its request, each reply that htmx has yet to put into the page. */
const pending = new WeakMap<object, Fragment>()
/** By URL, how far each page was scrolled when the user left it. */
const scrolls = new Map<string, number>()

/** Puts the HTML of a response into an element. Resolves when its assets have run and its instances have started. */
async function swap (element: Element, reply: Response | Promise<Response>): Promise<void> {
  const response = await reply
  if (response.status === 204) return

  const text = await response.text()
  // An error's JSON may quote what a user typed.
  const isMarkup = /html|svg/i.test(response.headers.get('content-type') ?? 'html')
  if (!isMarkup) return element.replaceChildren(text)

  const { html, style, run } = extract(text, response.headers.get(HEADER), response.url)
  await style()

  if (DOCUMENT.test(html)) {
    const page = new DOMParser().parseFromString(html, 'text/html')
    element.replaceChildren(...page.body.childNodes)
  } else {
    element.innerHTML = html
  }

  scope.htmx?.process(element)
  moveInstances(html, element)
  await run()
}

/** A page that is put into the body leaves its `<html>` and `<body>` behind, and those may have instances. */
function moveInstances (html: string, target: unknown): void {
  if (target !== document.body || !DOCUMENT.test(html)) return

  for (const element of [document.documentElement, document.body]) {
    const parser = document.createElement('template')
    const startTag = new RegExp(`<${element.localName}((?: data-th-[\\w-]+=(?:"[^"]*"|'[^']*'|[^\\s>]*))+)`, 'i')
    // A template drops these two elements, so a `<p>` carries their attributes.
    parser.innerHTML = `<p${startTag.exec(html)?.[1] ?? ''}>`
    const next = parser.content.firstElementChild!

    for (const name of element.getAttributeNames()) {
      if (INSTANCE.test(name) && !next.hasAttribute(name)) element.removeAttribute(name)
    }
    for (const { name, value } of next.attributes) element.setAttribute(name, value)
  }
}

function on<T> (name: string, listener: (detail: T, event: Event) => void): void {
  addEventListener(`htmx:${name}`, event => listener((event as CustomEvent<T>).detail, event), true)
}

/** Keeps the assets of a reply until `release`, and gives htmx the rest. */
function hold (request: object, fragment: Fragment): string {
  pending.set(request, fragment)
  return fragment.html
}

function holdXhr (xhr: XMLHttpRequest, html: string): string {
  // Asking for a header that another origin hides is a console error.
  const hasKey = xhr.getAllResponseHeaders().includes(HEADER)
  const key = hasKey ? xhr.getResponseHeader(HEADER) : null
  return hold(xhr, extract(html, key, xhr.responseURL))
}

/** Loads the assets of a reply that htmx has put into the page. */
function release (request: object, target?: unknown): void {
  const fragment = pending.get(request)
  if (!fragment) return

  pending.delete(request)
  moveInstances(fragment.html, target)
  // A failure has raised its event.
  fragment.run().catch(() => {})
}

function listenToHtmx2 (): void {
  on<Htmx2>('beforeSwap', (detail, event) => {
    if (!detail.xhr) return
    detail.serverResponse = holdXhr(detail.xhr, detail.serverResponse)

    // A swap that only removes its target has no element to raise `afterSwap` on, yet may bring parts out of band.
    detail.xhr.addEventListener('loadend', () => {
      if (detail.shouldSwap && !event.defaultPrevented && !detail.target.isConnected) release(detail.xhr)
    })
  })

  on<Htmx2>('afterSwap', ({ xhr, target }) => release(xhr, target))

  // A snapshot has lost its nonces and holds what scripts made of the page.
  // So going back asks the server, as htmx 4 does.
  on<Htmx2>('historyItemCreated', ({ item, cache }) => {
    scrolls.set(item.url, item.scroll)
    item.url = ''
    item.content = ''
    cache.length = 0
  })

  on<Htmx2>('historyCacheMissLoad', detail => {
    detail.response = holdXhr(detail.xhr, detail.response)
    detail.swapSpec.scroll = scrolls.get(detail.path)
    queueMicrotask(() => release(detail.xhr, detail.historyElt))
  })
}

function listenToHtmx4 (): void {
  on<Htmx4>('after:request', ({ ctx }) => {
    const fragment = extract(ctx.text, ctx.response.raw.headers.get(HEADER), ctx.response.raw.url)
    ctx.text = hold(ctx, fragment)
  })

  on<Htmx4>('after:swap', ({ ctx }) => {
    // This is raised for an error page that was not swapped in, too.
    if (pending.has(ctx) && (ctx.response.raw.ok || !/^none/.test(ctx.swap))) release(ctx, ctx.target)
  })
}

// After a deploy a boosted page brings the next loader. The first one knows what has run.
shared('loader', () => {
  listenToHtmx2()
  listenToHtmx4()
  scope.tagHelpers = { swap }
  return scope.tagHelpers
})
