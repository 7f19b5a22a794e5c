// The type that a schema implies. TypeBox's types have the shape of their schemas, so they need no code of their own.
import type { Paths } from './paths.js'
import type { FieldOptions } from './types.js'

/** Data of a schema that TypeScript knows nothing about is still an object. */
export type Data<S, Guarded = never> = unknown extends Infer<S, Guarded> ? Record<string, unknown> : Infer<S, Guarded>

/** What a schema library takes, before its transforms. Unknown for JSON Schema. */
type InputOf<S> = S extends { '~standard': { types?: { input: infer Input } | undefined } } ? Input : unknown

/** Finds the same by inference, which gives `unknown` and no open question where the schema's type is a parameter. */
export type WithInput<Input> = { '~standard'?: { types?: { input: Input } | undefined } } | object

/** The option `fields`. Its functions see the data as it was posted. */
export type DataFields<S> = Record<string, FieldOptions<Posted<S>>>

type Posted<S> = unknown extends InputOf<S> ? Data<S> : InputOf<S>

/** Lets an editor complete the names in `fields`. For a schema library it also refuses any other name. */
export type KnownFields<S, Fields, Input> = { [Name in Paths<Posted<S>, ''>]?: FieldOptions<Posted<S>> } &
  (unknown extends Input ? unknown : UnknownFields<Fields, Paths<Input, ''>>)

type UnknownFields<Fields, Known> = string extends keyof Fields
  ? unknown
  : { [Name in Exclude<keyof Fields, Known>]: never }

/**
 * `Guarded` has the names of the fields that have `access` or `onlyIf`, which are optional, and a `FileAt` for each
 * that has `file`. Fields that are `readOnly` are never in the data.
 */
type Infer<S, Guarded = never> = S extends { '~standard': { types?: { output: infer Output } | undefined } }
  ? Loosened<Output, Guarded>
  : S extends { static: infer Given, params: unknown[] } ? Loosened<Given, Guarded> : Value<S, S, Guarded>

/** For a schema that carries its type with it, as those of libraries and of TypeBox before 1.0 do. */
type Loosened<T, Guarded> = [Guarded] extends [never]
  ? T
  : T extends ReadonlyArray<infer Item>
    ? Array<Loosened<Item, BelowRows<Guarded>>>
    : T extends string
      ? IsFile<Guarded> extends true ? File : T
      : T extends Date | Blob ? T : T extends object ? LoosenedGroup<T, Guarded> : T

type LoosenedGroup<T, Guarded> = Flat<
  { [Key in keyof T as Exclude<Key, Guarded>]: Loosened<T[Key], Below<Guarded, Key>> } &
  { [Key in keyof T as Extract<Key, Guarded>]?: Loosened<T[Key], Below<Guarded, Key>> }
>

/** It reads as a field inside the one that is a file, so that it is handed down as names are. */
type FileAt<Name> = `${Name & string}.~file`

type IsFile<Guarded> = '~file' extends Guarded ? true : false

export type GuardedIn<Fields> = {
  [Name in keyof Fields]:
    | (Fields[Name] extends { access: unknown } | { onlyIf: unknown } ? Name : never)
    | (Fields[Name] extends { file: object } ? FileAt<Name> : never)
}[keyof Fields]

type Value<S, Root, Guarded> = S extends { '~unsafe': infer Given }
  ? Given
  : Combined<S, Scope<S, Root>, Guarded> | (S extends { nullable: true } ? null : never)

type Combined<S, Root, Guarded> = Own<S, Root, Guarded> & Referred<S, Root, Guarded> & Union<S, Root, Guarded> &
  (S extends { allOf: infer All } ? Every<All, Root, Guarded> : unknown)

/** TypeBox keeps the definitions of a recursive type beside its reference. */
type Scope<S, Root> = S extends { $defs: object, $ref: string } ? S : Root

type Own<S, Root, Guarded> = S extends { const: infer Only }
  ? Only
  : S extends { enum: ReadonlyArray<infer Each> }
    ? Each
    : S extends { type: infer Type }
      ? Named<Type extends ReadonlyArray<infer Each> ? Each : Type, S, Root, Guarded>
      : S extends { properties: object } ? Named<'object', S, Root, Guarded> : unknown

interface Scalars { string: string, number: number, integer: number, boolean: boolean, null: null }

type Named<Type, S, Root, Guarded> = Type extends keyof Scalars
  ? [Type, IsFile<Guarded>] extends ['string', true] ? File : Scalars[Type]
  : Type extends 'array'
    ? List<S, Root, BelowRows<Guarded>>
    : Type extends 'object' ? Group<S, Root, Guarded> : unknown

type Tuple<Items extends readonly unknown[]> = { prefixItems: Items } | { items: Items }

type List<S, Root, Guarded> = S extends Tuple<infer Items>
  ? { -readonly [Index in keyof Items]: Value<Items[Index], Root, never> }
  : S extends { items: infer Item } ? Array<Value<Item, Root, Guarded>> : unknown[]

type Group<S, Root, Guarded> = S extends { properties: infer P }
  ? Flat<
    {
      -readonly [Key in keyof P as Key extends Sure<S, P, Guarded> ? Key : never]:
      Value<P[Key], Root, Below<Guarded, Key>>
    } & {
      -readonly [Key in keyof P as Key extends Sure<S, P, Guarded> | Fixed<P> ? never : Key]?:
      Value<P[Key], Root, Below<Guarded, Key>>
    }
  >
  : Record<string, S extends { patternProperties: infer P }
    ? Value<P[keyof P], Root, never>
    : S extends { additionalProperties: infer Each extends object } ? Value<Each, Root, never> : unknown>

type Fixed<P> = { [Key in keyof P]: P[Key] extends { readOnly: true } ? Key : never }[keyof P]

/** A `required` that is only known to be a list of strings promises nothing. */
type Sure<S, P, Guarded> = S extends { required: ReadonlyArray<infer Key> }
  ? string extends Key ? never : Exclude<Key, Guarded | Fixed<P>>
  : never

type Below<Guarded, Key> = Guarded extends `${Key & string}.${infer Rest}`
  ? Rest
  : Guarded extends `${Key & string}[]${infer Rest}` ? `[]${Rest}` : never

/** `file` on a list is said of its rows. */
type BelowRows<Guarded> = Below<Guarded, '[]'> | Extract<Guarded, '~file'>

type Referred<S, Root, Guarded> = S extends { $ref: infer Reference }
  ? Reference extends '#'
    ? Value<Root, Root, never>
    : Reference extends `#/${infer Pointer}`
      ? Value<At<Root, Pointer>, Root, Guarded>
      : Value<At<Root, `$defs/${Reference & string}`>, Root, Guarded>
  : unknown

type At<S, Pointer> = Pointer extends `${infer Key}/${infer Rest}`
  ? Key extends keyof S ? At<S[Key], Rest> : unknown
  : Pointer extends keyof S ? S[Pointer] : unknown

type Branches<Branch> = { anyOf: readonly Branch[] } | { oneOf: readonly Branch[] }

type Union<S, Root, Guarded> = S extends Branches<infer Branch>
  ? Value<Branch, Root, Guarded>
  : unknown

type Every<All, Root, Guarded> = All extends readonly [infer First, ...infer Rest]
  ? Value<First, Root, Guarded> & Every<Rest, Root, Guarded>
  : unknown

type Flat<T> = { [Key in keyof T]: T[Key] } & {}
