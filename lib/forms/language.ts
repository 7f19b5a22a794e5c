// Words the messages and labels of one form for one request.
import type { FastifyRequest } from 'fastify'
import { Html, isSafe } from '../html/markup.js'
import { getOrMake } from '../support/maps.js'
import { DEFAULTS, DEFAULTS_FOR_DATES, type Message, type MessageKey, type Messages } from './messages.js'
import type { ModelField } from './model.js'
import { regionOf, type Region } from './region.js'
import type { Settings } from './settings.js'
import { TEMPORAL } from './shared/dates.js'
import { fillIn, Problem, type Translator, type Wording } from './shared/messages.js'

const NO_VALUES = new Problem('invalid')

export class Language implements Translator {
  readonly region: Region
  readonly decimal: string | undefined
  readonly #translated = new Map<string, string>()
  readonly #words = new Map<ModelField, Map<MessageKey, Message>>()

  /** `messages` are the form's. */
  constructor (
    private readonly settings: Settings,
    private readonly messages: Messages | undefined,
    private readonly request: FastifyRequest | undefined
  ) {
    this.region = regionOf(settings, request)
    this.decimal = this.region.decimal
  }

  translate (text: string): string {
    const { settings: { translate }, request } = this
    if (translate === undefined || request === undefined) return text

    return getOrMake(this.#translated, text, () => {
      // A dictionary that is a plain object has a function for "constructor".
      const given: unknown = translate(text, request)
      return typeof given === 'string' || isSafe(given) ? String(given) : text
    })
  }

  /** A message that the app wrote out in full. It may quote the user, so nothing in it is filled in. */
  translateWhole (message: Message): Message {
    return typeof message === 'string' ? this.translate(message) : new Html(this.translate(message.toString()))
  }

  wording (key: MessageKey, field?: ModelField): Wording {
    const ours = (TEMPORAL.has(field?.format) ? DEFAULTS_FOR_DATES[key] : undefined) ?? DEFAULTS[key]
    const message = field?.messages?.[key] ?? this.messages?.[key] ?? this.settings.messages?.[key] ?? ours
    const text = this.translate(message.toString())
    return typeof message === 'string' ? { text } : { text, html: true }
  }

  say (key: MessageKey, field: ModelField, problem = NO_VALUES): Message {
    if (problem.text !== undefined) return this.translateWhole(problem.text)
    if (problem !== NO_VALUES) return this.#fill(key, field, problem)

    // Each row of a list has the same words.
    return getOrMake(getOrMake(this.#words, field, () => new Map()), key, () => this.#fill(key, field, problem))
  }

  #fill (key: MessageKey, field: ModelField, problem: Problem): Message {
    const wording = this.wording(key, field)
    const text = fillIn(wording, field.label, problem, this)
    return wording.html ? new Html(text) : text
  }
}
