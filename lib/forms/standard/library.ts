// What forms need of a schema library, and the part of Standard Schema that they use.
import type { Schema } from '../schema/keywords.js'
import type { Problem } from '../shared/messages.js'

export interface Issue {
  readonly message: string
  readonly path?: ReadonlyArray<PropertyKey | { readonly key: PropertyKey }> | undefined
}

export interface Result {
  readonly value?: unknown
  readonly issues?: readonly Issue[] | undefined
}

export interface StandardSchema {
  readonly '~standard': {
    readonly vendor: string
    validate (value: unknown): Result | Promise<Result>
    readonly jsonSchema?: {
      input (options: { target: string, libraryOptions?: Record<string, unknown> }): Schema
    }
  }
}

/** The libraries differ in all that the standard leaves open. */
export interface Library {
  /** The JSON Schema of the input, with notes. */
  describe (schema: StandardSchema): Schema
  /** The issue's message, if the author of the schema wrote it. */
  ownMessage (issue: Issue): string | undefined
  /** Our own name for an issue, where the export did not foretell it. */
  problemOf? (issue: Issue): Problem | undefined
  /** In place of the standard's own. */
  validate? (schema: StandardSchema, value: unknown): Promise<Result>
  /** The same schema, with the field at these keys made optional. A list's rows have the key `''`. */
  withOptional? (schema: StandardSchema, keys: string[]): StandardSchema | undefined
}

export function exportInput (schema: StandardSchema, libraryOptions?: Record<string, unknown>): Schema {
  return schema['~standard'].jsonSchema!.input({ target: 'draft-07', libraryOptions })
}
