// The script of one form: checks a field when the user leaves it, and all of them before a submit.
import type { Wire } from '../../forms/shared/wire.js'
import { createCheck, type Findings, type Pairs } from './check.js'
import {
  fieldsIn, goTo, isShowing, linkedFromSummary, pruneSummary, show, summarise, targetOf, textIn, textOf, within,
  type Control, type Fields
} from './page.js'
import { changeRows, prepareLists } from './rows.js'

/** Gives the function that stops it. */
export function startForm (form: HTMLFormElement, wire: Wire): () => void {
  const check = createCheck(wire)
  const stop = new AbortController()
  const edited = new Set<string>()
  /** The fields whose messages this script can judge. One that only the server could give stays until an edit. */
  const judged = new Set<string>()
  /** The button of the last submit, whose name and value are posted too. */
  let submitter: HTMLButtonElement | null = null
  let isMouseDown = false
  /** The fields that the user left while the mouse was down. */
  let waiting: string[] = []

  function findProblems (fields: Fields): Findings {
    const canSubmit = submitter?.form === form && submitter.type === 'submit'
    const pairs: Pairs = [...new FormData(form, canSubmit ? submitter : null)]

    // A date that is half filled in is posted as nothing. It must not be dropped in silence.
    for (const [name, { controls }] of fields) {
      if (controls.some(control => control.validity.badInput)) pairs.push([name, '?'])
    }

    return check(pairs)
  }

  /** Brings the messages that are shown up to date, and shows those of the fields in `reveal`. */
  function update (reveal: string[] = []): void {
    const fields = fieldsIn(form)
    const due = [...fields].filter(([name, field]) => {
      return reveal.includes(name) || (judged.has(name) && isShowing(field))
    })

    if (due.length > 0) {
      const findings = findProblems(fields)
      for (const [name, field] of due) show(field, findings.get(name))
    }

    pruneSummary(form, name => judged.has(name) && !isShowing(fields.get(name)))
  }

  /** Takes over each message from the server that this script would have given too. */
  function adoptMessages (): void {
    const fields = fieldsIn(form)
    const shown = [...fields].filter(([, field]) => isShowing(field))
    if (shown.length === 0) return

    const findings = findProblems(fields)
    for (const [name, field] of shown) {
      if (textIn(field) === textOf(findings.get(name))) judged.add(name)
    }
  }

  function onSubmit (event: SubmitEvent): void {
    if (skipsChecks(event.submitter)) return
    submitter = event.submitter as HTMLButtonElement | null

    // The server speaks for a field that the page does not have.
    const fields = fieldsIn(form)
    const findings = new Map([...findProblems(fields)].filter(([name]) => fields.has(name)))

    for (const [name, field] of fields) {
      judged.add(name)
      if (findings.has(name) || isShowing(field)) show(field, findings.get(name))
    }

    const summary = summarise(form, findings, fields)
    const wrong = [...findings.keys()].map(name => fields.get(name))
    if (wrong.length === 0) return

    // Nobody is stopped without being told why.
    const isTold = summary !== undefined || wrong.some(field => field?.slots.length)
    if (!isTold) return

    event.preventDefault()
    // htmx and its like send the form from a listener of their own.
    event.stopImmediatePropagation()

    const target = summary ?? targetOf(wrong[0])
    target?.focus()
  }

  function onClick (event: MouseEvent): void {
    const clicked = event.target as Element

    const linked = linkedFromSummary(clicked)
    if (linked) {
      // Following the link would leave the label above the window, and add to the history.
      event.preventDefault()
      goTo(linked)
      return
    }

    const list = changeRows(clicked)?.dataset.thGroup
    if (list !== undefined) onRowsChanged(list)
  }

  /** The messages of a row that is gone must leave the summary, whoever gave them. */
  function onRowsChanged (list: string): void {
    const fields = fieldsIn(form)
    for (const item of within(form, '[data-th-for]')) {
      const name = item.dataset.thFor!
      if (name.startsWith(list) && !fields.has(name)) judged.add(name)
    }

    judged.add(list)
    update()
  }

  function onInput ({ target }: Event): void {
    const { name } = target as Control
    if (!name) return

    edited.add(name)
    judged.add(name)
    update()
  }

  function onFocusOut ({ target }: Event): void {
    const { name } = target as Control
    if (!edited.has(name)) return

    // A message that appears between the press and the release would move the button from under the pointer.
    if (isMouseDown) waiting.push(name)
    else update([name])
  }

  function onMouseDown (): void {
    isMouseDown = true
  }

  function onMouseUp (): void {
    // The click comes after this event.
    setTimeout(() => {
      if (waiting.length > 0) update(waiting)
      isMouseDown = false
      waiting = []
    })
  }

  const options = { capture: true, signal: stop.signal }
  form.addEventListener('submit', onSubmit, options)
  form.addEventListener('click', onClick, options)
  form.addEventListener('input', onInput, options)
  form.addEventListener('focusout', onFocusOut, options)
  document.addEventListener('mousedown', onMouseDown, options)
  document.addEventListener('mouseup', onMouseUp, options)
  document.addEventListener('dragend', onMouseUp, options)

  prepareLists(form)
  adoptMessages()
  focusSummary(form)
  return () => stop.abort()
}

function skipsChecks (button: HTMLElement | null): boolean {
  if (!button) return false
  return button.hasAttribute('formnovalidate') || button.getAttribute('formmethod') === 'dialog'
}

/** `autofocus` works once for a document, so not in a fragment. */
function focusSummary (form: HTMLFormElement): void {
  const [summary] = within(form, '[data-th-error-summary]:not([hidden])')
  const hasFocus = within(form, ':focus').length > 0
  if (!hasFocus) summary?.focus()
}
