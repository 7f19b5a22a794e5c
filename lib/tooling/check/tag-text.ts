// What can be told of Nunjucks's tags from the text alone, where they do not parse.
import { escapeForPattern } from '../../support/patterns.js'
import type { Delimiters } from './delimiters.js'

export interface TagEnd {
  offset: number
  /** The delimiter that the tag lacks. The offset is then a guess. */
  missing?: string
}

interface BlockTags {
  /** The name of each, by where it starts. */
  names: Map<number, string>
  /** For each name, how often it stands in the text, and where for the last time. */
  uses: Map<string, { count: number, last: number }>
}

const STRING = /"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'/.source

export class TagText {
  #blockTags: BlockTags | undefined

  constructor (private readonly text: string, private readonly delimiters: Delimiters) {}

  /** Where the tag that starts here ends. */
  endOf (start: number): TagEnd {
    const { BLOCK_START, BLOCK_END, VARIABLE_START, VARIABLE_END } = this.delimiters
    const isBlock = this.text.startsWith(BLOCK_START, start)
    const closer = isBlock ? BLOCK_END : VARIABLE_END
    const from = start + (isBlock ? BLOCK_START : VARIABLE_START).length
    const openers = `${escapeForPattern(BLOCK_START)}|${escapeForPattern(VARIABLE_START)}`

    // A string may hold a delimiter; but if its quote is not closed, it hides the true one.
    const delimiter = `${escapeForPattern(closer)}|${openers}`
    for (const pattern of [`(?<string>${STRING})|${delimiter}`, delimiter]) {
      const next = this.#find(pattern, from)
      if (next?.text === closer) return { offset: next.end }
    }

    const halfCloser = `${escapeForPattern(closer.slice(-1))}+`
    const guess = this.#find(`${halfCloser}|(?=\\r?\\n|${openers})`, from)
    return { offset: guess?.end ?? this.text.length, missing: closer }
  }

  /** The name of the block tag that starts here. */
  nameAt (start: number): string {
    return this.#read().names.get(start) ?? ''
  }

  /** How many block tags have this name. */
  count (name: string): number {
    return this.#read().uses.get(name)?.count ?? 0
  }

  /** Whether a block tag of this name stands after `start`. */
  follows (name: string, start: number): boolean {
    const uses = this.#read().uses.get(name)
    return uses !== undefined && uses.last > start
  }

  #read (): BlockTags {
    this.#blockTags ??= findBlockTags(this.text, this.delimiters)
    return this.#blockTags
  }

  /** The first match from an offset on, other than those of the pattern's group `string`. */
  #find (source: string, from: number): { text: string, end: number } | undefined {
    const pattern = new RegExp(source, 'g')
    pattern.lastIndex = from

    for (const match of this.text.matchAll(pattern)) {
      if (match.groups?.string === undefined) return { text: match[0], end: match.index + match[0].length }
    }
    return undefined
  }
}

function findBlockTags (text: string, { BLOCK_START }: Delimiters): BlockTags {
  const tags: BlockTags = { names: new Map(), uses: new Map() }
  const pattern = new RegExp(`${escapeForPattern(BLOCK_START)}-?\\s*(\\w+)`, 'g')

  for (const { index, 1: name = '' } of text.matchAll(pattern)) {
    const earlier = tags.uses.get(name)?.count ?? 0
    tags.names.set(index, name)
    tags.uses.set(name, { count: earlier + 1, last: index })
  }
  return tags
}
