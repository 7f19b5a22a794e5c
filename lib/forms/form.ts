// A form with its values and errors: `request.form`, and what `from` gives.
import { show } from '../support/checks.js'
import { fault } from '../support/errors.js'
import type { Definition } from './definition.js'
import { findEntry, type ModelEntry } from './entries.js'
import { isMessage, type Message } from './messages.js'
import { eachEntry } from './shared/field.js'
import type { Speaker } from './speaker.js'
import type { FormError } from './types.js'

/** What the tags need of a form. It is kept apart so that a form which is logged or sent as JSON shows none of it. */
export interface FormState {
  definition: Definition
  root: ModelEntry
  /** By the name of the field. */
  messages: Map<string, Message[]>
  /** There is one only for a form that was posted. */
  speaker?: Speaker
}

export class FilledForm {
  readonly #state: FormState
  /** Errors of rows that are not there, by the name of the nearest entry that is. */
  readonly #strays = new Map<string, Set<string>>()
  #errors: FormError[] | undefined

  constructor (state: FormState, readonly data: unknown, readonly readOnly = false) {
    this.#state = state
  }

  static stateOf (form: FilledForm): FormState {
    return form.#state
  }

  get valid (): boolean {
    return this.#state.speaker !== undefined && this.#state.messages.size === 0
  }

  get errors (): FormError[] {
    if (this.#errors !== undefined) return this.#errors
    const { root, messages } = this.#state
    const errors: FormError[] = []
    if (messages.size > 0) {
      eachEntry(root, ({ name }) => {
        for (const field of [name, ...this.#strays.get(name) ?? []]) for (const message of messages.get(field) ?? []) errors.push({ field, message })
      })
    }
    return (this.#errors = errors)
  }

  addError (field: string, message: Message): void {
    if (typeof field !== 'string' || !isMessage(message)) {
      throw fault('FST_TH_ARGUMENT', `An error has the field ${show(field)} and the message ${show(message)}.`,
        'Give the name of a field, or "" for the whole form, and text or `html`.')
    }
    const { root, messages, speaker } = this.#state
    const entry = findEntry(root, field)
    let nearest = entry
    for (let at = entry; at.parent !== undefined; at = at.parent) if (!at.parent.children.includes(at)) nearest = at.parent
    if (nearest !== entry) this.#strays.set(nearest.name, (this.#strays.get(nearest.name) ?? new Set<string>()).add(entry.name))
    messages.set(entry.name, [...messages.get(entry.name) ?? [], speaker?.repeat(message) ?? message])
    this.#errors = undefined
  }

  toJSON (): object {
    return { valid: this.valid, data: this.data, errors: this.errors }
  }
}
