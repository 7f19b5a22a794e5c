// Changes to plain markup that an author wrote inside a form, which no tag helper sees.
import { decodeHTML, decodeHTMLAttribute } from 'entities/decode'
import { escapeAttribute } from '../../html/escape.js'
import { tagsIn, type WrittenTag } from '../../html/tags.js'

const CONTROLS = new Set(['button', 'input', 'select', 'textarea'])
const BUTTON_TYPES = new Set(['submit', 'image', 'reset'])

/** Puts `text` in place of what stands from `start` to `end`. */
interface Edit {
  readonly start: number
  readonly end: number
  readonly text: string
}

/** Takes out what would submit or reset the form, and disables the controls that could still be edited. */
export function lock (markup: string): string {
  const edits: Edit[] = []
  /** The start tag of a button that is being taken out. */
  let button: WrittenTag | undefined

  for (const tag of tagsIn(markup)) {
    if (button !== undefined) {
      if (!tag.isEnd || tag.name !== 'button') continue
      edits.push(removal({ start: button.start, end: tag.end }))
      button = undefined
    }
    if (tag.isEnd || !CONTROLS.has(tag.name)) continue

    const type = valueOf(tag, 'type')?.toLowerCase() ?? ''
    if (leavesFormAlone(tag, type)) continue

    if (tag.name === 'button') button = tag
    else if (BUTTON_TYPES.has(type)) edits.push(removal(tag))
    else if (isEditable(tag, type)) edits.push(addition(tag, 'disabled'))
  }

  if (button !== undefined) edits.push(removal(button))
  return edited(markup, edits)
}

export function ignoresReadOnly (type: string): boolean {
  return ['checkbox', 'radio', 'range', 'color', 'file'].includes(type)
}

/**
 * Marks the chosen ones among an author's options, and gives the values of all.
 * With none chosen, the author's `selected` stays.
 */
export function markOptions (markup: string, chosen: Set<string>): { markup: string, values: string[] } {
  const values: string[] = []
  const edits: Edit[] = []

  for (const tag of tagsIn(markup)) {
    if (tag.isEnd || tag.name !== 'option') continue

    const value = valueOf(tag, 'value') ?? textAfter(markup, tag)
    values.push(value)
    if (chosen.size === 0) continue

    const marks = tag.attributes.filter(({ name }) => name === 'selected')
    if (!chosen.has(value)) edits.push(...marks.map(removal))
    else if (marks.length === 0) edits.push(addition(tag, 'selected'))
  }

  return { markup: edited(markup, edits), values }
}

/**
 * Points labels, descriptions and the summary's links at the ids that are really there. They may be printed
 * before their field is, so they cannot know that the author gave it another id, or left it out.
 */
export function relink (markup: string, uid: string, renamed: Map<string, string>): string {
  const present = new Set(markup.match(/(?<= id=")[^"]*/g))
  const find = (id: string): string => renamed.has(id) ? escapeAttribute(renamed.get(id)!) : id
  return markup.replace(/ (for|aria-describedby|href)="([^"]*)"/g, (whole, name: string, value: string) => {
    if (name !== 'href') return ` ${name}="${value.split(' ').map(find).join(' ')}"`
    if (!value.startsWith(`#${uid}-`)) return whole
    const target = [value.slice(1), `${value.slice(1)}--error`].map(find).find(id => present.has(id))
    return target === undefined ? '' : ` href="#${target}"`
  })
}

function leavesFormAlone (tag: WrittenTag, type: string): boolean {
  if (type === 'button' || type === 'hidden') return true
  return valueOf(tag, 'form') !== undefined || valueOf(tag, 'formmethod') === 'dialog'
}

function isEditable (tag: WrittenTag, type: string): boolean {
  if (valueOf(tag, 'disabled') !== undefined) return false
  return valueOf(tag, 'readonly') === undefined || tag.name === 'select' || ignoresReadOnly(type)
}

function valueOf ({ attributes }: WrittenTag, wanted: string): string | undefined {
  const found = attributes.find(({ name }) => name === wanted)
  return found && decodeHTMLAttribute(found.value)
}

/** The value of an option that has no `value`. */
function textAfter (markup: string, { end }: WrittenTag): string {
  const next = markup.indexOf('<', end)
  const text = markup.slice(end, next === -1 ? undefined : next)
  return decodeHTML(text).trim().replace(/\s+/g, ' ')
}

function removal ({ start, end }: { start: number, end: number }): Edit {
  return { start, end, text: '' }
}

/** Adds an attribute after the name of the element. */
function addition ({ name, start }: WrittenTag, attribute: string): Edit {
  const at = start + name.length + 1
  return { start: at, end: at, text: ` ${attribute}` }
}

/** `edits` are in the order of the text. */
function edited (markup: string, edits: Edit[]): string {
  let result = ''
  let from = 0

  for (const { start, end, text } of edits) {
    result += markup.slice(from, start) + text
    from = end
  }
  return result + markup.slice(from)
}
