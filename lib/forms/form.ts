// A form with its values and errors: `request.form`, and what `from` gives.
import { show } from '../support/checks.js'
import { fault } from '../support/errors.js'
import { getOrMake } from '../support/maps.js'
import type { Definition } from './definition.js'
import { findEntry, type ModelEntry } from './entries.js'
import type { Language } from './language.js'
import { isMessage, type Message } from './messages.js'
import { eachEntry } from './shared/field.js'
import type { FormError } from './types.js'

/** What the tags need of a form. It is kept apart so that a form which is logged or sent as JSON shows none of it. */
export interface FormState {
  definition: Definition
  root: ModelEntry
  /** By the name of the field. */
  messages: Map<string, Message[]>
  /** It was made from no record. */
  isNew?: boolean
  /** There is one only for a form that was posted. */
  language?: Language
  /** What the ids of the page that posted it started with, if that page said so. */
  idPrefix?: string
}

export class FilledForm {
  readonly #state: FormState
  /** The names of fields in rows that are not there, by the name of the nearest entry that is. */
  readonly #absent = new Map<string, Set<string>>()
  #errors: FormError[] | undefined

  constructor (state: FormState, readonly data: unknown, readonly readOnly = false) {
    this.#state = state
  }

  static stateOf (form: FilledForm): FormState {
    return form.#state
  }

  get valid (): boolean {
    return this.#state.language !== undefined && this.#state.messages.size === 0
  }

  get errors (): FormError[] {
    this.#errors ??= this.#listErrors()
    return this.#errors
  }

  addError (field: unknown, message: unknown): void {
    if (typeof field !== 'string' || !isMessage(message)) {
      throw fault(
        'FST_TH_ARGUMENT',
        `An error has the field ${show(field)} and the message ${show(message)}.`,
        'Give the name of a field, or "" for the whole form, and text or `html`.'
      )
    }

    const { root, messages, language } = this.#state
    const entry = findEntry(root, field)
    const nearest = nearestPresent(entry)
    if (nearest !== entry) getOrMake(this.#absent, nearest.name, () => new Set()).add(entry.name)

    getOrMake(messages, entry.name, () => []).push(language?.translateWhole(message) ?? message)
    this.#errors = undefined
  }

  toJSON (): object {
    return { valid: this.valid, data: this.data, errors: this.errors }
  }

  #listErrors (): FormError[] {
    const { root, messages } = this.#state
    const errors: FormError[] = []
    if (messages.size === 0) return errors

    eachEntry(root, ({ name }) => {
      for (const field of [name, ...this.#absent.get(name) ?? []]) {
        for (const message of messages.get(field) ?? []) errors.push({ field, message })
      }
    })
    return errors
  }
}

function nearestPresent (entry: ModelEntry): ModelEntry {
  let nearest = entry
  for (let at = entry; at.parent !== undefined; at = at.parent) {
    if (!at.parent.children.includes(at)) nearest = at.parent
  }
  return nearest
}
