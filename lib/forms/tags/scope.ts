// One form in one place of a page: what every tag inside it shares.
import type { FastifyRequest } from 'fastify'
import type { HelperContext } from '../../helpers/helper-context.js'
import { isSafe } from '../../html/markup.js'
import { show } from '../../support/checks.js'
import { fault } from '../../support/errors.js'
import { after } from '../../support/promises.js'
import { answersFor, type Answers } from '../answers.js'
import { WAS_CHOSEN } from '../carried.js'
import { blankRow, findEntry, type ModelEntry } from '../entries.js'
import { FilledForm, type FormState } from '../form.js'
import { Language } from '../language.js'
import type { Message } from '../messages.js'
import type { Settings } from '../settings.js'
import { eachEntry, isExempt, type Access } from '../shared/field.js'
import { distinct } from '../submit.js'
import { Ids } from './ids.js'

/** The name under which `th-form` provides its scope. */
export const SCOPE = 'th-form'

/** A post decides how many rows its page has. This is how many options that page may have for each field allowed. */
const OPTIONS_PER_FIELD = 50
/** A whole field takes about as much markup as this many options. */
export const FIELD_COST = 10

const NO_MESSAGES: readonly Message[] = []

export class Scope {
  readonly state: FormState
  readonly language: Language
  readonly ids: Ids
  /** What the page has printed so far. */
  readonly printed = {
    dateParts: false,
    /** A control that posts its name even when it is blank. */
    alwaysPosted: false,
    /** The entries that had their `<editor>`. */
    edited: new Set<ModelEntry>(),
    /** Those whose editor stands under one choice of another field, and so nowhere else. */
    revealed: new Set<ModelEntry>()
  }

  /** The fields whose files came with this failed post or one before it. No page can put a file back. */
  readonly lostFiles: ReadonlySet<ModelEntry>

  readonly #entries = new Map<string, ModelEntry>()
  /** Those of the form, and one for each lost file. */
  readonly #messages: ReadonlyMap<string, Message[]>
  #room: number

  constructor (
    readonly form: FilledForm,
    readonly settings: Settings,
    readonly answers: Answers,
    context: HelperContext
  ) {
    this.state = FilledForm.stateOf(form)
    const { definition, language, root } = this.state

    this.language = language ?? new Language(settings, definition.options.messages, context.request)
    this.ids = new Ids(form, context)
    this.#room = this.isPosted && hasUnboundedRows(root) ? settings.limits.fields * OPTIONS_PER_FIELD : Infinity
    this.lostFiles = this.isPosted ? lostFilesOf(this.state) : new Set()
    this.#messages = this.#withLostFiles()
    this.#learn(root)
  }

  get isPosted (): boolean {
    return this.state.language !== undefined
  }

  entry (given: unknown): ModelEntry {
    // A macro gives its text as markup.
    const name = isSafe(given) ? given.toString() : given
    if (typeof name !== 'string') {
      throw fault('FST_TH_UNKNOWN_FIELD', `The name of a field is ${show(name)}.`, 'Give a name such as "address.zip".')
    }
    return this.#entries.get(name) ?? findEntry(this.state.root, name)
  }

  /** A row that the list lacks. Tags can then name its fields, even where the index is a placeholder. */
  blankRow (list: ModelEntry, index: number | string): ModelEntry {
    return this.#learn(blankRow(list, index))
  }

  accessTo ({ field }: ModelEntry): Access {
    const access = this.answers.access.get(field) ?? 'hide'
    return access === 'edit' && this.form.readOnly ? 'read' : access
  }

  errorsOf (entry: ModelEntry): readonly Message[] {
    const messages = this.#messages
    const own = messages.get(entry.name) ?? NO_MESSAGES
    if (messages.size === 0 || entry.field.kind !== 'array') return own.length < 2 ? own : distinct([...own])

    const rows = entry.children.filter(row => shownAt(row) === entry)
    return distinct([...own, ...rows.flatMap(({ name }) => messages.get(name) ?? [])])
  }

  /** What the summary lists, in the order of the form. */
  allErrors (): Array<{ entry: ModelEntry, message: Message }> {
    const errors = this.form.errors.map(({ field, message }) => ({ entry: shownAt(this.entry(field)), message }))

    for (const [name, [message]] of this.#messages) {
      if (message !== undefined && !this.state.messages.has(name)) errors.push({ entry: this.entry(name), message })
    }
    return errors
  }

  /** Counts markup that is about to be printed, in options. */
  spend (cost: number): void {
    this.#room -= cost
    if (this.#room >= 0) return

    const problem = 'The form has too many rows to be shown again.'
    throw fault('FST_TH_LIMIT_FORM', problem, 'Send less, or raise `limits.fields`.')
  }

  #withLostFiles (): ReadonlyMap<string, Message[]> {
    const { messages } = this.state
    if (this.lostFiles.size === 0) return messages

    const all = new Map(messages)
    for (const { name, field } of this.lostFiles) all.set(name, [this.language.say('chooseAgain', field)])
    return all
  }

  #learn (root: ModelEntry): ModelEntry {
    eachEntry(root, entry => this.#entries.set(entry.name, entry))
    return root
  }
}

/** Where an entry's messages belong. A row that came from checkboxes or a multiple select has only its list. */
export function shownAt (entry: ModelEntry): ModelEntry {
  return entry.parent?.source === entry.source ? entry.parent : entry
}

/** Runs `body` with the scope of a form, at once unless an `access` or `options` function makes it wait. */
export function withScope<T> (
  form: unknown,
  context: HelperContext,
  settings: Settings,
  body: (scope: Scope) => T | Promise<T>
): T | Promise<T> {
  if (!(form instanceof FilledForm)) throw notAForm(form)

  const answers = answersFor(FilledForm.stateOf(form).definition, context.request)
  return after(answers, found => body(new Scope(form, settings, found, context)))
}

export function notAForm (value: unknown): Error {
  const fix = typeof value === 'string'
    ? 'Without {{ }} it is only text. Write "{{ form }}".'
    : 'Give `request.form`, or what a form\'s `from(values)` returns, as in th-form="{{ form }}".'
  return fault('FST_TH_NO_FORM', `The form is ${show(value)}.`, fix)
}

export function scopeAround (context: HelperContext): Scope {
  const scope = context.inject(SCOPE)
  if (scope instanceof Scope) return scope

  const fix = 'Put it inside an element with th-form="{{ form }}".'
  throw fault('FST_TH_NO_FORM', `This <${context.tag}> stands in no form.`, fix)
}

export type SettingsFor = (request: FastifyRequest | undefined) => Settings

function lostFilesOf ({ messages, root, definition }: FormState): Set<ModelEntry> {
  const lost = new Set<ModelEntry>()
  if (messages.size === 0 || !definition.hasFiles) return lost

  eachEntry(root, entry => {
    const wasChosen = entry.value instanceof File || entry.carried === WAS_CHOSEN
    if (!wasChosen || isExempt(entry)) return

    const shown = shownAt(entry)
    const hasError = [shown, ...shown.children].some(({ name }) => messages.has(name))
    if (!hasError) lost.add(shown)
  })
  return lost
}

/** Whether the post, and not the schema, decides how long the page gets. */
function hasUnboundedRows ({ field, children }: ModelEntry): boolean {
  const allowed = field.kind === 'array' ? field.constraints.maxItems ?? 0 : Infinity
  return children.length > allowed || children.some(hasUnboundedRows)
}
