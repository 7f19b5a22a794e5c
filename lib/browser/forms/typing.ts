// Keeps what the visitor types while an htmx request is under way. The reply has the form as it was when that began.

type TextControl = HTMLInputElement | HTMLTextAreaElement

interface Typing {
  control: TextControl
  /** Its text when the request began. */
  sent: string
}

/** The names in htmx 2, and in htmx 4. */
const REQUEST_EVENTS = ['htmx:beforeRequest', 'htmx:before:request']
const SWAP_EVENTS = ['htmx:afterSwap', 'htmx:after:swap']

/** By id. It outlives the form, which the reply replaces. */
const typings = new Map<string, Typing>()
let hasRequested = false

export function keepTyping (form: HTMLFormElement, options: AddEventListenerOptions): void {
  form.addEventListener('beforeinput', onBeforeInput, options)

  // Adding the same listener again does nothing.
  for (const name of REQUEST_EVENTS) document.addEventListener(name, onRequest)
  for (const name of SWAP_EVENTS) document.addEventListener(name, onSwap)
}

function onRequest (): void {
  hasRequested = true
  typings.clear()
}

function onBeforeInput ({ target }: Event): void {
  if (!hasRequested || !isTextControl(target) || typings.has(target.id)) return
  typings.set(target.id, { control: target, sent: target.value })
}

function onSwap (): void {
  for (const [id, { control, sent }] of typings) {
    const current = document.getElementById(id)
    if (current === control) continue

    typings.delete(id)
    // Any other text is one that the server means to show.
    if (isTextControl(current) && current.value === sent) copyText(control, current)
  }
}

function copyText (from: TextControl, to: TextControl): void {
  to.value = from.value
  // An email control has no selection.
  const hasSelection = from.selectionStart !== null && to.type === from.type
  if (hasSelection) to.setSelectionRange(from.selectionStart, from.selectionEnd)
}

function isTextControl (target: EventTarget | null): target is TextControl {
  return target instanceof HTMLInputElement || target instanceof HTMLTextAreaElement
}
