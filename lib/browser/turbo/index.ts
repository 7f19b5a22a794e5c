// Joins the loader to Turbo 8's visits, frames and streams.
import type { Fragment } from '../fragment.js'
import { afterRepaint, on } from '../listen.js'
import { loader } from './loader.js'
import { listenToVisits } from './visits.js'
import { remember, takeReply } from './replies.js'
import { untrack } from './tracked.js'

/** Turbo's wrapper of a response. Turbo reads the text from `responseHTML`, and may do so more than once. */
interface FetchResponse {
  response: Response
  contentType: string | null
  responseHTML: Promise<string | undefined>
}

interface FrameRender {
  newFrame: Element
  render (current: Element, next: Element): void
  resume (): void
}

/** Turbo reloads the page for a head whose tracked elements are not those of the open one. */
const RELOAD = '<meta name="tag-helpers-changed" data-turbo-track="reload">'

on<{ fetchResponse: FetchResponse }>('turbo:before-fetch-response', ({ fetchResponse }) => {
  const { responseHTML } = fetchResponse
  let prepared: Promise<string | undefined> | undefined

  // A page that is fetched because the pointer is over its link may never be read.
  Object.defineProperty(fetchResponse, 'responseHTML', {
    get () {
      prepared ??= responseHTML.then(html => html && prepare(html, fetchResponse))
      return prepared
    }
  })
  responseHTML.catch(() => {})
})

/** Gives what Turbo is to see of a reply. */
async function prepare (text: string, { response, contentType }: FetchResponse): Promise<string> {
  const fragment = loader.extract(text, response.headers.get('tag-helpers-key'), response.url)
  const hasChanged = untrack(fragment.tags)
  if (contentType?.startsWith('text/vnd.turbo-stream.html')) return prepareStreams(fragment)

  const html = remember(fragment)
  return hasChanged ? html.replace(/<head(?:\s[^>]*)?>|<body\b/i, withReload) : html
}

function withReload (tag: string): string {
  return /^<head/i.test(tag) ? tag + RELOAD : RELOAD + tag
}

async function prepareStreams (fragment: Fragment): Promise<string> {
  await fragment.style()
  loader.holdAlpine(fragment)
  // A failure has raised its event.
  afterRepaint().then(fragment.run).catch(() => {})
  return fragment.html
}

// On the way up, this comes after the listeners by which an app pauses a render or gives its own.
addEventListener('turbo:before-frame-render', event => {
  const { detail } = event as CustomEvent<FrameRender>
  const fragment = takeReply(detail.newFrame)
  if (fragment === undefined) return

  const { render, resume } = detail
  detail.render = (current, next) => {
    render(current, next)
    fragment.run().catch(() => {})
  }

  const styled = fragment.style()
  if (event.defaultPrevented) return

  event.preventDefault()
  styled.then(resume)
})

listenToVisits()
