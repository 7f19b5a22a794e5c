// One form in one place of a page: what every tag inside it shares.
import type { FastifyRequest } from 'fastify'
import { isSafe } from '../../html/markup.js'
import { show } from '../../support/checks.js'
import { fault } from '../../support/errors.js'
import { accessFor, type AccessMap } from '../access.js'
import { blankRow, findEntry, type ModelEntry } from '../entries.js'
import { FilledForm, type FormState } from '../form.js'
import type { Message } from '../messages.js'
import type { Settings } from '../settings.js'
import { eachEntry, type Access } from '../shared/field.js'
import { splitName } from '../shared/names.js'
import { Speaker } from '../speaker.js'

/** The name under which `th-form` provides its scope. */
export const SCOPE = 'th-form'

export class Scope {
  readonly state: FormState
  readonly speaker: Speaker
  /** Ids of ours in whose place the author wrote another. */
  readonly renamed = new Map<string, string>()
  readonly #entries = new Map<string, ModelEntry>()
  readonly #uses = new Map<string, number>()

  constructor (
    readonly form: FilledForm, readonly settings: Settings, readonly access: AccessMap, readonly uid: string, request: FastifyRequest | undefined
  ) {
    this.state = FilledForm.stateOf(form)
    this.speaker = this.state.speaker ?? new Speaker(settings, this.state.definition.options.messages, request)
    this.#learn(this.state.root)
  }

  entry (given: unknown): ModelEntry {
    // A macro gives its text as markup.
    const name = isSafe(given) ? given.toString() : given
    if (typeof name !== 'string') throw fault('FST_TH_UNKNOWN_FIELD', `The name of a field is ${show(name)}.`, 'Give a name such as "address.zip".')
    return this.#entries.get(name) ?? findEntry(this.state.root, name)
  }

  /** A row that the list lacks. Tags can then name its fields, even where the index is a placeholder. */
  blankRow (list: ModelEntry, index: number | string): ModelEntry {
    return this.#learn(blankRow(list, index))
  }

  accessTo ({ field }: ModelEntry): Access {
    const access = this.access.get(field)!
    return access === 'edit' && this.form.readOnly ? 'read' : access
  }

  errorsOf (entry: ModelEntry): Message[] {
    const { messages } = this.state
    if (messages.size === 0) return []
    const all = [entry, ...entry.children.filter(child => shownAt(child) === entry)].flatMap(({ name }) => messages.get(name) ?? [])
    return all.filter((message, index) => all.findIndex(other => other.toString() === message.toString()) === index)
  }

  idOf ({ name }: ModelEntry): string {
    const safe = (part: string): string => part.replace(/\W/g, char => `_${char.charCodeAt(0).toString(16)}_`)
    return [this.uid, ...splitName(name).map(safe)].join('-')
  }

  errorIdOf (entry: ModelEntry): string {
    return `${this.idOf(entry)}--error`
  }

  /** The id for an element. Only the first to ask gets `id` itself, as among radio buttons. `written` is the author's. */
  claim (id: string, written: unknown): string {
    const uses = (this.#uses.get(id) ?? 0) + 1
    this.#uses.set(id, uses)
    if (uses > 1) return `${id}--${uses}`
    if (written && String(written) !== id) this.renamed.set(id, String(written))
    return id
  }

  #learn (root: ModelEntry): ModelEntry {
    eachEntry(root, entry => this.#entries.set(entry.name, entry))
    return root
  }
}

/** Where an entry's messages belong. A row that came from checkboxes or a multiple select has no place but its list's. */
export function shownAt (entry: ModelEntry): ModelEntry {
  return entry.parent?.source === entry.source ? entry.parent : entry
}

/** Runs `body` with the scope of a form, at once unless an `access` function makes it wait. */
export function withScope<T> (
  form: unknown, { request, uid }: { request?: FastifyRequest | undefined, uid: string }, settings: Settings, body: (scope: Scope) => T | Promise<T>
): T | Promise<T> {
  if (!(form instanceof FilledForm)) throw notAForm(form)
  const { root, fields } = FilledForm.stateOf(form).definition
  return after(accessFor(root, fields, request), access => body(new Scope(form, settings, access, uid, request)))
}

export function notAForm (value: unknown): Error {
  return fault('FST_TH_NO_FORM', `The form is ${show(value)}.`, typeof value === 'string'
    ? 'Without {{ }} it is only text. Write "{{ form }}".'
    : 'Give `request.form`, or what a form\'s `from(values)` returns, as in th-form="{{ form }}".')
}

export function scopeAround ({ tag, inject }: { tag: string, inject (name: string): unknown }): Scope {
  const scope = inject(SCOPE)
  if (scope instanceof Scope) return scope
  throw fault('FST_TH_NO_FORM', `This <${tag}> stands in no form.`, 'Put it inside an element with th-form="{{ form }}".')
}

export function after<T, R> (value: T | Promise<T>, next: (value: T) => R | Promise<R>): R | Promise<R> {
  return value instanceof Promise ? value.then(next) : next(value)
}
