// Turns rows into CSV that a spreadsheet reads as data.
import { stringify, type Options } from 'csv-stringify/sync'
import { show } from '../support/checks.js'
import { fault, messageOf } from '../support/errors.js'
import { abandon } from '../support/promises.js'
import { escapeFormula, toCell } from './cell.js'
import type { Encoder } from './stream.js'
import type { CsvColumn, CsvOptions } from './types.js'

type Row = Record<string, unknown> | unknown[]

interface Column {
  readonly header: string
  readonly read: (row: Row, index: number) => unknown
}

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
    const hasOneColumn = records.every(cells => cells.length === 1)
    const text = this.#start + stringify(records, { ...this.#options, quoted_empty: hasOneColumn })

    this.#start = ''
    this.#records = []
    return text
  }

  #setColumns (given: ReadonlyArray<CsvColumn<never>>): Column[] {
    const columns = given.map(toColumn)
    this.#columns = columns
    if (this.#header) this.#records.push(columns.map(({ header }) => escapeFormula(header)))
    return columns
  }

  #values (row: unknown): unknown[] {
    if (!isRow(row)) {
      abandon(row)
      throw this.#wrong(`is ${show(row)}.`, 'Give each row as an object or a list.')
    }
    return Array.isArray(row) ? this.#valuesOfList(row) : this.#valuesOfObject(row)
  }

  #valuesOfList (row: unknown[]): unknown[] {
    const columns = this.#columns
    if (columns === undefined) return Array.from(row)
    if (row.length <= columns.length) return readRow(row, columns)

    const problem = `has ${row.length} cells, but \`columns\` names only ${columns.length}.`
    throw this.#wrong(problem, 'Give each cell an entry in `columns`.')
  }

  #valuesOfObject (row: Record<string, unknown>): unknown[] {
    if (this.#columns === undefined) return readRow(row, this.#takeColumnsFrom(row))

    const known = this.#keys
    const extra = known && Object.keys(row).find(key => !known.has(key))
    if (extra === undefined) return readRow(row, this.#columns)

    const problem = `has the key ${show(extra)}, which the first row lacks.`
    throw this.#wrong(problem, 'List the keys to export in `columns`.')
  }

  #takeColumnsFrom (row: Record<string, unknown>): Column[] {
    if (this.#count > 1) {
      throw this.#wrong('is an object, but the first row was a list.', 'Give all rows in one form, or set `columns`.')
    }

    const keys = Object.keys(row)
    if (keys.length === 0) {
      const fix = 'List the keys to export in `columns`; getters count there.'
      throw this.#wrong('has no keys of its own to take the columns from.', fix)
    }

    this.#keys = new Set(keys)
    return this.#setColumns(keys)
  }

  #cell (value: unknown, index: number): string {
    try {
      return toCell(value)
    } catch (error) {
      const column = this.#columns?.[index]?.header ?? index + 1
      const problem = `has a value in column ${show(column)} that cannot be written: ${messageOf(error)}.`
      throw this.#wrong(problem, 'Give text, a number, a valid date or null.', error)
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

/** Some objects keep what they hold in no key, and would give an empty or a garbled row. */
function isRow (value: unknown): value is Row {
  if (typeof value !== 'object' || value === null) return false
  return !(value instanceof Promise || value instanceof Map || value instanceof Set || ArrayBuffer.isView(value))
}

function readRow (row: Row, columns: Column[]): unknown[] {
  return columns.map((column, index) => column.read(row, index))
}
