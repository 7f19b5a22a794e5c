// Tells the scripts that register something with Alpine. A page that has one gets `browser/alpine.ts` in its head.
import { readBytes, type AssetFile } from '../../files/file.js'
import type { Item } from '../declare/item.js'

const REGISTERS = /\bAlpine\.(?:data|store|bind|directive|magic|plugin)\(/
/** Alpine's own code has this, and so has code that waits for it. */
const INIT_EVENT = 'alpine:init'
/** A larger public file is a library, and is not read for this. */
const MAX_SIZE = 256 * 1024

const known = new WeakMap<AssetFile, boolean>()

export function codeUsesAlpine (item: Item): boolean {
  return item.timing !== undefined && usesAlpine(item.text, item.isModule)
}

export function fileUsesAlpine (item: Item, file: AssetFile): boolean {
  const isModule = item.isModule || item.attrs.get('rel') === 'modulepreload'
  if (!isModule && item.element !== 'script') return false

  const uses = known.get(file) ?? usesAlpine(textOf(file), isModule)
  known.set(file, uses)
  return uses
}

function usesAlpine (code: string, isModule: boolean): boolean {
  // A classic script that waits for the event is in time. A module may be too late for it, or be Alpine itself.
  return code.includes(INIT_EVENT) ? isModule : REGISTERS.test(code)
}

function textOf (file: AssetFile): string {
  if ('body' in file) return file.body.toString()
  if (file.size > MAX_SIZE) return ''

  try {
    return readBytes(file.location).toString()
  } catch {
    // The request for the file reports that.
    return ''
  }
}
