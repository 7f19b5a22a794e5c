// The script of one form: checks a field when the user leaves it, and all of them before a submit.
import type { Wire } from '../../forms/shared/wire.js'
import { createCheck, type Findings } from './check.js'
import {
  isShowing, placesIn, pruneSummary, show, summarise, targetOf, textIn, textOf, within, type Control, type Place
} from './page.js'
import { changeRows, prepareLists } from './rows.js'

export function startForm (form: HTMLFormElement, wire: Wire): () => void {
  const check = createCheck(wire)
  const stop = new AbortController()
  const listen = <E extends Event>(target: EventTarget, type: string, listener: (event: E) => void): void => {
    target.addEventListener(type, listener as EventListener, { capture: true, signal: stop.signal })
  }
  const edited = new Set<string>()
  /** The fields whose messages this script can judge. One that only the server could give stays until its field is edited. */
  const judged = new Set<string>()
  /** The button of the last submit, whose name and value are posted too. */
  let submitter: HTMLButtonElement | null = null
  let pressed = false
  let waiting: string[] = []

  function find (places: Map<string, Place>): Findings {
    const pairs: Array<[string, unknown]> = [...new FormData(form, submitter?.form === form && submitter.type === 'submit' ? submitter : null)]
    // A date that is half filled in is posted as nothing. It must not be dropped in silence.
    for (const [name, { controls }] of places) if (controls.some(control => control.validity.badInput)) pairs.push([name, '?'])
    return check(pairs)
  }

  /** Brings the messages that are shown up to date, and shows those of the fields in `reveal`. */
  function update (reveal: string[] = []): void {
    const places = placesIn(form)
    const due = [...places].filter(([name, place]) => reveal.includes(name) || (judged.has(name) && isShowing(place)))
    const findings = due.length > 0 ? find(places) : undefined
    for (const [name, place] of due) show(place, findings!.get(name) ?? [])
    pruneSummary(form, name => judged.has(name) && !(places.has(name) && isShowing(places.get(name)!)))
  }

  function onSubmit (event: SubmitEvent): void {
    if (event.submitter?.hasAttribute('formnovalidate') || event.submitter?.getAttribute('formmethod') === 'dialog') return
    submitter = event.submitter as HTMLButtonElement | null
    const places = placesIn(form)
    // The server speaks for a field that the page does not have.
    const findings: Findings = new Map([...find(places)].filter(([name]) => places.has(name)))
    for (const [name, place] of places) {
      judged.add(name)
      if (findings.has(name) || isShowing(place)) show(place, findings.get(name) ?? [])
    }
    const summary = summarise(form, findings, places)
    // Nobody is stopped without being told why.
    if (findings.size === 0 || (summary === undefined && ![...findings.keys()].some(name => places.get(name)!.slots.length > 0))) return
    event.preventDefault()
    // htmx and its like send the form from a listener of their own.
    event.stopImmediatePropagation()
    const target = summary ?? targetOf(places.get([...findings.keys()][0]!))
    target?.focus()
  }

  function onClick (event: MouseEvent): void {
    const clicked = event.target as Element
    const link = clicked.closest('[data-th-error-summary] a[href^="#"]')
    const target = link && document.getElementById(link.getAttribute('href')!.slice(1))
    if (target) {
      // Following the link would leave the label above the window, and add to the history.
      event.preventDefault()
      const top = (target as Control).labels?.[0] ?? target
      top.scrollIntoView()
      const control = target.matches('input, select, textarea') ? target : target.querySelector<HTMLElement>('input:not([type=hidden]), select, textarea, button')
      control?.focus({ preventScroll: true })
      return
    }
    const list = changeRows(clicked)?.dataset.thGroup
    if (list === undefined) return
    const places = placesIn(form)
    for (const item of within(form, '[data-th-for]')) if (item.dataset.thFor!.startsWith(list) && !places.has(item.dataset.thFor!)) judged.add(item.dataset.thFor!)
    judged.add(list)
    update()
  }

  listen(form, 'submit', onSubmit)
  listen(form, 'click', onClick)
  listen(form, 'input', ({ target }) => {
    const { name } = target as Control
    if (!name) return
    edited.add(name)
    judged.add(name)
    update()
  })
  listen(form, 'focusout', ({ target }) => {
    const { name } = target as Control
    if (!edited.has(name)) return
    // A message that appears between the press and the release would move the button from under the pointer.
    if (pressed) waiting.push(name)
    else update([name])
  })
  listen(document, 'mousedown', () => { pressed = true })
  for (const type of ['mouseup', 'dragend']) {
    listen(document, type, () => setTimeout(() => {
      if (waiting.length > 0) update(waiting)
      pressed = false
      waiting = []
    }))
  }

  prepareLists(form)
  const places = placesIn(form)
  const shown = [...places].filter(([, place]) => isShowing(place))
  const findings = shown.length > 0 ? find(places) : undefined
  for (const [name, place] of shown) if (textIn(place) === textOf(findings!.get(name) ?? [])) judged.add(name)
  // `autofocus` works once for a document, so not in a fragment.
  const [summary] = within(form, '[data-th-error-summary]:not([hidden])')
  if (within(form, ':focus').length === 0) summary?.focus()
  return () => stop.abort()
}
