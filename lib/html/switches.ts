// The attributes that are turned off by a word, and not by leaving them out.

/** `true` where the name alone turns it on. */
type Words = readonly [on: string | true, off: string]

const TRUE_OR_FALSE: Words = ['true', 'false']

const WORDS = new Map<string, Words>([
  ['autocapitalize', ['on', 'off']],
  ['autocomplete', ['on', 'off']],
  ['autocorrect', [true, 'off']],
  ['contenteditable', [true, 'false']],
  ['draggable', TRUE_OR_FALSE],
  ['focusable', TRUE_OR_FALSE],
  ['preservealpha', TRUE_OR_FALSE],
  ['spellcheck', [true, 'false']],
  ['translate', [true, 'no']],
  ['writingsuggestions', [true, 'false']]
])

/** The word for a boolean in this attribute. Where there is none, the boolean itself. */
export function wordFor (key: string, value: boolean): string | boolean {
  const words = key.startsWith('aria-') ? TRUE_OR_FALSE : WORDS.get(key)
  if (words === undefined) return value
  return value ? words[0] : words[1]
}
