// The label of a field that has no title.

const WORD_BREAK = /(\p{Ll}|\d)(\p{Lu})|(\p{Lu})(\p{Lu}\p{Ll}{2})|(\p{Ll})(\d)/gu

/** `retirementAge` and `retirement_age` are "Retirement age"; `homeURL` and `home_url` are "Home URL". */
export function inWords (key: string): string {
  const words = key.replace(WORD_BREAK, '$1$3$5 $2$4$6').split(/[\s_-]+/).filter(word => word !== '')
  const label = words.map(inSentence).join(' ').replace(/^./u, first => first.toUpperCase())
  return label || key
}

function inSentence (word: string): string {
  if (/^(?:url|id)$/i.test(word)) return word.toUpperCase()

  const isCapitalised = /^\p{Lu}\P{Lu}*$/u.test(word)
  return isCapitalised ? word.toLowerCase() : word
}
