// A rendered part as it is stored: JSON, with nothing of the request or the process that made it.
import type { BlockOptions, Placeholder, PushOptions } from '../../assets/declare/declaration.js'
import type { PerRequestKind } from '../../template/render/cached.js'

export interface Entry {
  readonly content: Content
  /** What runs for each request. Pieces and declarations name these by their index. */
  readonly calls: readonly StoredCall[]
  readonly tokens: Tokens
  /** The request headers that it depends on. */
  readonly vary: readonly string[]

  readonly tags: readonly string[]
  /** In milliseconds since 1970. Between the two it is stale. */
  readonly freshUntil: number
  readonly keptUntil: number

  /** The facts about the request that it read, which are therefore in its key. */
  readonly facts: readonly string[]
  readonly asked: Asked
}

/** The names that it looked for outside itself. A page that has one of them must fail on a hit as on a miss. */
export interface Asked {
  readonly variables: readonly string[]
  readonly locals: readonly string[]
  readonly provided: readonly string[]
}

/** Random texts in it that stand for what belongs to one reply. */
export interface Tokens {
  readonly idPrefix?: string | undefined
  readonly key?: string | undefined
  /** For the `uid` of the template around the tag. */
  readonly uid?: string | undefined
  /** For facts such as the CSRF token, by their names. */
  readonly facts: Readonly<Record<string, string>>
}

export interface Content {
  readonly pieces: readonly StoredPiece[]
  readonly declarations: readonly StoredDeclaration[]
}

/** The file, as `Sources` names it, then the line, the column and the tag. */
export type StoredLocation = readonly [file: string, line: number, column: number, tag: string]

export type StoredPiece =
  | string
  | { readonly call: number }
  | { readonly placeholder: Placeholder, readonly at: StoredLocation }

export type StoredDeclaration =
  | { readonly call: number }
  /** A `StoredBlock` as JSON. Equal texts give the same block, for which the order of a page can be kept. */
  | { readonly block: string }
  /** The client code beside a template, whichever build is the present one. */
  | { readonly client: StoredLocation }
  | { readonly push: PushOptions, readonly content: Content, readonly at: StoredLocation | undefined }

export interface StoredBlock {
  readonly options: BlockOptions
  readonly items: ReadonlyArray<readonly [element: string, packedAttributes: string, text: string, key: string]>
  readonly at: StoredLocation | undefined
  readonly constant: boolean
  /** For the note that a file is a layout. */
  readonly level: number | undefined
}

export interface StoredCall {
  readonly kind: PerRequestKind
  readonly name: string
  readonly at: StoredLocation
  readonly scope: readonly string[] | undefined
  /** Its props or attributes, packed. */
  readonly values: string
  /** What was provided around it inside the part, packed, the outermost first. */
  readonly provided: ReadonlyArray<readonly [name: string, value: string | null]>
  /** Its body, and then its named slots. */
  readonly bodies: ReadonlyArray<readonly [name: string, content: Content]>
}
