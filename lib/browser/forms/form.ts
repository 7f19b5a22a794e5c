// The script of one form: checks a field when the user leaves it, and all of them before a submit.
import { SAVED } from '../../forms/shared/names.js'
import type { Wire } from '../../forms/shared/wire.js'
import { createCheck, type Pairs, type Verdict } from './check.js'
import { showApplying } from './only-if.js'
import {
  fieldsIn, goTo, hideSummary, isControl, isInSight, isShowing, linkedFromSummary, nameOf, pruneSummary, show,
  summarise, targetOf, textIn, textOf, within, type Fields
} from './page.js'
import { changeRows, prepareLists } from './rows.js'
import { keepTyping } from './typing.js'

/** A form has been submitted, and nothing typed since. It outlives the form, which the reply may replace. */
let isAwaitingReply = false

/** Gives the function that stops it. */
export function startForm (form: HTMLFormElement, wire: Wire): () => void {
  const check = createCheck(wire)
  const hasConditions = wire.fields.some(({ onlyIf }) => onlyIf !== undefined)
  const stop = new AbortController()
  const edited = new Set<string>()
  /** The fields whose messages this script can judge. One that only the server could give stays until an edit. */
  const judged = new Set<string>()
  /** The button of the last submit, whose name and value are posted too. */
  let submitter: HTMLButtonElement | null = null
  let isMouseDown = false
  /** The fields that the user left while the mouse was down. */
  let waiting: string[] = []

  function judge (fields: Fields): Verdict {
    const canSubmit = submitter?.form === form && submitter.type === 'submit'
    const pairs: Pairs = [...new FormData(form, canSubmit ? submitter : null)]

    // A date that is half filled in is posted as nothing. It must not be dropped in silence.
    for (const [name, { controls }] of fields) {
      if (controls.some(control => control.validity.badInput)) pairs.push([name, '?'])
    }

    return check(pairs)
  }

  /** The name of the field that an event is about, if that is one of this form's. */
  function nameAt (target: EventTarget | null): string | undefined {
    return isControl(target) && target.form === form ? nameOf(target) : undefined
  }

  function applyConditions (): void {
    if (!hasConditions) return

    const fields = fieldsIn(form)
    showApplying(form, fields, judge(fields).applies)
  }

  /** Brings the messages that are shown up to date, and shows those of the fields in `reveal`. */
  function update (reveal: string[] = []): void {
    applyConditions()
    if (wire.checks === false) return

    const fields = fieldsIn(form)
    const due = [...fields].filter(([name, field]) => {
      return reveal.includes(name) || (judged.has(name) && isShowing(field))
    })

    if (due.length > 0) {
      const { findings } = judge(fields)
      for (const [name, field] of due) show(field, findings.get(name))
    }

    pruneSummary(form, name => judged.has(name) && !isShowing(fields.get(name)))
  }

  /** Takes over each message from the server that this script would have given too. */
  function adoptMessages (): void {
    const fields = fieldsIn(form)
    const shown = [...fields].filter(([, field]) => isShowing(field))
    if (shown.length === 0) return

    const { findings } = judge(fields)
    for (const [name, field] of shown) {
      if (textIn(field) === textOf(findings.get(name))) judged.add(name)
    }
  }

  /** Shows all that is wrong. Gives the element to go to, unless the user can see none of it. */
  function showAll (): HTMLElement | undefined {
    // The server speaks for a field that the page does not have.
    const fields = fieldsIn(form)
    const findings = new Map([...judge(fields).findings].filter(([name]) => fields.has(name)))

    for (const [name, field] of fields) {
      judged.add(name)
      if (findings.has(name) || isShowing(field)) show(field, findings.get(name))
    }

    hideSummary(form)
    const summary = summarise(form, findings, fields)
    if (isInSight(summary)) return summary

    const wrong = [...findings.keys()].map(name => fields.get(name))
    return targetOf(wrong.find(field => field?.slots.some(isInSight)))
  }

  function onSubmit (event: SubmitEvent): void {
    submitter = event.submitter as HTMLButtonElement | null

    // Nobody is stopped without being told why.
    const target = wire.checks === false || skipsChecks(submitter) ? undefined : showAll()
    isAwaitingReply = target === undefined
    if (target === undefined) return

    event.preventDefault()
    // htmx and its like send the form from a listener of their own.
    event.stopImmediatePropagation()
    target.focus()
  }

  function onReset (event: Event): void {
    // The values change after this event, unless a listener cancels it.
    setTimeout(() => {
      if (event.defaultPrevented) return

      edited.clear()
      applyConditions()
      if (wire.checks === false) return

      for (const field of fieldsIn(form).values()) show(field)
      hideSummary(form)
    })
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
      const name = item.dataset.thFor ?? ''
      if (name.startsWith(list) && !fields.has(name)) judged.add(name)
    }

    judged.add(list)
    update()
  }

  function onInput ({ target }: Event): void {
    const name = nameAt(target)
    if (name === undefined) return

    forgetSaved(target as HTMLInputElement)
    isAwaitingReply = false
    edited.add(name)
    judged.add(name)
    update()
  }

  function onFocusOut ({ target, relatedTarget }: FocusEvent): void {
    const name = nameAt(target)
    // The boxes of a date are one field.
    if (wire.checks !== 'blur' || name === undefined || !edited.has(name) || nameAt(relatedTarget) === name) return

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
  form.addEventListener('reset', onReset, options)
  form.addEventListener('click', onClick, options)
  // A control that is joined by `form="id"` may stand anywhere.
  document.addEventListener('input', onInput, options)
  document.addEventListener('focusout', onFocusOut, options)
  document.addEventListener('mousedown', onMouseDown, options)
  document.addEventListener('mouseup', onMouseUp, options)
  document.addEventListener('dragend', onMouseUp, options)

  keepTyping(form, options)
  prepareLists(form)
  applyConditions()
  adoptMessages()
  focusSummary(form)
  return () => stop.abort()
}

/** Once a colour or a slider has been moved, the place where it started is a value like any other. */
function forgetSaved ({ type, nextElementSibling: next }: HTMLInputElement): void {
  if ((type === 'color' || type === 'range') && next?.getAttribute('name') === SAVED) next.remove()
}

function skipsChecks (button: HTMLElement | null): boolean {
  if (!button) return false
  return button.hasAttribute('formnovalidate') || button.getAttribute('formmethod') === 'dialog'
}

/** `autofocus` works once for a document, so not in a fragment. Somebody who is typing keeps the focus. */
function focusSummary (form: HTMLFormElement): void {
  const [summary] = within(form, '[data-th-error-summary]:not([hidden])')
  const hasFocus = within(form, ':focus').length > 0

  if (isAwaitingReply || !hasFocus) summary?.focus()
  isAwaitingReply = false
}
