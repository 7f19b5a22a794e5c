// A Standard Schema as a form uses it: its JSON Schema for the markup, and its own verdict on the data.
import { isRecord } from '../../support/checks.js'
import { isFault, messageOf } from '../../support/errors.js'
import type { ModelEntry } from '../entries.js'
import type { ModelField } from '../model.js'
import { patternOf, schemasIn, wrongDefinition, type Schema } from '../schema/keywords.js'
import { entryAt } from '../schema/report.js'
import { URI_FORMATS } from '../shared/convert.js'
import { TEMPORAL } from '../shared/dates.js'
import { eachEntry, isExempt, type Entry } from '../shared/field.js'
import { formatProblem, Problem } from '../shared/messages.js'
import { splitName } from '../shared/names.js'
import { isPlainObject } from '../shared/posted.js'
import { arktype } from './arktype.js'
import { withoutExempt } from './exempt.js'
import { exportInput, type Issue, type Library, type Result, type StandardSchema } from './library.js'
import { addNotes } from './notes.js'
import { valibot } from './valibot.js'
import { zod } from './zod.js'

const LIBRARIES = new Map([['zod', zod], ['valibot', valibot], ['arktype', arktype]])

/** Nothing tells its own messages from the author's, so all are shown, and the browser can give none of them. */
const OTHER_LIBRARY: Library = {
  describe (schema) {
    const exported = { ...exportInput(schema) }
    addNotes(exported, { serverOnly: true })
    return exported
  },
  ownMessage: ({ message }) => message
}

/** What `z.toJSONSchema` gives has the mark too, but is meant as JSON Schema. */
export function isStandardSchema (value: unknown): value is StandardSchema {
  if (!isRecord(value) && typeof value !== 'function') return false

  const isJsonSchema = isPlainObject(value) && ['properties', '$schema', '$ref'].some(key => key in value)
  return '~standard' in value && !isJsonSchema
}

export class LibrarySchema {
  readonly json: Schema
  readonly #library: Library
  #schema: StandardSchema

  constructor (schema: StandardSchema) {
    const { vendor, jsonSchema } = schema['~standard']
    if (jsonSchema === undefined) throw noJsonSchema(vendor)

    this.#schema = schema
    this.#library = LIBRARIES.get(vendor) ?? OTHER_LIBRARY

    try {
      this.json = this.#library.describe(schema)
    } catch (error) {
      if (isFault(error)) throw error

      const problem = `The ${vendor} schema gives no JSON Schema: ${messageOf(error)}.`
      throw wrongDefinition(problem, 'Give the form types that a visitor can enter.', error)
    }
    separateFormats(this.json)
  }

  /** A library gives no data while a field that it requires is missing, so such a field must become optional. */
  allowAbsent (field: ModelField): void {
    const changed = this.#library.withOptional?.(this.#schema, splitName(field.path))
    if (changed !== undefined) {
      this.#schema = changed
    } else if (field.required) {
      throw wrongDefinition(
        `"${field.path}" can be left out by \`onlyIf\` or \`access\`, but the schema requires it.`,
        'Make it optional in the schema, and give it `requiredIf`.'
      )
    }
  }

  /**
   * Adds the library's issues to the entries, and gives its output if it has none.
   * `foretold` is what the JSON Schema found, which words the issues that the author did not.
   */
  async check (
    root: ModelEntry,
    data: unknown,
    foretold: Map<Entry, Problem[]>
  ): Promise<{ value: unknown } | undefined> {
    let result = await this.#validate(inputOf(root, data, () => true))

    // A saved value that the user may not edit is not checked.
    const wrong = new Set(result.issues?.map(issue => lockedAround(entryOf(issue, root))))
    wrong.delete(undefined)
    if (wrong.size > 0) result = await this.#validate(inputOf(root, data, entry => !wrong.has(entry)))

    if (result.issues === undefined) return { value: withoutExempt(root, result.value) }

    for (const issue of result.issues) this.#report(issue, root, foretold)
    return undefined
  }

