// Changes to plain markup that an author wrote inside a form, which no tag helper sees.
import { decodeHTML, decodeHTMLAttribute } from 'entities/decode'
import { escapeAttribute } from '../../html/escape.js'

const ATTRIBUTES = String.raw`((?:[^>=]|=\s*"[^"]*"|=\s*'[^']*'|=(?!\s*["']))*)`
/** A comment, an element whose content is taken whole, or a start tag. */
const TOKEN = new RegExp(String.raw`<!--[^]*?-->|<(script|style|textarea|button)(?=[\s/>])${ATTRIBUTES}>[^]*?</\1\s*>|<([a-z][^\s/>]*)${ATTRIBUTES}>`, 'gi')
const ATTRIBUTE = /([^\s=/]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S+)))?/g

interface Tag {
  name: string
  /** As written, with its content if that was taken whole. */
  text: string
  attributes: Map<string, string>
  end: number
}

function rewrite (markup: string, names: string[], change: (tag: Tag) => string): string {
  return markup.replace(TOKEN, (text, whole?: string, its?: string, start?: string, own?: string, index = 0) => {
    const name = (whole ?? start)?.toLowerCase()
    if (name === undefined || !names.includes(name)) return text
    const pairs = [...(its ?? own!).matchAll(ATTRIBUTE)].map(([, key, a, b, c]) => [key!.toLowerCase(), decodeHTMLAttribute(a ?? b ?? c ?? '')] as const)
    return change({ name, text, attributes: new Map(pairs.reverse()), end: (index as number) + text.length })
  })
}

function withFlag ({ name, text }: Tag, flag: string): string {
  return `${text.slice(0, name.length + 1)} ${flag}${text.slice(name.length + 1)}`
}

/** Takes out what would submit or reset the form, and disables the controls that could still be edited. */
export function lock (markup: string): string {
  return rewrite(markup, ['button', 'input', 'select', 'textarea'], tag => {
    const { name, text, attributes } = tag
    const type = attributes.get('type')?.toLowerCase() ?? ''
    if (attributes.has('form') || type === 'button' || type === 'hidden' || attributes.get('formmethod') === 'dialog') return text
    if (name === 'button' || ['submit', 'image', 'reset'].includes(type)) return ''
    return attributes.has('disabled') || (attributes.has('readonly') && name !== 'select' && !ignoresReadOnly(type)) ? text : withFlag(tag, 'disabled')
  })
}

export function ignoresReadOnly (type: string): boolean {
  return ['checkbox', 'radio', 'range', 'color', 'file'].includes(type)
}

/** Marks the chosen ones among an author's options, and gives the values of all. With none chosen, the author's `selected` stays. */
export function markOptions (markup: string, chosen: Set<string>): { markup: string, values: string[] } {
  const values: string[] = []
  const marked = rewrite(markup, ['option'], tag => {
    const next = markup.indexOf('<', tag.end)
    const value = tag.attributes.get('value') ?? decodeHTML(markup.slice(tag.end, next === -1 ? undefined : next)).trim().replace(/\s+/g, ' ')
    values.push(value)
    if (chosen.size === 0 || chosen.has(value) === tag.attributes.has('selected')) return tag.text
    if (chosen.has(value)) return withFlag(tag, 'selected')
    return `${tag.text.slice(0, -1).replace(ATTRIBUTE, (whole, key: string) => key.toLowerCase() === 'selected' ? '' : whole)}>`
  })
  return { markup: marked, values }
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
