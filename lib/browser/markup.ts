// Places what a reply has for other parts of the page: pushes, blocks of JSON, and the instances on `<html>`.
import { all, parse, type Tag } from './tags.js'

const INSTANCE = /^data-th-.*-[\da-f]{8}$/
const scope = self as { htmx?: { process (element: Element): void } }

/** Makes the `hx-` attributes in new markup work. */
export function tellHtmx (element: Element): void {
  scope.htmx?.process(element)
}

/** Adds a push to each `th-stack` element of that name. */
export function addPush ({ dataset: { thPush, thHtml, thOnce } }: Tag): void {
  for (const stack of all('[data-th-stack]')) {
    if (stack.dataset.thStack !== thPush || stack.querySelector(`[data-th-once="${thOnce}"]`)) continue

    if (stack.querySelector(':scope>[data-th-empty]')) stack.replaceChildren()
    stack.insertAdjacentHTML('beforeend', thHtml!)
    tellHtmx(stack)
  }
}

/** Adds a block of JSON whose part of the reply was not swapped in, and removes older ones with its id. */
export function keepData (block: Tag): void {
  const blocks = all('[data-th-data]')
  const placed = blocks.findLast(other => other.id === block.id && other.text === block.text)
  if (!placed) document.body.append(block)

  for (const other of blocks) {
    if (other !== placed && other.id && other.id === block.id) other.remove()
  }
}

/** A visit leaves `<html>` in place, and may leave `<body>`. This gives one the instances that it has in `html`. */
export function moveInstances (html: string, element: Element): void {
  const startTag = new RegExp(`<${element.localName}((?: data-th-[\\w-]+=(?:"[^"]*"|'[^']*'|[^\\s>]*))+)`, 'i')
  // A template drops these two elements, so a `<p>` carries their attributes.
  const next = parse(`<p${startTag.exec(html)?.[1] ?? ''}>`)[0]!

  for (const name of element.getAttributeNames()) {
    if (INSTANCE.test(name) && !next.hasAttribute(name)) element.removeAttribute(name)
  }
  for (const { name, value } of next.attributes) element.setAttribute(name, value)
}
