// Shows messages in a form, in the same markup as the server prints.
import type { Wording } from '../../forms/shared/messages.js'
import type { Findings } from './check.js'

export type Control = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement

/** The elements of one field. */
export interface FieldElements {
  controls: Control[]
  /** Where its messages go. */
  slots: HTMLElement[]
  group?: HTMLElement
}

/** By the name that a field has in the page. */
export type Fields = Map<string, FieldElements>

/** Rows come and go, so this is read anew each time. It avoids `form.elements`, which a field can hide by its name. */
export function fieldsIn (form: HTMLFormElement): Fields {
  const fields: Fields = new Map()

  function fieldFor (name = ''): FieldElements {
    const field = fields.get(name) ?? { controls: [], slots: [] }
    fields.set(name, field)
    return field
  }

  for (const control of within<Control>(form, 'input[name], select[name], textarea[name]')) {
    fieldFor(control.name).controls.push(control)
  }
  for (const slot of within(form, '[data-th-error-for]')) {
    fieldFor(slot.dataset.thErrorFor).slots.push(slot)
  }
  for (const group of within(form, '[data-th-group]')) {
    fieldFor(group.dataset.thGroup).group = group
  }

  return fields
}

export function within<E extends HTMLElement = HTMLElement> (root: Element, selector: string): E[] {
  return [...root.querySelectorAll<E>(selector)]
}

/** Whether the page has this field, and marks it as wrong. */
export function isShowing (field: FieldElements | undefined): boolean {
  if (field === undefined) return false
  if (field.slots.some(slot => !slot.hidden)) return true

  return field.controls.some(control => control.getAttribute('aria-invalid') === 'true')
}

export function textIn ({ slots }: FieldElements): string | undefined {
  return slots[0]?.textContent ?? undefined
}

export function textOf (messages: Wording[] = []): string {
  return messages.map(message => nodeOf(message).textContent).join('')
}

/** With no messages, it clears the field. */
export function show ({ controls, slots, group }: FieldElements, messages: Wording[] = []): void {
  const invalid = messages.length > 0

  for (const slot of slots) {
    slot.replaceChildren(...linesOf(messages))
    slot.hidden = !invalid
  }

  const visible = controls.filter(control => control.type !== 'hidden')
  for (const control of visible) setAttribute(control, 'aria-invalid', invalid ? 'true' : '')

  const described = group === undefined ? visible : [...visible, group]
  for (const element of described) setDescribedBy(element, slots[0]?.id, invalid)
}

/** Lists the messages in the form's summary, and gives the summary. */
export function summarise (form: HTMLFormElement, findings: Findings, fields: Fields): HTMLElement | undefined {
  const [summary] = within(form, '[data-th-error-summary]')
  if (summary === undefined) return undefined

  const items = [...findings].flatMap(([name, messages]) => {
    return messages.map(message => summaryItem(name, fields.get(name), message))
  })

  summary.querySelector('[data-th-errors]')?.replaceChildren(...items)
  summary.hidden = items.length === 0
  return summary
}

/** Takes out of the summary what the form no longer shows. */
export function pruneSummary (form: HTMLFormElement, isGone: (name: string) => boolean): void {
  for (const summary of within(form, '[data-th-error-summary]')) {
    for (const item of within(summary, '[data-th-for]')) {
      if (isGone(item.dataset.thFor!)) item.remove()
    }

    const list = summary.querySelector('[data-th-errors]')
    if (list?.childElementCount === 0) summary.hidden = true
  }
}

/** The element that a click on a link in the summary leads to, if the click was one. */
export function linkedFromSummary (clicked: Element): HTMLElement | null {
  const link = clicked.closest('[data-th-error-summary] a[href^="#"]')
  const href = link?.getAttribute('href')
  return href ? document.getElementById(href.slice('#'.length)) : null
}

/** Scrolls to a field's label, and puts the focus in its control. */
export function goTo (target: HTMLElement): void {
  const top = (target as Control).labels?.[0] ?? target
  top.scrollIntoView()

  const control = target.matches('input, select, textarea')
    ? target
    : target.querySelector<HTMLElement>('input:not([type=hidden]), select, textarea, button')
  control?.focus({ preventScroll: true })
}

/** The element to which the user is sent to put a field right. */
export function targetOf (field: FieldElements | undefined): HTMLElement | undefined {
  const control = field?.controls.find(({ type }) => type !== 'hidden')
  return control ?? field?.group ?? field?.slots[0]
}

function summaryItem (name: string, field: FieldElements | undefined, message: Wording): HTMLElement {
  const link = document.createElement('a')
  const id = targetOf(field)?.id
  if (id) link.href = `#${id}`
  link.append(nodeOf(message))

  const item = document.createElement('li')
  item.dataset.thFor = name
  item.append(link)
  return item
}

/** Adds or removes one id, and keeps those that the app wrote. */
function setDescribedBy (element: Element, id: string | undefined, isDescribed: boolean): void {
  const written = element.getAttribute('aria-describedby') ?? ''
  const ids = written.split(' ').filter(each => each !== '' && each !== id)
  if (isDescribed && id) ids.push(id)

  setAttribute(element, 'aria-describedby', ids.join(' '))
}

function linesOf (messages: Wording[]): Node[] {
  const nodes: Node[] = []
  for (const message of messages) {
    if (nodes.length > 0) nodes.push(document.createElement('br'))
    nodes.push(nodeOf(message))
  }
  return nodes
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
