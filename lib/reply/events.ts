// The text of a server-sent event, between the two events that bring its assets. `browser/events.ts` reads those.
import { show } from '../support/checks.js'
import { fault } from '../support/errors.js'

/** The fields of a server-sent event, other than its data. */
export interface EventFields {
  /** Its name. With none, it is a `message`. */
  event?: string
  id?: string | number
}

const OURS: EventFields = { event: 'tag-helpers' }

/** `tags` may be empty where the markup has an instance, which needs the key all the same. */
export function eventWithAssets (html: string, fields: EventFields, key: string, tags: string): string {
  const markup = eventText(html, fields)
  if (tags === '' && !html.includes(key)) return markup

  return eventText(`${key}\n${tags}`, OURS) + markup + eventText('', OURS)
}

function eventText (data: string, { event, id }: EventFields): string {
  const lines = data.split(/\r\n|\r|\n/).map(line => `data: ${line}\n`)
  return `${fieldLine('event', event)}${fieldLine('id', id)}${lines.join('')}\n`
}

function fieldLine (name: string, value: unknown): string {
  if (value === undefined) return ''

  const isText = typeof value === 'string' || typeof value === 'number'
  if (isText && !/[\r\n\0]/.test(String(value))) return `${name}: ${value}\n`

  throw fault('FST_TH_ARGUMENT', `The \`${name}\` of the event is ${show(value)}.`, 'Give one line of text.')
}
