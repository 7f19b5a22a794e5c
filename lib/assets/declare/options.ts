// Reads the attributes that say where a block of assets or a push goes.
import type { Attributes } from '../../html/attributes.js'
import { readFlag, wrongValue } from '../../html/read.js'
import { BODY, HEAD, STYLES, type BlockOptions, type Placeholder, type PushOptions } from './declaration.js'
import type { Kind } from './item.js'

/** The attributes of `<scripts>` and `<styles>` that are about options. Any other belongs to the file. */
export const BLOCK_ATTRIBUTES = ['priority', 'needs', 'at', 'once', 'repeat']

const NUMBER = /^\s*[-+]?\d+(\.\d+)?\s*$/

export function readBlockOptions (kind: Kind, attrs: Attributes): BlockOptions {
  const once = readOnce(attrs)
  return {
    placeholder: readPlaceholder(kind, attrs),
    needs: readNames(attrs.get('needs')),
    priority: readPriority(attrs),
    once: typeof once === 'string' ? once : undefined,
    repeat: readFlag(attrs, 'repeat')
  }
}

export function readPushOptions (stack: string, attrs: Attributes): PushOptions {
  return { stack, priority: readPriority(attrs), once: readOnce(attrs) }
}

function readPlaceholder (kind: Kind, attrs: Attributes): Placeholder {
  const given = attrs.get('at')
  const at = attrs.has('at') ? String(given).toLowerCase() : undefined

  if (kind === 'styles') {
    if (at === undefined || at === 'head') return STYLES
    throw wrongValue('at', given, 'Remove it: styles have one place.')
  }

  if (at === undefined || at === 'body') return BODY
  if (at === 'head') return HEAD
  throw wrongValue('at', given, 'Make it "head" or "body".')
}

function readPriority (attrs: Attributes): number {
  if (!attrs.has('priority')) return 0

  const value = attrs.get('priority')
  const priority = typeof value === 'string' && NUMBER.test(value) ? Number(value) : value
  if (typeof priority === 'number' && Number.isFinite(priority)) return priority

  throw wrongValue('priority', value, 'Make it a number; a higher one comes first.')
}

function readOnce (attrs: Attributes): string | boolean {
  const value = attrs.get('once')
  if (!attrs.has('once') || value === 'false') return false
  if (value === true || value === '' || value === 'true') return true
  return String(value)
}

/** Library names: a list, or text with spaces or commas between them. */
function readNames (value: unknown): string[] {
  if (value === undefined || value === null || value === false) return []
  if (Array.isArray(value)) return value.flatMap(readNames)

  const isText = typeof value === 'string' || value instanceof String
  if (!isText) throw wrongValue('needs', value, 'Give the names of libraries.')

  return value.toString().split(/[\s,]+/).filter(name => name !== '')
}
