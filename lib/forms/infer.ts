// The type that a JSON Schema implies. TypeBox's types have the shape of their schemas, so they need no code of their own.

/**
 * `Guarded` has the names of the fields that have `access`. A user may be denied those, so they are optional.
 * Fields that are `readOnly` are never in the data.
 */
export type Infer<S, Guarded = never> = S extends { static: infer Given, params: unknown[] } ? Loosened<Given, Guarded> : Value<S, S, Guarded>

/** Before 1.0, as `@sinclair/typebox`, a schema carried its type with it. */
type Loosened<T, Guarded> = [Guarded] extends [never]
  ? T
  : T extends ReadonlyArray<infer Item>
    ? Array<Loosened<Item, Below<Guarded, '[]'>>>
    : T extends object
      ? Flat<{ [Key in keyof T as Exclude<Key, Guarded>]: Loosened<T[Key], Below<Guarded, Key>> } & { [Key in keyof T as Extract<Key, Guarded>]?: T[Key] }>
      : T

/** The names in `fields` whose options have `access`. */
export type GuardedIn<Fields> = { [Name in keyof Fields]: Fields[Name] extends { access: unknown } ? Name : never }[keyof Fields]

type Value<S, Root, Guarded> = S extends { '~unsafe': infer Given }
  ? Given
  : (Own<S, Scope<S, Root>, Guarded> & Referred<S, Scope<S, Root>, Guarded> & Union<S, Scope<S, Root>, Guarded> &
    (S extends { allOf: infer All } ? Every<All, Scope<S, Root>, Guarded> : unknown)) | (S extends { nullable: true } ? null : never)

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
  ? Scalars[Type]
  : Type extends 'array' ? List<S, Root, Below<Guarded, '[]'>> : Type extends 'object' ? Group<S, Root, Guarded> : unknown

type List<S, Root, Guarded> = S extends { prefixItems: infer Items extends readonly unknown[] } | { items: infer Items extends readonly unknown[] }
  ? { -readonly [Index in keyof Items]: Value<Items[Index], Root, never> }
  : S extends { items: infer Item } ? Array<Value<Item, Root, Guarded>> : unknown[]

type Group<S, Root, Guarded> = S extends { properties: infer P }
  ? Flat<
    { -readonly [Key in keyof P as Key extends Sure<S, P, Guarded> ? Key : never]: Value<P[Key], Root, Below<Guarded, Key>> } &
    { -readonly [Key in keyof P as Key extends Sure<S, P, Guarded> | Fixed<P> ? never : Key]?: Value<P[Key], Root, Below<Guarded, Key>> }
  >
  : Record<string, S extends { patternProperties: infer P }
    ? Value<P[keyof P], Root, never>
    : S extends { additionalProperties: infer Each extends object } ? Value<Each, Root, never> : unknown>

type Fixed<P> = { [Key in keyof P]: P[Key] extends { readOnly: true } ? Key : never }[keyof P]

/** A `required` that is only known to be a list of strings promises nothing. */
type Sure<S, P, Guarded> = S extends { required: ReadonlyArray<infer Key> } ? string extends Key ? never : Exclude<Key, Guarded | Fixed<P>> : never

type Below<Guarded, Key> = Guarded extends `${Key & string}.${infer Rest}`
  ? Rest
  : Guarded extends `${Key & string}[]${infer Rest}` ? `[]${Rest}` : never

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

type Union<S, Root, Guarded> = S extends { anyOf: ReadonlyArray<infer Branch> } | { oneOf: ReadonlyArray<infer Branch> }
  ? Value<Branch, Root, Guarded>
  : unknown

type Every<All, Root, Guarded> = All extends readonly [infer First, ...infer Rest] ? Value<First, Root, Guarded> & Every<Rest, Root, Guarded> : unknown

type Flat<T> = { [Key in keyof T]: T[Key] } & {}
