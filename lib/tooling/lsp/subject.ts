// The name at the cursor, and the names that could stand there. Completion lists them; hover and definition pick one.
import type { CompletionItemKind } from 'vscode-languageserver'
import type { Span } from '../../template/parse/type-text.js'
import type { Declaration } from '../strict/workspace.js'

export interface Choice {
  readonly name: string
  readonly kind: keyof typeof CompletionItemKind
  /** A few words to show beside the name, such as its type. */
  readonly detail?: string | undefined
  /** What to insert, if that is more than the name. */
  readonly snippet?: string | undefined
  /** It is listed first, as a required prop is. */
  readonly isUrgent?: boolean
  /** Markdown. */
  describe? (): string
  declaration? (): Declaration | undefined
}

export interface Subject extends Span {
  choices (): Choice[]
  /** For names that can be spelt in several ways, or are not all listed. */
  find? (name: string): Choice | undefined
}

/** What the name at the cursor stands for. */
export function chosenIn (subject: Subject, { text }: { text: string }): Choice | undefined {
  const written = text.slice(subject.start, subject.end)
  if (written === '') return undefined
  return subject.find ? subject.find(written) : subject.choices().find(({ name }) => name === written)
}

/** The run of characters around an offset that each match `character`. */
export function wordAt (text: string, offset: number, character: RegExp, within?: Span): Span {
  let start = offset
  let end = offset
  while (start > (within?.start ?? 0) && character.test(text.charAt(start - 1))) start--
  while (end < (within?.end ?? text.length) && character.test(text.charAt(end))) end++
  return { start, end }
}

export function plainChoices (names: Iterable<string>, kind: Choice['kind']): Choice[] {
  return Array.from(names, name => ({ name, kind }))
}

/** For an attribute that has its value already. */
export function nameOnly (choice: Choice): Choice {
  return { ...choice, snippet: undefined }
}

/** Of several with one name, the first. */
export function distinct (choices: Choice[]): Choice[] {
  const seen = new Set<string>()
  return choices.filter(({ name }) => !seen.has(name) && seen.add(name))
}
