// Adds and removes the rows of a list. Rows keep their indexes, gaps and all: the server numbers them anew.
import { splitName } from '../../forms/shared/names.js'
import { within } from './page.js'

const LIST = '[data-th-list]'
const CONTROL = 'input:not([type=hidden], [readonly], :disabled), select:enabled, textarea:enabled'

/** Puts the buttons in place of what stands for them without JavaScript. */
export function prepareLists (root: Element): void {
  for (const list of within(root, LIST)) refresh(list)
}

/** Acts on a click, and gives the list if that changed it. */
export function changeRows (clicked: Element): HTMLElement | undefined {
  const button = clicked.closest('[data-th-add], [data-th-remove]')
  const list = button?.closest<HTMLElement>(LIST)
  if (!button || !list) return undefined

  if (button.matches('[data-th-add]')) add(list)
  else remove(list, button.closest<HTMLElement>('[data-th-row]')!)
  return list
}

function add (list: HTMLElement): void {
  const template = own<HTMLTemplateElement>(list, 'template[data-th-new-row]')[0]!
  const copy = document.importNode(template.content, true)
  const row = copy.querySelector<HTMLElement>('[data-th-row]')!

  renumber(copy, indexOf(row), String(takeIndex(list)))
  template.before(copy)

  refresh(list)
  prepareLists(row)
  row.querySelector<HTMLElement>(CONTROL)?.focus()
}

function remove (list: HTMLElement, row: HTMLElement): void {
  const rows = rowsOf(list)
  const next = rows[rows.indexOf(row) + 1]

  list.dataset.thNext ??= String(rows.length)
  row.remove()
  refresh(list)

  const target = next?.querySelector<HTMLElement>(CONTROL) ?? own(list, '[data-th-add]')[0]
  target?.focus()
}

/** An index is never used twice, so that no message of a row that is gone can pass to a new one. */
function takeIndex (list: HTMLElement): number {
  const afterEachRow = rowsOf(list).map(row => Number(indexOf(row)) + 1)
  const index = Math.max(Number(list.dataset.thNext ?? 0), ...afterEachRow)

  list.dataset.thNext = String(index + 1)
  return index
}

/** The last part of a row's name. In the template for new rows, that is a placeholder. */
function indexOf (row: HTMLElement): string {
  return splitName(row.dataset.thRow ?? '').at(-1)!
}

function renumber (root: DocumentFragment, placeholder: string, index: string): void {
  for (const element of root.querySelectorAll('*')) {
    for (const attribute of element.attributes) {
      const { value } = attribute
      if (value.includes(placeholder)) attribute.value = value.replaceAll(placeholder, index)
    }

    if (element instanceof HTMLTemplateElement) renumber(element.content, placeholder, index)
  }
}

function refresh (list: HTMLElement): void {
  const rows = rowsOf(list)
  for (const [index, row] of rows.entries()) showNumber(row, index + 1)

  for (const fallback of own(list, '[data-th-no-script]')) {
    // The user may have ticked it before this script ran.
    if (fallback.querySelector(':checked') === null) fallback.remove()
  }

  const isFull = rows.length >= Number(list.dataset.thMax || Infinity)
  for (const button of own(list, '[data-th-remove]')) button.hidden = false
  for (const button of own(list, '[data-th-add]')) button.hidden = isFull
}

function showNumber (row: HTMLElement, number: number): void {
  for (const element of within(row, '[data-th-number]')) {
    if (element.closest('[data-th-row]') === row) element.textContent = String(number)
  }
}

function rowsOf (list: HTMLElement): HTMLElement[] {
  return own(list, '[data-th-row]')
}

/** Leaves out what belongs to a list inside this one. */
function own<E extends HTMLElement = HTMLElement> (list: HTMLElement, selector: string): E[] {
  return within<E>(list, selector).filter(element => element.closest(LIST) === list)
}
