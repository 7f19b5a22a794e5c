// `tagHelpers.swap`, and the last step of any swap.
import { DOCUMENT, extract, KEY_HEADER, type Fragment } from './fragment.js'
import { moveInstances, tellHtmx } from './markup.js'

/** Puts the HTML of a response into an element. Resolves when its assets have run and its instances have started. */
export async function swap (element: Element, reply: Response | Promise<Response>): Promise<void> {
  const response = await reply
  if (response.status === 204) return

  const text = await response.text()
  // An error's JSON may quote what a user typed.
  const isMarkup = /html|svg/i.test(response.headers.get('content-type') ?? 'html')
  if (!isMarkup) return element.replaceChildren(text)

  const fragment = extract(text, response.headers.get(KEY_HEADER), response.url)
  const { html } = fragment
  fragment.isVisit = replacesPage(fragment, element)
  await fragment.style()

  if (DOCUMENT.test(html)) {
    const page = document.createElement('html')
    page.innerHTML = html
    element.replaceChildren(...page.querySelector('body')!.childNodes)
  } else {
    element.innerHTML = html
  }

  tellHtmx(element)
  await finishSwap(fragment, element)
}

export function replacesPage ({ html }: Fragment, target: unknown): boolean {
  return target === document.body && DOCUMENT.test(html)
}

export function finishSwap (fragment: Fragment, target: unknown): Promise<void> {
  if (replacesPage(fragment, target)) {
    moveInstances(fragment.html, document.documentElement)
    moveInstances(fragment.html, document.body)
  }
  return fragment.run()
}
