// Changes to plain markup that an author wrote inside a form, which no tag helper sees.
import { decodeHTML, decodeHTMLAttribute } from 'entities/decode'
import { edited, removal, type Edit } from '../../html/edits.js'
import { escapeAttribute } from '../../html/escape.js'
import { tagsIn, type WrittenTag } from '../../html/tags.js'
import type { Ids } from './ids.js'

const CONTROLS = new Set(['button', 'input', 'select', 'textarea'])
const BUTTON_TYPES = new Set(['submit', 'image', 'reset'])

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
 * With none chosen, the author's `selected` stays until the form has been posted.
 */
export function markOptions (
  markup: string,
  chosen: Set<string>,
  { multiple, isPosted }: { multiple: boolean, isPosted: boolean }
): { markup: string, values: string[] } {
  const tags = [...tagsIn(markup)].filter(tag => !tag.isEnd && tag.name === 'option')
  const values = tags.map(tag => valueOf(tag, 'value') ?? textAfter(markup, tag))
  const hasDefault = tags.some(tag => valueOf(tag, 'selected') !== undefined)
  if (chosen.size === 0 && hasDefault && !isPosted) return { markup, values }

  // With nothing selected, a browser takes the first option that is not disabled. That must be the blank one.
  const [first] = tags
  const startsBlank = values[0] === '' && first !== undefined && valueOf(first, 'disabled') === undefined
  const wanted = chosen.size === 0 && !multiple && !startsBlank ? new Set(['']) : chosen

  const edits = tags.flatMap((tag, index) => optionEdits(tag, values[index] ?? '', wanted))
  return { markup: edited(markup, edits), values }
}

function optionEdits (tag: WrittenTag, value: string, chosen: Set<string>): Edit[] {
  const named = (wanted: string): Edit[] => tag.attributes.filter(({ name }) => name === wanted).map(removal)
  if (!chosen.has(value)) return named('selected')

  const mark = valueOf(tag, 'selected') === undefined ? [addition(tag, 'selected')] : []
  // A browser does not post a disabled option, so a saved value would be lost.
  return value === '' ? mark : [...mark, ...named('disabled')]
}

/**
 * Points labels, descriptions and the summary's links at the ids that are really there. They may be printed
 * before their field is, so they cannot know that the author gave it another id, or left it out.
 */
export function relink (markup: string, { prefix, renamed }: Ids): string {
  const present = new Set<string>()
  for (const [, id = ''] of markup.matchAll(/ id="([^"]*)/g)) present.add(id)

  function current (id: string): string {
    const written = renamed.get(id)
    return written === undefined ? id : escapeAttribute(written)
  }

  const linked = markup.replace(new RegExp(` href="#(${prefix}-[^"]*)"`, 'g'), (_, id: string) => {
    const target = [current(id), id, current(`${id}--error`)].find(each => present.has(each))
    return target === undefined ? '' : ` href="#${target}"`
  })
  if (renamed.size === 0) return linked

  return linked.replace(/ (for|aria-describedby)="([^"]*)"/g, (_, name: string, ids: string) => {
    return ` ${name}="${ids.split(' ').map(current).join(' ')}"`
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

/** Adds an attribute after the name of the element. */
function addition ({ name, start }: WrittenTag, attribute: string): Edit {
  const at = start + name.length + 1
  return { start: at, end: at, text: ` ${attribute}` }
}
