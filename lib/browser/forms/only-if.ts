// Hides each field whose `onlyIf` does not hold.
import { nameOf, within, type Control, type FieldElements, type Fields } from './page.js'

export function showApplying (form: HTMLFormElement, fields: Fields, applies: Map<string, boolean>): void {
  for (const [name, doesApply] of applies) {
    for (const element of elementsOf(form, name, fields)) element.hidden = !doesApply
  }
}

/** The element that holds the whole field. Where the page has none, its controls and their labels. */
function elementsOf (form: HTMLFormElement, name: string, fields: Fields): HTMLElement[] {
  const marked = within(form, `[data-th-field="${CSS.escape(name)}"]`)
  if (marked.length > 0) return marked

  const group = fields.get(name)?.group
  if (group !== undefined) return [group]

  const own = [...fields].filter(([other]) => isAtOrBelow(other, name)).map(([, field]) => field)
  return own.flatMap(field => piecesOf(field, name))
}

function piecesOf ({ controls }: FieldElements, name: string): HTMLElement[] {
  return controls.filter(({ type }) => type !== 'hidden').flatMap(control => {
    const frame = control.closest<HTMLElement>('.th-field')
    return frame !== null && holdsOnly(frame, name) ? [frame] : [control, ...control.labels ?? []]
  })
}

function holdsOnly (frame: HTMLElement, name: string): boolean {
  const controls = within<Control>(frame, 'input:not([type=hidden]), select, textarea')
  return controls.every(control => isAtOrBelow(nameOf(control), name))
}

function isAtOrBelow (name: string, outer: string): boolean {
  return name === outer || name.startsWith(`${outer}.`) || name.startsWith(`${outer}[`)
}
