// Binds and checks what one request posted.
import type { FastifyRequest } from 'fastify'
import { isRecord, show } from '../support/checks.js'
import { fault } from '../support/errors.js'
import { answersFor, type Answers } from './answers.js'
import { restoreCarried } from './carried.js'
import type { Definition } from './definition.js'
import type { ModelEntry } from './entries.js'
import { FilledForm } from './form.js'
import { Language } from './language.js'
import type { Message } from './messages.js'
import { wrongDefinition } from './schema/keywords.js'
import type { Settings } from './settings.js'
import { bind } from './shared/bind.js'
import { eachEntry, isExempt, type Entry, type Limits } from './shared/field.js'
import { inOrder, Problem } from './shared/messages.js'
import { isPlainObject, LimitPassed, readPost } from './shared/posted.js'
import { checkRules, skipFields } from './shared/rules.js'
import type { LibrarySchema } from './standard/schema.js'
import { withStored } from './stored.js'

/** What a request posted. A name may come again. */
export type Pairs = Array<[name: string, value: unknown]>

const COUNTED: Record<keyof Limits, string> = { fields: 'fields', rows: 'rows in a list', depth: 'levels' }

export async function submit (
  definition: Definition,
  pairs: Pairs,
  request: FastifyRequest,
  settings: Settings
): Promise<FilledForm> {
  const { limits } = settings
  const { library, options: { load, messages } } = definition

  const post = withinLimits(limits, () => readPost(pairs, limits))
  const answers = await answersFor(definition, request)
  const language = new Language(settings, messages, request)
  const root = withinLimits(limits, () => bind(definition.root, {
    post,
    limits,
    conventions: language.region,
    access: field => answers.access.get(field) ?? 'hide'
  }))
  restoreCarried(root, post, language.region)

  let data: unknown = root.locked ? {} : root.value
  const record = load && (await load(request) ?? {})
  const dataNow = (): unknown => record === undefined ? data : withStored(root, record, language.region)

  if (definition.fields.some(({ onlyIf }) => onlyIf !== undefined)) skipFields(root, dataNow)
  if (answers.options.size > 0) checkChoices(root, answers)
  checkRules(root, dataNow())

  const validate = (): void => definition.validator.check(root, definition.hasFiles ? () => asJson(dataNow()) : dataNow)
  if (library === undefined) {
    validate()
  } else {
    const output = await askLibrary(library, root, validate, dataNow)
    if (output !== undefined) data = output.value
  }

  const found = messagesOf(root, language, library !== undefined)
  const form = new FilledForm({ definition, root, language, messages: found }, data)
  if (form.valid) await runValidate(form, definition, request)
  return form
}

export function limitPassed (limits: Limits, limit: keyof Limits): Error {
  const problem = `The form has more than ${limits[limit]} ${COUNTED[limit]}.`
  return fault('FST_TH_LIMIT_FORM', problem, `Send less, or raise \`limits.${limit}\`.`)
}

function withinLimits<T> (limits: Limits, work: () => T): T {
  try {
    return work()
  } catch (error) {
    if (!(error instanceof LimitPassed)) throw error
    if (error.list === undefined) throw limitPassed(limits, error.limit)

    const { name, maxItems } = error.list
    const problem = `The list "${name}" has far more than its ${maxItems} rows.`
    throw fault('FST_TH_LIMIT_FORM', problem, 'Send less, or raise its `maxItems`.')
  }
}

/** Checks the fields that have the option `options`. */
function checkChoices (root: ModelEntry, { options }: Answers): void {
  const allowed = new Map([...options].map(([field, offered]) => [field, new Set(offered.map(({ value }) => value))]))

  eachEntry(root, entry => {
    const values = allowed.get(entry.field)
    if (values === undefined || !entry.filled || isExempt(entry)) return

    const isOffered = values.has(entry.typed ?? '') || (!entry.unreadable && values.has(String(entry.value)))
    if (isOffered) return

    entry.unreadable = true
    entry.problems.splice(0, Infinity, new Problem('enum'))
  })
}

/** To JSON Schema a file is a string: its name. */
function asJson (value: unknown): unknown {
  if (value instanceof File) return value.name
  if (Array.isArray(value)) return value.map(asJson)
  if (!isPlainObject(value)) return value

  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, asJson(inner)]))
}

/** The verdict is the library's. What the JSON Schema finds is set aside, to word the issues that it confirms. */
async function askLibrary (
  library: LibrarySchema,
  root: ModelEntry,
  validate: () => void,
  dataNow: () => unknown
): Promise<{ value: unknown } | undefined> {
  const hadProblems = new Set<Entry>()
  eachEntry(root, entry => {
    if (entry.problems.length > 0) hadProblems.add(entry)
  })

  validate()

  const foretold = new Map<Entry, Problem[]>()
  eachEntry(root, entry => {
    if (entry.problems.length === 0 || hadProblems.has(entry)) return

    const problems = entry.problems.splice(0)
    if (!giveBlankValue(entry)) foretold.set(entry, problems)
  })

  const output = await library.check(root, dataNow(), foretold)
  return hadProblems.size === 0 ? output : undefined
}

/** A field that only the chosen branch of a union requires is null or an empty list, as any required one is. */
function giveBlankValue (entry: Entry): boolean {
  const { field, parent, value } = entry
  const canBeBlank = field.nullable || field.kind === 'array'
  if (value !== undefined || !canBeBlank || !isRecord(parent?.value)) return false

  entry.value = field.nullable ? null : []
  parent.value[field.key] = entry.value
  return true
}

function messagesOf (root: ModelEntry, language: Language, firstOnly: boolean): Map<string, Message[]> {
  const messages = new Map<string, Message[]>()

  eachEntry(root, entry => {
    const { field, name, problems } = entry
    if (problems.length === 0 || (isExempt(entry) && entry !== root)) return

    const shown = firstOnly ? inOrder(problems).slice(0, 1) : inOrder(problems)
    messages.set(name, distinct(shown.map(problem => language.say(problem.key, field, problem))))
  })
  return messages
}

/** Two checks may share their words, and the app may have given several the same. */
export function distinct (messages: Message[]): Message[] {
  if (messages.length < 2) return messages
  return [...new Map(messages.map(message => [message.toString(), message])).values()]
}

async function runValidate (form: FilledForm, { options }: Definition, request: FastifyRequest): Promise<void> {
  const errors = await options.validate?.(form.data as Record<string, unknown>, request) ?? []
  if (!Array.isArray(errors) || !errors.every(isRecord)) {
    throw wrongDefinition(`\`validate\` gave ${show(errors)}.`, 'Return a list of `{ field, message }`, or nothing.')
  }

  for (const { field, message } of errors) form.addError(field ?? '', message)
}
