// Turns the bytes of a text file into its text.
import { isUtf8 } from 'node:buffer'
import { fault } from '../../support/errors.js'
import { Source } from '../parse/source.js'

const UTF16_MARKS = new Map([[0xfffe, 'utf-16le'], [0xfeff, 'utf-16be']])

/** Reads UTF-8, with or without a byte-order mark, and UTF-16 with one. The mark is dropped. */
export function decode (bytes: Buffer, name: string): string {
  const mark = bytes.length < 2 ? 0 : bytes.readUInt16BE(0)
  const encoding = UTF16_MARKS.get(mark) ?? 'utf-8'
  const text = new TextDecoder(encoding).decode(bytes)
  const wrong = encoding === 'utf-8' ? firstNotUtf8(bytes, text) : firstNotUtf16(bytes, text, encoding)
  if (wrong === -1) return text

  const source = new Source(name, text)
  const problem = `The file has bytes that are not ${encoding === 'utf-8' ? 'UTF-8' : 'UTF-16'} text.`
  throw source.errorAt(source.positionOf(wrong), fault('FST_TH_ENCODING', problem, 'Save it as UTF-8.'))
}

function firstNotUtf8 (bytes: Buffer, text: string): number {
  // UTF-16 with no mark can be valid UTF-8 by chance, but then each other byte is zero.
  if (isUtf8(bytes)) return text.slice(0, 4).search(/\0[^\0]\0|^\0|\0$/)
  // A replacement character may have been written on purpose: skip those that the bytes spell out.
  let offset = bytes.subarray(0, 3).toString() === '\ufeff' ? 3 : 0
  let index = 0
  for (const piece of text.split('\ufffd')) {
    offset += Buffer.byteLength(piece)
    index += piece.length
    if (bytes.toString('hex', offset, offset + 3) !== 'efbfbd') break
    offset += 3
    index += 1
  }
  return index
}

function firstNotUtf16 (bytes: Buffer, text: string, encoding: string): number {
  // The mark of UTF-32 starts like that of UTF-16.
  if (text.startsWith('\0')) return 0
  try {
    new TextDecoder(encoding, { fatal: true }).decode(bytes)
    return -1
  } catch {
    return text.indexOf('\ufffd')
  }
}
