// The names and the saved values that a form's type allows.
//
// A schema library states its type, so a wrong name is refused. For JSON Schema the type is a guess from its keywords,
// so names are offered for completion and any other is let through.

type Leaf = string | number | bigint | boolean | Date | Blob | null | undefined

/** Below this many levels any name passes, which ends a type that contains itself. */
type Depth = [1, 1, 1, 1, 1]

/** The names of the fields in `T`. `Index` is what stands between the brackets of a row. */
export type Paths<T, Index extends string> = T extends object
  ? { [Key in keyof T & string]-?: Key | `${Key}${Inner<T[Key], Index, Depth>}` }[keyof T & string]
  : never

type Inner<T, Index extends string, Left> = T extends Leaf
  ? never
  : Left extends [1, ...infer Rest]
    ? T extends ReadonlyArray<infer Row>
      ? `[${Index}]` | `[${Index}]${Inner<Row, Index, Rest>}`
      : { [Key in keyof T & string]-?: `.${Key}` | `.${Key}${Inner<T[Key], Index, Rest>}` }[keyof T & string]
    : string

/** What `addError` takes. A name that is only known to be a string always passes. */
export type FieldName<Data, Input, Name extends string> = unknown extends Input
  ? Name | Paths<Data, `${number}`>
  : string extends Name ? Name : Name extends ErrorName<Input> ? Name : ErrorName<Input>

type ErrorName<Input> = '' | Paths<Input, `${number}`>

/** What `from` takes. */
export type Saved<Data, Input> = unknown extends Input
  ? object | { [Key in keyof Data]?: unknown }
  : SavedValue<Input> | SavedValue<Data>

/** A database gives dates, decimals as text, 0 or 1 for booleans, and where a file is kept. */
type SavedValue<T> = T extends ReadonlyArray<infer Row>
  ? Iterable<SavedValue<Row>>
  : T extends Leaf
    ? T | SavedLeaf<T>
    : T extends object ? { readonly [Key in keyof T]?: SavedValue<T[Key]> | null } : unknown

type SavedLeaf<T> = T extends boolean
  ? number
  : T extends number | bigint ? string | number | bigint | { toFixed (): string } : string | Date
