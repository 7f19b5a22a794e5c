// `defineForm`: checks a schema and its options once, at start-up.
import type { FastifyRequest } from 'fastify'
import { anything, boolean, callback, isRecord, oneOf, recordOf, rule, shape, show, text } from '../support/checks.js'
import { fault } from '../support/errors.js'
import { didYouMean } from '../support/suggest.js'
import { ACCESS } from './access.js'
import { fill } from './entries.js'
import { FilledForm } from './form.js'
import type { GuardedIn, Infer } from './infer.js'
import { checkMessages } from './messages.js'
import { allFields, buildModel, childrenOf, type ModelField } from './model.js'
import { SchemaReader, wrongDefinition, type Schema } from './schema.js'
import { isPlainFunction } from './settings.js'
import { TEMPORAL } from './shared/dates.js'
import { COMPARISONS, newEntry } from './shared/field.js'
import { splitName } from './shared/names.js'
import type { FieldOptions, FormDefinition, FormOptions } from './types.js'
import { compileValidator, type Validator } from './validator.js'

const checkOptions = shape({
  fields: recordOf(shape({
    requiredIf: rule('the name of a field, values by name, or a function that is not async',
      value => typeof value === 'string' || isRecord(value) || isPlainFunction(value)),
    compare: shape(Object.fromEntries(COMPARISONS.map(name => [name, text]))),
    access: rule('"edit", "read", "hide" or a function', value => typeof value === 'function' || ACCESS.includes(value as never)),
    template: text,
    messages: checkMessages
  })),
  validate: callback,
  load: callback,
  messages: checkMessages,
  method: oneOf('get', 'post'),
  csrf: boolean
})

const checkFromOptions = shape({ readOnly: anything })

/** Data of a schema that TypeScript knows nothing about is still an object. */
type Data<S, Guarded = never> = unknown extends Infer<S, Guarded> ? Record<string, unknown> : Infer<S, Guarded>

/** Makes a form from the JSON Schema of an object. A mistake in the schema or the options throws here. */
export function defineForm<const S extends object, const Fields extends Record<string, FieldOptions<Data<S>>> = Record<string, FieldOptions<Data<S>>>> (
  schema: S, options?: FormOptions<NoInfer<Data<S, GuardedIn<Fields>>>, Fields>
): FormDefinition<Data<S, GuardedIn<Fields>>> {
  return new Definition(schema, (options ?? {}) as never) as never
}

export class Definition {
  readonly root: ModelField
  readonly fields: ModelField[]
  readonly validator: Validator

  constructor (schema: unknown, readonly options: FormOptions) {
    if (!isRecord(schema)) throw wrongDefinition(`The schema is ${show(schema)}.`, 'Give the JSON Schema of an object.')
    checkOptions(options, '')
    const reader = new SchemaReader(schema as Schema)
    this.root = buildModel(schema, reader)
    this.fields = allFields(this.root)
    this.validator = compileValidator(schema, reader)
    const paths = new Map(this.fields.slice(1).map(field => [field.path, field]))
    for (const [path, given] of Object.entries(options.fields ?? {})) {
      const field = paths.get(path)
      if (field === undefined) {
        throw wrongDefinition(`\`fields\` has "${path}", which the schema has not.`, didYouMean(path, paths.keys(), `Use one of: ${[...paths.keys()].join(', ')}.`))
      }
      this.#checkRules(Object.assign(field, given))
    }
  }

  from (values?: object | null, options: { readOnly?: unknown } = {}): FilledForm {
    if (values !== undefined && values !== null && (!isRecord(values) || typeof values.then === 'function')) {
      throw fault('FST_TH_ARGUMENT', `\`from\` was given ${show(values)}.`, 'Give an object with the values of the fields; await a promise first.')
    }
    checkFromOptions(options, '')
    const root = fill(newEntry(this.root, undefined, ''), values ?? {})
    return new FilledForm({ definition: this, root, messages: new Map() }, values ?? {}, Boolean(options.readOnly))
  }

  of (request: Pick<FastifyRequest, 'form'>): FilledForm {
    const { form } = request as { form?: unknown }
    if (form instanceof FilledForm && FilledForm.stateOf(form).definition === this) return form
    throw fault('FST_TH_NO_FORM', 'This request was not bound to this form.', 'Give the route `config: { form }` with the same form, and call `of` in its handler.')
  }

  #checkRules (field: ModelField): void {
    const { requiredIf, compare = {} } = field
    const conditions = typeof requiredIf === 'string' ? [requiredIf] : Object.keys(isRecord(requiredIf) ? requiredIf : {})
    field.dependsOn = conditions.map(name => this.#near(field, name))
    for (const name of Object.values(compare).filter(each => each !== undefined)) {
      const other = this.#near(field, name)
      field.dependsOn.push(other)
      if (sortOf(field) === undefined || sortOf(field) !== sortOf(other)) {
        throw wrongDefinition(`"${field.path}" cannot be compared with "${name}".`, 'Compare two numbers, two dates, two times or two strings.')
      }
    }
  }

  /** The field that a rule names: in the same group or row, else further out. */
  #near (field: ModelField, name: string): ModelField {
    const parentOf = (child: ModelField): ModelField | undefined => this.fields.find(each => childrenOf(each).includes(child))
    const known: string[] = []
    for (let group = parentOf(field); group !== undefined; group = parentOf(group)) {
      const found = splitName(name).reduce<ModelField | undefined>((at, key) => at?.fields.find(each => each.key === key), group)
      if (found !== undefined && found !== group) return found
      known.push(...group.fields.map(({ key }) => key))
    }
    throw wrongDefinition(`A rule of "${field.path}" names "${name}", which the schema has not.`, didYouMean(name, known, `Use one of: ${known.join(', ')}.`))
  }
}

function sortOf ({ kind, format }: ModelField): string | undefined {
  if (kind === 'object' || kind === 'array' || kind === 'json') return undefined
  return kind === 'integer' ? 'number' : TEMPORAL.get(format) ?? kind
}
