// Binds and checks what one request posted.
import type { FastifyRequest } from 'fastify'
import { isRecord, show } from '../support/checks.js'
import { fault } from '../support/errors.js'
import { accessFor } from './access.js'
import type { Definition } from './definition.js'
import type { ModelEntry } from './entries.js'
import { FilledForm } from './form.js'
import type { Message } from './messages.js'
import type { Settings } from './settings.js'
import { bind } from './shared/bind.js'
import { isInUse, type Limits } from './shared/field.js'
import { inOrder } from './shared/messages.js'
import { LimitPassed, readPost } from './shared/posted.js'
import { checkRules } from './shared/rules.js'
import { Speaker } from './speaker.js'
import { withStored } from './stored.js'

const COUNTED: Record<keyof Limits, string> = { fields: 'fields', rows: 'rows in a list', depth: 'levels' }

export async function submit (definition: Definition, pairs: Iterable<[string, unknown]>, request: FastifyRequest, settings: Settings): Promise<FilledForm> {
  const { limits } = settings
  const { load, validate, messages } = definition.options
  const post = withinLimits(limits, () => readPost(pairs, limits))
  const access = await accessFor(definition.root, definition.fields, request)
  const speaker = new Speaker(settings, messages, request)
  const root = withinLimits(limits, () => bind(definition.root, { post, limits, conventions: speaker.region, access: field => access.get(field)! }))
  const data = root.locked ? {} : root.value as Record<string, unknown>
  const whole = load === undefined ? data : withStored(root, await load(request) ?? {}, speaker.region)
  checkRules(root, whole)
  definition.validator(whole, root)

  const form = new FilledForm({ definition, root, speaker, messages: messagesOf(root, speaker) }, data)
  if (form.valid && validate !== undefined) {
    const errors = await validate(data, request) ?? []
    if (!Array.isArray(errors) || !errors.every(isRecord)) {
      throw fault('FST_TH_FORM_DEFINITION', `\`validate\` gave ${show(errors)}.`, 'Return a list of `{ field, message }`, or nothing.')
    }
    for (const { field, message } of errors) form.addError((field ?? '') as string, message as Message)
  }
  return form
}

function withinLimits<T> (limits: Limits, work: () => T): T {
  try {
    return work()
  } catch (error) {
    if (!(error instanceof LimitPassed)) throw error
    throw fault('FST_TH_LIMIT_FORM', `The form has more than ${limits[error.limit]} ${COUNTED[error.limit]}.`, `Send less, or raise \`limits.${error.limit}\`.`)
  }
}

function messagesOf (root: ModelEntry, speaker: Speaker): Map<string, Message[]> {
  const messages = new Map<string, Message[]>()
  /** Gives whether the entry and all in it are right. */
  const visit = (entry: ModelEntry): boolean => {
    const { field, value, problems } = entry
    if (entry.locked) return true
    let right = problems.length === 0
    for (const child of entry.children) right = visit(child) && right
    const own = right && value !== undefined && value !== null && isInUse(entry)
      ? field.refinements.filter(({ check }) => !check(value)).map(({ error }) => speaker.repeat(error(value)))
      : inOrder(problems).map(problem => speaker.say(problem.key, field, problem))
    // Two checks may share their words, and the app may have given several the same.
    if (own.length > 0) messages.set(entry.name, [...new Map(own.map(message => [message.toString(), message])).values()])
    return right && own.length === 0
  }
  visit(root)
  return messages
}
