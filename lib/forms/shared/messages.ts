// A problem with a field, and how a message is filled in for it.

export type ProblemKey =
  | 'required' | 'accept' | 'invalid' | 'number' | 'integer' | 'tooLarge' | 'ambiguousNumber'
  | 'date' | 'time' | 'dateTime' | 'ambiguousDate' | 'email' | 'uri' | 'json' | 'enum' | 'format'
  | 'minLength' | 'maxLength' | 'pattern' | 'minimum' | 'exclusiveMinimum' | 'maximum' | 'exclusiveMaximum' | 'multipleOf'
  | 'formatMinimum' | 'formatExclusiveMinimum' | 'formatMaximum' | 'formatExclusiveMaximum'
  | 'minItems' | 'maxItems' | 'uniqueItems' | 'anyOf' | 'oneOf'
  | 'above' | 'atLeast' | 'below' | 'atMost' | 'equals' | 'differs'

export class Problem {
  /** `values` fill the message's placeholders. Those under `labels` are labels of fields, yet to be translated. */
  constructor (readonly key: ProblemKey, readonly values: Record<string, string | number> = {}, readonly labels: Record<string, string[]> = {}) {}
}

/** The text of a message, and whether that text is HTML. */
export interface Wording {
  text: string
  html?: boolean
}

export interface Voice {
  decimal?: string | undefined
  translate (text: string): string
}

/** Fills `{label}` and the problem's other placeholders. One that it has no value for stays as it is. */
export function fillIn ({ text, html }: Wording, label: string, { values, labels }: Problem, voice: Voice): string {
  return text.replace(/\{(\w+)\}/g, (placeholder, name: string) => {
    let value: string | number
    if (name === 'label') value = voice.translate(label)
    else if (Object.hasOwn(labels, name)) value = labels[name]!.map(each => voice.translate(each)).join(', ')
    else if (Object.hasOwn(values, name)) value = values[name]!
    else return placeholder
    if (typeof value === 'number') return String(value).replace('.', voice.decimal ?? '.')
    return html ? value.replace(/["&'<>]/g, char => `&#${char.charCodeAt(0)};`) : value
  })
}

/** The checks of one value, in the order in which both sides list their messages. */
const ORDER: ProblemKey[] = [
  'email', 'format', 'minLength', 'maxLength', 'pattern', 'minimum', 'exclusiveMinimum', 'maximum', 'exclusiveMaximum', 'multipleOf',
  'formatMinimum', 'formatExclusiveMinimum', 'formatMaximum', 'formatExclusiveMaximum', 'minItems', 'maxItems', 'uniqueItems'
]

export function inOrder (problems: Problem[]): Problem[] {
  const rank = ({ key }: Problem): number => ORDER.includes(key) ? ORDER.indexOf(key) : ORDER.length
  return problems.length < 2 ? problems : problems.toSorted((a, b) => rank(a) - rank(b))
}
