// The public types of forms.
import type { FastifyReply, FastifyRequest } from 'fastify'
import type { Message, Messages } from './messages.js'
import type { FieldName, Saved } from './paths.js'
import type { Access, Comparison, FileRules } from './shared/field.js'
import type { ClientChecks } from './shared/wire.js'

type Awaitable<T> = T | Promise<T>

type OptionValue = string | number | bigint | boolean

/** Values, `{ value, label }` objects, or a dict of labels by value. */
type Options = ReadonlyArray<OptionValue | { value: OptionValue, label?: Message | null }> | Record<string, Message>

/** The name of a field that must be filled, the values that fields must have, or a function of the data. */
type Condition<Data> = string | Record<string, unknown> | ((data: Draft<Data>) => unknown)

/** Options of the forms plugin. */
export interface FormsOptions {
  /** Messages in place of the defaults, for every form. */
  messages?: Messages
  /** Localises each message, label, description and choice. Placeholders such as `{label}` are filled afterwards. */
  translate?: (text: string, request: FastifyRequest) => string | undefined
  /** A language tag. It decides what `1,234` and `03/04/2024` mean, and how values print. */
  locale?: string | ((request: FastifyRequest) => string | undefined)
  /** The zone in which a `date-time` is shown and typed. Default: UTC. */
  timeZone?: string | ((request: FastifyRequest) => string | undefined)
  /** Default attributes of every `<form th-form>`. */
  formAttributes?: Record<string, unknown>
  /** When the script shows messages. Default: `'blur'`, as a field is left and before a submit. */
  clientChecks?: ClientChecks
  /** `'forms'` refuses URL-encoded bodies on routes with no `config.form` or `config.csrf`. Default: `'everywhere'`. */
  urlencoded?: 'everywhere' | 'forms'
  /** `false` turns the check off. An object fits the form's field to the app's own `@fastify/csrf-protection`. */
  csrf?: boolean | {
    /** The name of the hidden field. Default: `_csrf`. */
    field?: string
    /** Makes the token. Default: `reply.generateCsrf()`. */
    token?: (request: FastifyRequest, reply: FastifyReply) => string
  }
  /** Past one of these a post is refused with 413. */
  limits?: {
    /** Values in one post. Default: 5,000. */
    fields?: number
    /** Rows in one list. Default: 1,000. */
    rows?: number
    /** Parts in one name; `links[0].url` has three. Default: 8. */
    depth?: number
    /** Bytes in a file whose field has no size of its own. Default: 10,000,000. */
    fileSize?: number
    /** Files in one post. Default: 20. */
    files?: number
  }
}

/** What a design system's plugin gives to `app.formDefaults`. The app's own options win over it. */
export interface FormDefaults {
  clientChecks?: ClientChecks
  /** Attributes of each `th-error-summary` element, in place of ours. `false` takes one away. */
  summaryAttributes?: Record<string, unknown>
}

/** What the schema cannot say about a field. */
export interface FieldOptions<Data = Record<string, unknown>> {
  /** Required when the named field is filled, when other fields have these values, or when the function says so. */
  requiredIf?: Condition<Data>
  /** Written as `requiredIf` is. Unless it holds, the field is not checked, and is absent from the data. */
  onlyIf?: Condition<Data>
  /** The only values that it takes. A function is asked once a request. */
  options?: Options | ((request: FastifyRequest) => Awaitable<Options>)
  /** Makes a string a file, and a list of strings several. */
  file?: FileRules
  /** Compares the value with that of another field, given by name. */
  compare?: Partial<Record<Comparison, string>>
  /** Whether the user may edit the field, only read it, or not see it. A function is asked once a request. */
  access?: Access | ((request: FastifyRequest) => Awaitable<Access>)
  /** The name of its template in `editors/` and `displays/`. */
  template?: string
  /** Messages in place of the defaults, for this field. */
  messages?: Messages
}

/** The second argument of `defineForm`. */
export interface FormOptions<Data = Record<string, unknown>, Fields = Record<string, FieldOptions<Data>>> {
  /** By name: `name`, `address.zip`, `links[].url`. */
  fields?: Fields
  /** Further checks. It runs once all others have passed, so `data` is what the schema promises. */
  validate?: (data: Data, request: FastifyRequest) => Awaitable<readonly FormError[] | undefined | void>
  /** Gives the saved record on a post. Rules and a failed post then see the fields that the user may not edit. */
  load?: (request: FastifyRequest) => Awaitable<object | null | undefined>
  /** Messages in place of the defaults, for this form. */
  messages?: Messages
  /** `get` makes a search form: it is bound from the query, and has no CSRF token. */
  method?: 'get' | 'post'
  /** `false` turns the CSRF check off for this form. */
  csrf?: boolean
  /** When the script shows messages, in place of the plugin's option. */
  clientChecks?: ClientChecks
}

/** One thing that is wrong. `field` is a name such as `links[0].url`, or `''` for the form as a whole. */
export interface FormError {
  field: string
  message: Message
}

/** Data that has not passed the checks, so any part may be missing. */
export type Draft<Data> = Data extends ReadonlyArray<infer Item>
  ? Array<Draft<Item> | undefined>
  : Data extends Blob ? Data : Data extends object ? { [Key in keyof Data]?: Draft<Data[Key]> } : Data

/** What a form holds until it is valid. `Input` is known for a schema library, whose transforms have yet to run. */
type Unchecked<Data, Input> = unknown extends Input ? Draft<Data> : Draft<Data> | Draft<Input>

/** A form with its values: `request.form`, or what `from` gives. Testing `valid` narrows `data`. */
export type Form<Data = Record<string, unknown>, Input = unknown> = {
  /** All that is wrong, in the order of the fields. */
  readonly errors: readonly FormError[]
  readonly readOnly: boolean
  /** Adds an error, which makes the form invalid. */
  addError<Name extends string> (field: FieldName<Data, Input, Name>, message: Message): void
} & ({ readonly valid: true, readonly data: Data } | { readonly valid: false, readonly data: Unchecked<Data, Input> })

/** What `defineForm` gives: the value for a route's `config.form`. */
export interface FormDefinition<Data = Record<string, unknown>, Input = unknown> {
  /** A form to render, filled with these values and the schema's defaults. */
  from (values?: Saved<Data, Input> | null, options?: { readOnly?: boolean }): Form<Data, Input>
  /** `request.form`, with the type that the schema implies. It takes a request of HTTP/1 or HTTP/2. */
  of (request: Pick<FastifyRequest, 'form'>): Form<Data, Input>
}

/** The type of a form's valid data: `DataOf<typeof profile>`. */
export type DataOf<Definition> = Definition extends { of (request: never): infer Bound }
  ? Bound extends { valid: true, data: infer Data } ? Data : never
  : never
