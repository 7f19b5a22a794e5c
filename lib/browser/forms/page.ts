// Shows messages in a form, in the same markup as the server prints.
import type { Wording } from '../../forms/shared/messages.js'
import type { Finding, Findings } from './check.js'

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

/** Rows come and go, so this is read anew each time. */
export function fieldsIn (form: HTMLFormElement): Fields {
  const fields: Fields = new Map()

  function fieldFor (name = ''): FieldElements {
    const field = fields.get(name) ?? { controls: [], slots: [] }
    fields.set(name, field)
    return field
  }

  for (const slot of within(form, '[data-th-error-for]')) {
    fieldFor(slot.dataset.thErrorFor).slots.push(slot)
  }
  for (const group of within(form, '[data-th-group]')) {
    fieldFor(group.dataset.thGroup).group = group
  }

  for (const control of controlsOf(form)) {
    const { controls, slots } = fieldFor(nameOf(control))
    controls.push(control)

    const slot = control.hasAttribute('form') && control.closest('form') !== form ? slotNear(control) : undefined
    if (slot !== undefined && !slots.includes(slot)) slots.push(slot)
  }

  return fields
}

/** Those that are joined by `form="id"` too. It avoids `form.elements`, which a field can hide by its name. */
function controlsOf (form: HTMLFormElement): Control[] {
  const elements: HTMLFormControlsCollection = Reflect.get(HTMLFormElement.prototype, 'elements', form)
  return [...elements].filter(isControl)
}

export function isControl (target: EventTarget | null): target is Control {
  return target instanceof Element && target.matches('input[name], select[name], textarea[name]')
}

/** The name of the field that a control belongs to. */
export function nameOf (control: Control): string {
  return control.dataset.thPartOf ?? control.name
}

/** The place for the messages of a control that stands outside its form. */
function slotNear (control: Control): HTMLElement | undefined {
  const ownForm = control.closest('form')

  for (let around = control.parentElement; around !== null; around = around.parentElement) {
    const slots = within(around, `[data-th-error-for="${CSS.escape(nameOf(control))}"]`)
    const slot = slots.find(each => each.closest('form') === ownForm)
    if (slot !== undefined) return slot
  }
  return undefined
}

export function isInSight (element: Element | undefined): boolean {
  if (element === undefined) return false
  return element.checkVisibility?.() ?? element.getClientRects().length > 0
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
export function show ({ controls, slots, group }: FieldElements, messages: Finding[] = []): void {
  const invalid = messages.length > 0

  for (const slot of slots) {
    slot.replaceChildren(...linesOf(messages))
    slot.hidden = !invalid
  }

  const visible = controls.filter(control => control.type !== 'hidden')
  for (const control of visible) {
    const isWrong = messages.some(finding => isAbout(finding, control))
    setAttribute(control, 'aria-invalid', isWrong ? 'true' : '')
  }

  const described = group === undefined ? visible : [...visible, group]
  for (const element of described) setDescribedBy(element, slots[0]?.id, invalid)
}

function isAbout ({ parts }: Finding, { name }: Control): boolean {
  return parts === undefined || parts.some(part => name.endsWith(`.${part}`))
}

/** Lists the messages in the form's summary, and gives the summary if its template has a place for them. */
export function summarise (form: HTMLFormElement, findings: Findings, fields: Fields): HTMLElement | undefined {
  const [summary] = within(form, '[data-th-error-summary]')
  const list = summary?.querySelector('[data-th-errors]')
  if (summary === undefined || !list) return undefined

  const items = [...findings].flatMap(([name, messages]) => {
    return messages.map(message => summaryItem(name, fields.get(name), message))
  })

  list.replaceChildren(...items)
  summary.hidden = items.length === 0
  return summary
}

/** For when what the server listed no longer holds. */
export function hideSummary (form: HTMLFormElement): void {
  for (const summary of within(form, '[data-th-error-summary]')) summary.hidden = true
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
  const visible = field?.controls.filter(({ type }) => type !== 'hidden') ?? []
  const control = visible.find(each => each.hasAttribute('aria-invalid')) ?? visible[0]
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
