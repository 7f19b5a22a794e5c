// The form in which a form's rules travel to the browser.
import type { Conventions, Field, Limits, Pattern } from './field.js'
import type { ProblemKey, Wording } from './messages.js'

export type Wordings = Partial<Record<ProblemKey, Wording>>

/** What the browser knows of a field beyond what both sides do. */
export interface Extras {
  /** The user can read it and no more. */
  locked?: boolean
  /** Ajv's expression for its format. */
  shape?: Pattern
  /** Those that differ from the form's. */
  messages?: Wordings
}

/** When the script shows messages: as a field is left and before a submit, only before a submit, or never. */
export type ClientChecks = 'blur' | 'submit' | false

/** Fields name each other by index, since a schema may contain itself. What is false or empty is left out. */
export type WireField = Extras & Partial<Omit<Field, 'fields' | 'item'>> & { fields?: number[], item?: number }

export interface Wire {
  /** The form itself is the first. */
  fields: WireField[]
  messages: Wordings
  conventions: Conventions
  limits: Limits
  checks: ClientChecks
  /** A field shows its first message alone. */
  oneMessage?: boolean
}
