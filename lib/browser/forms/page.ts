// Shows messages in a form, in the same markup as the server prints.
import type { Wording } from '../../forms/shared/messages.js'
import type { Findings } from './check.js'

export type Control = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement

/** The elements of one field. */
export interface Place {
  controls: Control[]
  slots: HTMLElement[]
  group?: HTMLElement
}

/** Rows come and go, so this is read anew each time. It avoids `form.elements`, which a field of that name would hide. */
export function placesIn (form: HTMLFormElement): Map<string, Place> {
  const places = new Map<string, Place>()
  const at = (name: string): Place => places.get(name) ?? places.set(name, { controls: [], slots: [] }).get(name)!
  for (const control of within<Control>(form, 'input[name], select[name], textarea[name]')) at(control.name).controls.push(control)
  for (const slot of within(form, '[data-th-error-for]')) at(slot.dataset.thErrorFor!).slots.push(slot)
  for (const group of within(form, '[data-th-group]')) at(group.dataset.thGroup!).group = group
  return places
}

export function within<E extends HTMLElement = HTMLElement> (root: Element, selector: string): E[] {
  return [...root.querySelectorAll<E>(selector)]
}

export function isShowing ({ controls, slots }: Place): boolean {
  return slots.some(slot => !slot.hidden) || controls.some(control => control.getAttribute('aria-invalid') === 'true')
}

export function textIn ({ slots }: Place): string | undefined {
  return slots[0]?.textContent ?? undefined
}

export function textOf (messages: Wording[]): string {
  return messages.map(message => nodeOf(message).textContent).join('')
}

export function show ({ controls, slots, group }: Place, messages: Wording[]): void {
  const invalid = messages.length > 0
  for (const slot of slots) {
    slot.replaceChildren(...messages.flatMap((message, index) => index === 0 ? [nodeOf(message)] : [document.createElement('br'), nodeOf(message)]))
    slot.hidden = !invalid
  }
  const seen = controls.filter(control => control.type !== 'hidden')
  for (const control of seen) setAttribute(control, 'aria-invalid', invalid ? 'true' : '')
  const id = slots[0]?.id
  for (const element of group === undefined ? seen : [...seen, group]) {
    const others = (element.getAttribute('aria-describedby') ?? '').split(' ').filter(each => each !== '' && each !== id)
    setAttribute(element, 'aria-describedby', [...others, ...invalid && id ? [id] : []].join(' '))
  }
}

/** Lists the messages in the form's summary, and gives the summary. */
export function summarise (form: HTMLFormElement, findings: Findings, places: Map<string, Place>): HTMLElement | undefined {
  const [summary] = within(form, '[data-th-error-summary]')
  const items = [...findings].flatMap(([name, messages]) => messages.map(message => {
    const item = document.createElement('li')
    const link = item.appendChild(document.createElement('a'))
    const id = targetOf(places.get(name))?.id
    if (id) link.href = `#${id}`
    link.append(nodeOf(message))
    item.dataset.thFor = name
    return item
  }))
  summary?.querySelector('[data-th-errors]')?.replaceChildren(...items)
  if (summary !== undefined) summary.hidden = items.length === 0
  return summary
}

/** Takes out of the summary what the form no longer shows. */
export function pruneSummary (form: HTMLFormElement, isGone: (name: string) => boolean): void {
  for (const summary of within(form, '[data-th-error-summary]')) {
    for (const item of within(summary, '[data-th-for]')) if (isGone(item.dataset.thFor!)) item.remove()
    if (summary.querySelector('[data-th-errors]')?.childElementCount === 0) summary.hidden = true
  }
}

export function targetOf (place: Place | undefined): HTMLElement | undefined {
  return place?.controls.find(control => control.type !== 'hidden') ?? place?.group ?? place?.slots[0]
}

function nodeOf ({ text, html }: Wording): Node {
  if (!html) return document.createTextNode(text)
  const template = document.createElement('template')
  template.innerHTML = text
  return template.content
}

function setAttribute (element: Element, name: string, value: string): void {
  if (value === '') element.removeAttribute(name)
  else element.setAttribute(name, value)
}
