// Reads the code of a tag as far as the cursor.

export interface CodeBefore {
  /** Where the text of the string starts that the cursor is in. */
  readonly stringStart: number | undefined
  /** If the code ends with a dot: the expression before that, such as `order.lines[0]`. */
  readonly target: string | undefined
  /** How many brackets are open. */
  readonly depth: number
}

const TOKEN = /(?<quote>["'])(?:\\[^]?|(?!\k<quote>)[^\\])*(?<closer>\k<quote>)?|[\p{ID_Continue}$]+|\S/gu
const KEYWORDS = new Set(['and', 'or', 'not', 'in', 'is', 'if', 'elif', 'else'])

export function readCodeBefore (code: string): CodeBefore {
  /** Where the chain of look-ups and calls starts that the last token is part of. */
  let chain: number | undefined
  const outerChains: number[] = []
  let dot: number | undefined

  for (const { 0: token, index, groups } of code.matchAll(TOKEN)) {
    const isOpenString = groups?.quote !== undefined && groups.closer === undefined
    if (isOpenString) return { stringStart: index + 1, target: undefined, depth: outerChains.length }

    if ('([{'.includes(token)) {
      outerChains.push(chain ?? index)
      chain = undefined
    } else if (')]}'.includes(token)) {
      chain = outerChains.pop()
    } else if (token !== '.' && dot === undefined) {
      chain = isOperand(token) ? index : undefined
    }
    dot = token === '.' ? index : undefined
  }

  const target = dot === undefined ? undefined : code.slice(chain ?? dot, dot).trim()
  return { stringStart: undefined, target, depth: outerChains.length }
}

function isOperand (token: string): boolean {
  return /^["'\p{ID_Continue}$]/u.test(token) && !KEYWORDS.has(token)
}
