// Validates converted data with Ajv, and drops what only the other branches of a union have.
import type { ErrorObject, ValidateFunction } from 'ajv'
import { isRecord } from '../../support/checks.js'
import { isFault, messageOf } from '../../support/errors.js'
import type { ModelEntry } from '../entries.js'
import { isExempt, type Entry } from '../shared/field.js'
import { createAjv, type Refinement } from './ajv.js'
import { pointerKeys, wrongDefinition, type Schema } from './keywords.js'
import type { SchemaReader } from './reader.js'
import { entryAt, isAtOrBelow, report, subjectOf, type Refused } from './report.js'
import { rewriteSchema } from './rewrite.js'

/** One validation. `dataNow` gives the data as the entries have it at that moment. */
interface Run {
  readonly root: ModelEntry
  readonly dataNow: () => unknown
  readonly refused: Refused
}

export class Validator {
  readonly #validate: ValidateFunction
  /** Ajv is synchronous, so there is one at a time. */
  #run: Run | undefined

  constructor (schema: Schema, reader: SchemaReader) {
    try {
      const copy = rewriteSchema(schema, reader)
      const hasPrefixItems = JSON.stringify(copy).includes('"prefixItems":')
      this.#validate = createAjv(hasPrefixItems, this.#refine.bind(this)).compile(copy)
    } catch (error) {
      if (isFault(error)) throw error
      throw wrongDefinition(`The schema is not valid: ${messageOf(error)}.`, 'Correct the schema.', error)
    }
  }

  /** Adds what the schema finds wrong to the entries under `root`. */
  check (root: ModelEntry, dataNow: () => unknown): void {
    const run: Run = { root, dataNow, refused: new Map() }

    let errors = this.#errors(run)
    while (dropUnwanted(errors, root)) errors = this.#errors(run)

    const unions = failedUnions(errors, root)
    if (unions.length > 0) errors = this.#tryBranches(unions, run)

    for (const error of errors) report(error, root, run.refused)
  }

  #errors (run: Run): ErrorObject[] {
    run.refused.clear()
    this.#run = run

    try {
      return this.#validate(run.dataNow()) ? [] : this.#validate.errors ?? []
    } finally {
      // Both hold the data, which is not to outlive its request.
      this.#validate.errors = null
      this.#run = undefined
    }
  }

  /**
   * An unticked box is `false`, which a closed branch that lacks the box refuses. With no tag to go by, each branch
   * is tried with the blank fields of the others left out, and last with all that are optional left out.
   */
  #tryBranches (groups: ModelEntry[], run: Run): ErrorObject[] {
    const rounds = Math.max(...groups.map(({ field }) => field.branchKeys.length))
    let failing = groups

    for (let round = 0; round <= rounds && failing.length > 0; round++) {
      const dropped = failing.map(group => ({ group, blanks: blanksOutside(group, group.field.branchKeys[round]) }))
      for (const { blanks } of dropped) blanks.forEach(drop)

      const still = new Set(failedUnions(this.#errors(run), run.root))
      for (const { group, blanks } of dropped) {
        if (still.has(group)) blanks.forEach(putBack)
      }
      failing = failing.filter(group => still.has(group))
    }
    return this.#errors(run)
  }

  #refine (refinements: Refinement[], value: unknown, path: string, errors: ErrorObject[] | null): boolean {
    const { root, refused } = this.#run!
    const entry = entryAt(root, pointerKeys(path))
    if (value === null || value === undefined || isExempt(entry)) return true
    if (hasProblems(entry) || hasErrors(path, errors ?? [], root)) return true

    const given = entry.value instanceof File ? entry.value : value
    const messages = refinements.filter(({ check }) => !check(given)).map(({ error }) => error(given))
    if (messages.length > 0) refused.set(path, [...refused.get(path) ?? [], ...messages])
    return messages.length === 0
  }
}

function hasProblems (entry: Entry): boolean {
  return !isExempt(entry) && (entry.problems.length > 0 || entry.children.some(hasProblems))
}

/** Those of the value at `path` are the last. One about a field that is not checked does not count. */
function hasErrors (path: string, errors: ErrorObject[], root: Entry): boolean {
  for (let index = errors.length - 1; index >= 0; index--) {
    const error = errors[index]
    // Inside a union an error is an empty object.
    if (error?.instancePath === undefined || !isAtOrBelow(error.instancePath, path)) return false
    if (error.keyword !== 'if' && !isExempt(subjectOf(error, root))) return true
  }
  return false
}

/** The form shows the fields of every branch, also those that the chosen one does not know or forbids. */
function dropUnwanted (errors: ErrorObject[], root: Entry): boolean {
  let hasDropped = false

  for (const error of errors) {
    const { keyword, params } = error
    const unknown = params.additionalProperty ?? params.unevaluatedProperty
    if (unknown === undefined && keyword !== 'false schema') continue

    const entry = subjectOf(error, root)
    const isUnwanted = unknown === undefined ? !entry.filled : entry.field.key === unknown
    if (isUnwanted && drop(entry)) hasDropped = true
  }
  return hasDropped
}

/** The groups that fit no branch of a union, and that have blank fields with a value. */
function failedUnions (errors: ErrorObject[], root: ModelEntry): ModelEntry[] {
  const groups = errors.filter(({ keyword }) => keyword === 'not').map(error => subjectOf(error, root))
  return [...new Set(groups)].filter(group => group.children.some(isBlankWithValue))
}

function isBlankWithValue (entry: Entry): boolean {
  return !entry.filled && entry.value !== undefined && !isExempt(entry)
}

function blanksOutside (group: ModelEntry, keys: string[] = []): ModelEntry[] {
  const data = isRecord(group.value) ? group.value : {}

  return group.children.filter(child => {
    const { key, required } = child.field
    return isBlankWithValue(child) && Object.hasOwn(data, key) && !required && !keys.includes(key)
  })
}

/** Gives whether the field was in the data. */
function drop ({ parent, field }: Entry): boolean {
  const data = parent?.value
  if (!isRecord(data) || !Object.hasOwn(data, field.key)) return false

  delete data[field.key]
  return true
}

function putBack ({ parent, field, value }: Entry): void {
  if (isRecord(parent?.value)) parent.value[field.key] = value
}
