// The public types of the downloads plugin.

/** What `reply.file` sends. A string is the file's text, never a path. */
export type FileContent =
  | string | ArrayBuffer | ArrayBufferView | Blob
  | NodeJS.ReadableStream | ReadableStream | AsyncIterable<string | Uint8Array>

/** The options of `reply.file`. */
export interface FileOptions {
  /** The name to save the file under. Any text will do, a user's too. */
  name?: string
  /** Asks the browser to show the file, not to save it. */
  inline?: boolean
  /** The `Content-Type`. By default it follows the name. */
  type?: string
}

/** A key of the rows, a key with a header of its own, or a computed column. */
export type CsvColumn<Row = Record<string, unknown>> =
  | string
  | { key: string, header?: string, value?: undefined }
  | { header: string, value: (row: Row) => unknown }

/** The options of `reply.csv`. */
export interface CsvOptions<Row = Record<string, unknown>> extends FileOptions {
  /** The columns, in order. By default they are the keys of the first row. */
  columns?: ReadonlyArray<CsvColumn<Row>>
  /** What stands between cells. The default is a comma. */
  delimiter?: ',' | ';' | '\t' | '|'
  /** `false` leaves out the row of headers. */
  header?: boolean
  /** `false` leaves out the byte-order mark, by which Excel knows UTF-8. */
  bom?: boolean
}
