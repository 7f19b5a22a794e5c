// A problem with a field, and how a message is filled in for it.

export type ProblemKey =
  | 'required' | 'accept' | 'invalid' | 'number' | 'integer' | 'tooLarge' | 'ambiguousNumber'
  | 'date' | 'time' | 'dateTime' | 'ambiguousDate' | 'email' | 'uri' | 'json' | 'enum' | 'format'
  | 'missingDay' | 'missingMonth' | 'missingYear' | 'missingDayMonth' | 'missingDayYear' | 'missingMonthYear'
  | 'shortYear' | 'realDate'
  | 'file' | 'fileEmpty' | 'fileSize' | 'fileType' | 'fileCount'
  | 'minLength' | 'maxLength' | 'pattern'
  | 'minimum' | 'exclusiveMinimum' | 'maximum' | 'exclusiveMaximum' | 'multipleOf'
  | 'formatMinimum' | 'formatExclusiveMinimum' | 'formatMaximum' | 'formatExclusiveMaximum'
  | 'minItems' | 'maxItems' | 'uniqueItems' | 'anyOf' | 'oneOf'
  | 'above' | 'atLeast' | 'below' | 'atMost' | 'equals' | 'differs'

export class Problem {
  /** The words of the schema's author, which are shown in place of the message for `key`. */
  text?: string

  /** `values` fill the message's placeholders. Those under `labels` are labels of fields, yet to be translated. */
  constructor (
    readonly key: ProblemKey,
    readonly values: Record<string, string | number> = {},
    readonly labels: Record<string, string[]> = {}
  ) {}

  static worded (text: string): Problem {
    const problem = new Problem('invalid')
    problem.text = text
    return problem
  }
}

/** The text of a message, and whether that text is HTML. */
export interface Wording {
  text: string
  html?: boolean
}

export interface Translator {
  decimal?: string | undefined
  translate (text: string): string
}

/** Fills `{label}` and the problem's other placeholders. One that it has no value for stays as it is. */
export function fillIn ({ text, html }: Wording, label: string, problem: Problem, translator: Translator): string {
  const { values, labels } = problem

  function valueOf (name: string): string | number | undefined {
    if (name === 'label') return translator.translate(label)
    if (Object.hasOwn(labels, name)) return labels[name]?.map(each => translator.translate(each)).join(', ')
    return Object.hasOwn(values, name) ? values[name] : undefined
  }

  return text.replace(/\{(\w+)\}/g, (placeholder, name: string) => {
    const value = valueOf(name)
    if (value === undefined) return placeholder
    if (typeof value === 'number') return String(value).replace('.', translator.decimal ?? '.')
    return html ? value.replace(/["&'<>]/g, char => `&#${char.charCodeAt(0)};`) : value
  })
}

/** The checks of one value, in the order in which both sides list their messages. */
const ORDER: ProblemKey[] = [
  'email', 'format', 'minLength', 'maxLength', 'pattern',
  'minimum', 'exclusiveMinimum', 'maximum', 'exclusiveMaximum', 'multipleOf',
  'formatMinimum', 'formatExclusiveMinimum', 'formatMaximum', 'formatExclusiveMaximum',
  'minItems', 'maxItems', 'uniqueItems'
]

export function inOrder (problems: Problem[]): Problem[] {
  return problems.length < 2 ? problems : problems.toSorted((a, b) => rankOf(a) - rankOf(b))
}

function rankOf ({ key }: Problem): number {
  return ORDER.includes(key) ? ORDER.indexOf(key) : ORDER.length
}

/** The message for a text that is not in its format. */
export function formatProblem (format: unknown): Problem {
  return new Problem(format === 'email' || format === 'idn-email' ? 'email' : 'format')
}
