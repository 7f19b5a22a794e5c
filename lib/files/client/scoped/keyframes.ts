// Gives the `@keyframes` of a scoped sheet names that no other sheet has.
import type { AtRule, Declaration, Root } from 'postcss'

const ANIMATION = /^(?:-\w+-)?animation(?:-name)?$/i
/** A string, a bracket or comma, or a word with the bracket that makes it a function. */
const TOKEN = /"[^"]*"|'[^']*'|[(),]|(?:\\[^]|[^\s"'(),\\])+\(?/g

/** In `animation`, the first word of each of these kinds is no name, even if there are keyframes that have it. */
const KEYWORDS = [
  /^(?:linear|ease|ease-in|ease-out|ease-in-out|step-start|step-end|(?:steps|cubic-bezier|linear)\()$/i,
  /^(?:normal|reverse|alternate|alternate-reverse)$/i,
  /^(?:forwards|backwards|both)$/i,
  /^(?:running|paused)$/i,
  /^(?:infinite|[\d.]+)$/i
]

export function isKeyframes ({ name }: AtRule): boolean {
  return /^(?:-\w+-)?keyframes$/i.test(name)
}

export function renameKeyframes (root: Root, suffix: string): void {
  const names = new Set<string>()
  root.walkAtRules(rule => {
    if (!isKeyframes(rule)) return
    names.add(unquoted(rule.params))
    rule.params = withSuffix(rule.params, suffix)
  })
  if (names.size === 0) return

  for (const declaration of animationsIn(root)) {
    const isShorthand = /animation$/i.test(declaration.prop)
    declaration.value = renamed(declaration.value, isShorthand, word => {
      return names.has(unquoted(word)) ? withSuffix(word, suffix) : word
    })
  }
}

/** The declarations that name animations, and the custom properties that those read. */
function animationsIn (root: Root): Set<Declaration> {
  const all: Declaration[] = []
  root.walkDecls(declaration => void all.push(declaration))
  const found = new Set(all.filter(({ prop }) => ANIMATION.test(prop)))

  for (const { value } of found) {
    const read = Array.from(value.matchAll(/var\(\s*(--[^\s,)]+)/gi), match => match[1])
    for (const declaration of all.filter(({ prop }) => read.includes(prop))) found.add(declaration)
  }
  return found
}

function renamed (value: string, isShorthand: boolean, rename: (word: string) => string): string {
  /** The functions that are open. */
  const open: string[] = []
  const usedKinds = new Set<RegExp>()

  return value.replace(TOKEN, token => {
    // Of all arguments, only the fallback of a `var()` can be a name.
    const mayBeName = open.every(name => name === 'var(')

    if (token.endsWith('(')) open.push(token.toLowerCase())
    else if (token === ')') open.pop()
    else if (token === ',' && open.length === 0) usedKinds.clear()
    if (!mayBeName) return token

    const kind = isShorthand ? KEYWORDS.find(pattern => pattern.test(token)) : undefined
    if (kind === undefined || usedKinds.has(kind)) return rename(token)

    usedKinds.add(kind)
    return token
  })
}

function unquoted (name: string): string {
  return name.replace(/^(["'])(.*)\1$/, '$2')
}

function withSuffix (name: string, suffix: string): string {
  return name.replace(/["']?$/, quote => suffix + quote)
}