  async #validate (input: unknown): Promise<Result> {
    return this.#library.validate?.(this.#schema, input) ?? this.#schema['~standard'].validate(input)
  }

  #report (issue: Issue, root: ModelEntry, foretold: Map<Entry, Problem[]>): void {
    let entry = entryOf(issue, root)
    // The page may have no place for the message of such a field.
    while (isExempt(entry) && entry.parent !== undefined) entry = entry.parent
    if (entry.problems.length > 0) return

    const message = this.#library.ownMessage(issue)
    if (message !== undefined) {
      entry.problems.push(Problem.worded(message))
      return
    }

    const named = this.#library.problemOf?.(issue)
    const isForetold = foretold.get(entry)?.some(({ key }) => key !== 'invalid')
    if (named !== undefined && !isForetold) {
      entry.problems.push(named)
      return
    }

    // An issue of a whole union or group is one mistake with those of the fields in it.
    const known = [...below(entry)].filter(inner => inner.problems.length > 0 || foretold.has(inner))
    for (const inner of known) {
      if (inner.problems.length === 0) inner.problems.push(...foretold.get(inner) ?? [])
    }
    if (known.length === 0) entry.problems.push(vagueProblem(entry))
  }
}

function noJsonSchema (vendor: string): Error {
  const fixes: Record<string, string> = {
    valibot: 'Wrap it in `toStandardJsonSchema`, which `npm install @valibot/to-json-schema` brings.',
    zod: 'Use `zod` 4.2 or later, and not `zod/mini`.'
  }
  const fix = fixes[vendor] ?? 'Use a version of it that has Standard JSON Schema, or give a JSON Schema.'
  return wrongDefinition(`This ${vendor} schema has no Standard JSON Schema.`, fix)
}

/** A library exports a format along with its own pattern for it. That is one check, with the format's message. */
function separateFormats (schema: Schema): void {
  const { format, pattern } = schema
  if (typeof format === 'string' && typeof pattern === 'string') {
    delete schema.pattern
    if (!TEMPORAL.has(format) && !URI_FORMATS.includes(format)) addNotes(schema, { shape: patternOf(pattern) })
  }
  schemasIn(schema).forEach(separateFormats)
}

function entryOf ({ path = [] }: Issue, root: ModelEntry): ModelEntry {
  return entryAt(root, Array.from(path, step => String(typeof step === 'object' ? step.key : step)))
}

/** The outermost entry around this one that the user may not edit. */
function lockedAround (entry: Entry | undefined): Entry | undefined {
  return entry?.locked === undefined ? undefined : lockedAround(entry.parent) ?? entry
}

function below (entry: Entry): Entry[] {
  const entries: Entry[] = []
  eachEntry(entry, inner => entries.push(inner))
  return entries
}

function vagueProblem ({ field, value }: ModelEntry): Problem {
  if (value === undefined) return new Problem('required')

  const { shape } = field
  const isMisshapen = shape !== undefined && !new RegExp(shape.source, shape.flags).test(String(value))
  return isMisshapen ? formatProblem(field.format) : new Problem('invalid')
}

/** A copy of the data, with the types that the library wants. */
function inputOf (entry: ModelEntry, value: unknown, keeps: (entry: Entry) => boolean): unknown {
  const { field, children, variant } = entry
  if (value === undefined || value === null) return value

  if (field.kind === 'array' && Array.isArray(value)) {
    return children.map((row, index) => inputOf(row, value[index], keeps))
  }
  if (field.kind === 'object' && isRecord(value)) {
    const given = children.filter(child => Object.hasOwn(value, child.field.key) && keeps(child))
    return Object.fromEntries(given.map(child => [child.field.key, inputOf(child, value[child.field.key], keeps)]))
  }

  switch ((variant ?? field).inputType) {
    case 'date': return new Date(entry.carried ?? String(value))
    case 'bigint': return Number.isInteger(value) ? BigInt(Number(value)) : value
    case 'minutes': return String(value).replace(/(\d\d:\d\d):00$/, '$1')
    default: return value
  }
}
