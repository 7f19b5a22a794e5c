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
  const [template] = own<HTMLTemplateElement>(list, 'template[data-th-new-row]')
  const indexOf = (name = ''): string => splitName(name).at(-1)!
  const copy = document.importNode(template!.content, true)
  const row = copy.querySelector<HTMLElement>('[data-th-row]')!
  // An index is never used twice, so that no message of a row that is gone can pass to a new one.
  const index = Math.max(Number(list.dataset.thNext ?? 0), ...rowsOf(list).map(each => Number(indexOf(each.dataset.thRow)) + 1))
  list.dataset.thNext = String(index + 1)
  renumber(copy, indexOf(row.dataset.thRow), String(index))
  template!.before(copy)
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

function renumber (root: DocumentFragment, placeholder: string, index: string): void {
  for (const element of root.querySelectorAll('*')) {
    for (const attribute of element.attributes) if (attribute.value.includes(placeholder)) attribute.value = attribute.value.replaceAll(placeholder, index)
    if (element instanceof HTMLTemplateElement) renumber(element.content, placeholder, index)
  }
}

function refresh (list: HTMLElement): void {
  const rows = rowsOf(list)
  for (const [index, row] of rows.entries()) {
    for (const number of within(row, '[data-th-number]')) if (number.closest('[data-th-row]') === row) number.textContent = String(index + 1)
  }
  for (const fallback of own(list, '[data-th-no-script]')) {
    // The user may have ticked it before this script ran.
    if (fallback.querySelector(':checked') === null) fallback.remove()
  }
  for (const button of own(list, '[data-th-remove]')) button.hidden = false
  for (const button of own(list, '[data-th-add]')) button.hidden = rows.length >= Number(list.dataset.thMax || Infinity)
}

function rowsOf (list: HTMLElement): HTMLElement[] {
  return own(list, '[data-th-row]')
}

/** Leaves out what belongs to a list inside this one. */
function own<E extends HTMLElement = HTMLElement> (list: HTMLElement, selector: string): E[] {
  return within<E>(list, selector).filter(element => element.closest(LIST) === list)
}
