// Turns rows into CSV that a spreadsheet reads as data.
import { isUtf8 } from 'node:buffer'
import { stringify, type Options } from 'csv-stringify/sync'
import { show } from '../support/checks.js'
import { fault, messageOf } from '../support/errors.js'
import type { Encoder } from './stream.js'
import type { CsvColumn, CsvOptions } from './types.js'

type Row = Record<string, unknown> | unknown[]

interface Column {
  readonly header: string
  readonly read: (row: Row, index: number) => unknown
}

/** The full-width signs count because spreadsheets in East Asian locales take them for the plain ones. */
const FORMULA = /^[\t\r\n]|^[\s\p{Control}]*[=+\-@＝＋－＠]/u
/** Database drivers give decimals and big integers as strings. */
const NEGATIVE_NUMBER = /^-\d+([.,]\d+)?(e[+-]?\d+)?$/i
/** An import may split at any of these, whichever one the file uses. */
const ANY_DELIMITER = /[,;\t\r\n]/

export class CsvEncoder implements Encoder<unknown> {
  readonly #options: Options
  readonly #header: boolean
  #start: string
  #columns: Column[] | undefined
  /** The keys of the first row, when the columns come from it. */
  #keys: Set<string> | undefined
  #records: string[][] = []
  #count = 0

  constructor ({ columns, delimiter = ',', header = true, bom = true }: CsvOptions<never>) {
    this.#options = { delimiter, record_delimiter: '\r\n', quoted_match: ANY_DELIMITER }
    this.#header = header
    this.#start = bom ? '\uFEFF' : ''
    if (columns !== undefined) this.#setColumns(columns)
  }

  add (row: unknown): number {
    this.#count++
    const cells = this.#values(row).map((value, index) => this.#cell(value, index))
    this.#records.push(cells)
    return cells.reduce((size, cell) => size + cell.length + 1, 2)
  }

  take (): string {
    const records = this.#records
    // A row of one empty cell would be a blank line, which readers skip.
    const text = this.#start + stringify(records, { ...this.#options, quoted_empty: records.every(cells => cells.length === 1) })
    this.#start = ''
    this.#records = []
    return text
  }

  #setColumns (columns: ReadonlyArray<CsvColumn<never>>): void {
    this.#columns = columns.map(toColumn)
    if (this.#header) this.#records.push(this.#columns.map(({ header }) => defuse(header)))
  }

  #values (row: unknown): unknown[] {
    if (typeof row !== 'object' || row === null || row instanceof Promise || row instanceof Map || row instanceof Set || ArrayBuffer.isView(row)) {
      if (row instanceof Promise) row.catch(() => {})
      throw this.#wrong(`is ${show(row)}.`, 'Give each row as an object or a list.')
    }
    if (Array.isArray(row)) {
      if (this.#columns === undefined) return Array.from(row)
      if (row.length > this.#columns.length) {
        throw this.#wrong(`has ${row.length} cells, but \`columns\` names only ${this.#columns.length}.`, 'Give each cell an entry in `columns`.')
      }
    } else if (this.#columns === undefined) {
      if (this.#count > 1) throw this.#wrong('is an object, but the first row was a list.', 'Give all rows in one form, or set `columns`.')
      this.#keys = new Set(Object.keys(row))
      if (this.#keys.size === 0) throw this.#wrong('has no keys of its own to take the columns from.', 'List the keys to export in `columns`; getters count there.')
      this.#setColumns([...this.#keys])
    } else if (this.#keys !== undefined) {
      const extra = Object.keys(row).find(key => !this.#keys!.has(key))
      if (extra !== undefined) throw this.#wrong(`has the key ${show(extra)}, which the first row lacks.`, 'List the keys to export in `columns`.')
    }
    return this.#columns!.map((column, index) => column.read(row as Row, index))
  }

  #cell (value: unknown, index: number): string {
    try {
      return defuse(toText(value))
    } catch (error) {
      const column = this.#columns?.[index]?.header ?? index + 1
      throw this.#wrong(`has a value in column ${show(column)} that cannot be written: ${messageOf(error)}.`, 'Give text, a number, a valid date or null.', error)
    }
  }

  #wrong (problem: string, fix: string, cause?: unknown): Error {
    return fault('FST_TH_DOWNLOAD', `Row ${this.#count} of the CSV ${problem}`, fix, cause)
  }
}

function toColumn (column: CsvColumn<never>): Column {
  if (typeof column === 'string') return toColumn({ key: column })
  if (column.value !== undefined) return { header: column.header, read: row => column.value(row as never) }
  const { key, header = key } = column
  return { header, read: (row, index) => Array.isArray(row) ? row[index] : row[key] }
}

function toText (value: unknown): string {
  if (typeof value === 'string') return value
  if (value === null || value === undefined) return ''
  if (typeof value === 'function' || value instanceof Promise) {
    if (value instanceof Promise) value.catch(() => {})
    throw new TypeError(`it is a ${typeof value === 'function' ? 'function' : 'promise'}`)
  }
  if (typeof value !== 'object') return String(value)
  if (value instanceof Date) return value.toISOString()
  if (value instanceof Uint8Array) return fromBytes(value)
  // Decimals, ids and the dates of libraries say in `toJSON` how they are exchanged.
  const plain: unknown = (value as { toJSON?: () => unknown }).toJSON?.()
  if (typeof plain === 'string' || typeof plain === 'number') return String(plain)
  if (!Array.isArray(value) && typeof value.toString === 'function' && value.toString !== Object.prototype.toString) return String(value)
  return JSON.stringify(value, (_key, item: unknown) => forJson(item))
}

/** Drivers give some text columns as bytes. Other bytes would be garbled beyond repair. */
function fromBytes (bytes: Uint8Array): string {
  if (!isUtf8(bytes)) throw new TypeError('it is bytes that are not text')
  return new TextDecoder().decode(bytes)
}

/** JSON would refuse a bigint, and print a set or a map as `{}`. */
function forJson (item: unknown): unknown {
  if (typeof item === 'bigint') return String(item)
  return item instanceof Set ? [...item] : item instanceof Map ? Object.fromEntries(item) : item
}

function defuse (text: string): string {
  return FORMULA.test(text) && !NEGATIVE_NUMBER.test(text) ? `'${text}` : text
}
