// `defineForm`: checks a schema and its options once, at start-up.
import type { FastifyRequest } from 'fastify'
import { anything, isRecord, shape, show } from '../support/checks.js'
import { fault } from '../support/errors.js'
import { fill } from './entries.js'
import { applyFieldOptions, checkFormOptions, refuseBlindConditions } from './field-options.js'
import { FilledForm } from './form.js'
import type { Data, DataFields, GuardedIn, KnownFields, WithInput } from './infer.js'
import { allFields, buildModel, type ModelField } from './model.js'
import { isKnownFormat } from './schema/formats.js'
import { wrongDefinition, type Schema } from './schema/keywords.js'
import { SchemaReader } from './schema/reader.js'
import { References } from './schema/references.js'
import { Validator } from './schema/validator.js'
import { newEntry } from './shared/field.js'
import { isPlainObject } from './shared/posted.js'
import { isStandardSchema, LibrarySchema } from './standard/schema.js'
import type { FormDefinition, FormOptions } from './types.js'

const checkFromOptions = shape({ readOnly: anything })

/**
 * Makes a form from the schema of an object: JSON Schema, TypeBox, Zod, Valibot or ArkType.
 * A mistake in the schema or the options throws here.
 */
export function defineForm<
  const S extends object,
  const Fields extends DataFields<S> = DataFields<S>,
  Input = unknown
> (
  schema: S & WithInput<Input>,
  options?: FormOptions<NoInfer<Data<S, GuardedIn<Fields>>>, Fields & NoInfer<KnownFields<S, Fields, Input>>>
): FormDefinition<Data<S, GuardedIn<Fields>>, Input> {
  return new Definition(schema, (options ?? {}) as never) as never
}

/** What a schema comes to, once its references are known. */
interface Compiled {
  readonly root: ModelField
  readonly fields: ModelField[]
  readonly validator: Validator
}

export class Definition {
  /** For a schema of Zod, Valibot or ArkType. */
  readonly library: LibrarySchema | undefined
  readonly #schema: Schema
  #compiled: Compiled | undefined

  constructor (schema: unknown, readonly options: FormOptions) {
    this.library = isStandardSchema(schema) ? new LibrarySchema(schema) : undefined

    const json = this.library?.json ?? schema
    if (!isRecord(json)) throw wrongDefinition(`The schema is ${show(json)}.`, 'Give the schema of an object.')
    checkFormOptions(options, '')
    this.#schema = json

    // One that refers to a schema of the app waits for `link`.
    const references = new References(json)
    if (references.findOutside() === undefined) this.#compiled = this.#compile(references)
  }

  get root (): ModelField {
    return this.#ready().root
  }

  get fields (): ModelField[] {
    return this.#ready().fields
  }

  get validator (): Validator {
    return this.#ready().validator
  }

  get hasFiles (): boolean {
    return this.fields.some(({ file }) => file !== undefined)
  }

  /** Gives it the schemas of `app.addSchema`, if it needs them. */
  link (shared: unknown[]): void {
    this.#compiled ??= this.#compile(new References(this.#schema, shared))
  }

  /** The fields whose format nothing checks. A library checks its own. */
  withUnknownFormat (): ModelField[] {
    if (this.library !== undefined) return []
    return this.fields.filter(({ format }) => format !== undefined && !isKnownFormat(format))
  }

  from (values?: object | null, options: { readOnly?: unknown } = {}): FilledForm {
    const record = values ?? {}
    if (!isRecord(record) || typeof record.then === 'function') {
      const fix = 'Give an object with the values of the fields; await a promise first.'
      throw fault('FST_TH_ARGUMENT', `\`from\` was given ${show(values)}.`, fix)
    }
    checkFromOptions(options, '')

    const root = fill(newEntry(this.root, undefined, ''), record)
    const isNew = isPlainObject(record) && Object.keys(record).length === 0
    return new FilledForm({ definition: this, root, messages: new Map(), isNew }, record, Boolean(options.readOnly))
  }

  of ({ form }: Pick<FastifyRequest, 'form'>): FilledForm {
    if (form instanceof FilledForm && FilledForm.stateOf(form).definition === this) return form

    throw fault(
      'FST_TH_NO_FORM',
      'This request was not bound to this form.',
      'Give the route `config: { form }` with the same form, and call `of` in its handler.'
    )
  }

  #ready (): Compiled {
    if (this.#compiled !== undefined) return this.#compiled

    throw wrongDefinition(
      `The schema refers to ${show(new References(this.#schema).findOutside())}, which is not in it.`,
      'Put that schema under `$defs`. For one of `app.addSchema`, make the form the `config.form` of a route, ' +
      'and use it once the app is ready.'
    )
  }

  #compile (references: References): Compiled {
    const reader = new SchemaReader(references)
    const root = buildModel(this.#schema, reader)
    const fields = allFields(root)
    const validator = new Validator(this.#schema, reader)
    applyFieldOptions(fields, this.options.fields ?? {})
    if (this.options.load === undefined) refuseBlindConditions(fields)

    for (const field of fields.slice(1)) {
      const isGuarded = (field.access ?? 'edit') !== 'edit' || field.schema.readOnly === true
      if (isGuarded || field.onlyIf !== undefined) this.library?.allowAbsent(field)

      // A list with every box unticked is empty. Were it absent, the library would put in its default.
      if (this.library && field.kind === 'array' && field.schema.default !== undefined) field.required = true
    }
    return { root, fields, validator }
  }
}
