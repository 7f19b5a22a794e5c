// Finds and replaces the URLs in a style sheet, and leaves every other byte.
import { isUtf8 } from 'node:buffer'
import { decode } from '../template/load/decode.js'

export interface Reference {
  readonly url: string
  readonly isImport: boolean
  /** Of the URL as written, without its quotes. */
  readonly start: number
  readonly end: number
}

export interface Sheet {
  readonly text: string
  readonly references: readonly Reference[]
  /** `latin1` keeps the bytes of a sheet whose encoding is not known. */
  readonly encoding: 'utf8' | 'latin1'
}

// Each pattern finds only where a token starts: one that matched a whole token would overflow the stack on a large data: URL.
const TOKEN = /\/\*|["'();{}]|\\[^]|@(?:import|namespace)\b|(?<![\w-])(?:url\(\s*|(?:-webkit-)?image-set\()/gi
const ESCAPE = /\\(?:([\da-f]{1,6})\s?|\r?\n|([^]))/gi

export function parseSheet (text: string, encoding: Sheet['encoding'] = 'utf8'): Sheet {
  const references: Reference[] = []
  /** The functions that are open here. */
  const open: string[] = []
  /** The at-rule whose first value is still to come. */
  let rule = ''
  const add = (start: number, end: number): void => {
    if (rule !== '@namespace') references.push({ url: unescape(text.slice(start, end)).trim(), isImport: rule === '@import', start, end })
    rule = ''
  }
  const tokens = new RegExp(TOKEN)
  for (let match; (match = tokens.exec(text)) !== null;) {
    const token = match[0].trimEnd().toLowerCase()
    const start = tokens.lastIndex
    if (token === '/*') {
      tokens.lastIndex = text.indexOf('*/', start) + 2
      if (tokens.lastIndex === 1) break
    } else if (token === '"' || token === '\'') {
      const end = endOf(text, start, token, '\n')
      if (rule !== '' || (open.at(-1) ?? '(') !== '(') add(start, end)
      tokens.lastIndex = end + 1
    } else if (token === 'url(' && text[start] !== '"' && text[start] !== '\'') {
      const end = endOf(text, start, ')')
      add(start, start + text.slice(start, end).trimEnd().length)
      tokens.lastIndex = end + 1
    } else if (token.startsWith('@')) {
      rule = token
    } else if (token === ')') {
      open.pop()
    } else if (!token.startsWith('\\')) {
      if (token.endsWith('(')) open.push(token)
      else open.length = 0
      if (token !== 'url(') rule = ''
    }
  }
  return { text, references, encoding }
}

/** Reads a sheet as a browser would: by its byte-order mark, else as UTF-8, else by its `@charset`. */
export function readSheet (bytes: Buffer, name: string): Sheet {
  if (!isUtf8(bytes) && !isUtf16(bytes) && declaredEncoding(bytes) === undefined) return parseSheet(bytes.toString('latin1'), 'latin1')
  return parseSheet(decodeSheet(bytes, name))
}

/** The text of a sheet. It is served as UTF-8, so a `@charset` that says otherwise goes. */
export function decodeSheet (bytes: Buffer, name: string): string {
  const declared = isUtf8(bytes) ? undefined : declaredEncoding(bytes)
  return (declared?.decode(bytes) ?? decode(bytes, name)).replace(/^@charset "(?!utf-8")[^"]*";/i, '')
}

export function isUtf16 (bytes: Buffer): boolean {
  return bytes.length > 1 && (bytes.readUInt16BE(0) === 0xfffe || bytes.readUInt16BE(0) === 0xfeff)
}

/** `replace` gives a new URL, or undefined to keep the one that is there. */
export function rewriteSheet ({ text, references, encoding }: Sheet, replace: (reference: Reference) => string | undefined): Buffer {
  let result = ''
  let done = 0
  for (const reference of references) {
    const url = replace(reference)
    if (url === undefined) continue
    result += text.slice(done, reference.start) + url.replace(/[\s"'()\\]/g, char => `\\${char.charCodeAt(0).toString(16)} `)
    done = reference.end
  }
  return Buffer.from(result + text.slice(done), encoding)
}

function declaredEncoding (bytes: Buffer): InstanceType<typeof TextDecoder> | undefined {
  const label = /^@charset "([^"]+)";/.exec(bytes.toString('latin1', 0, 64))?.[1]
  try {
    return label === undefined || /^utf/i.test(label) ? undefined : new TextDecoder(label)
  } catch {
    return undefined
  }
}

function endOf (text: string, start: number, closer: string, other = closer): number {
  let at = start
  while (at < text.length && text[at] !== closer && text[at] !== other) at += text[at] !== '\\' ? 1 : text.startsWith('\r\n', at + 1) ? 3 : 2
  return Math.min(at, text.length)
}

function unescape (written: string): string {
  return written.replace(ESCAPE, (_, hex?: string, char?: string) => hex === undefined ? char ?? '' : String.fromCodePoint(Math.min(parseInt(hex, 16), 0x10ffff)))
}
