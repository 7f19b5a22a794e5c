// Guesses which block tag an unknown one was meant to be. Reading it as that keeps one slip one problem.
import { END_TAGS, endTagOf } from '../../template/parse/parser.js'
import { isSlip } from '../slip.js'
import type { TagText } from './tag-text.js'

/** No extension would be called one letter away from these. */
const UNMISTAKABLE_BRANCHES = ['elseif', 'elif', 'else']
const UNMISTAKABLE_STATEMENTS = ['include', 'extends', 'import']

/** `inside` is the statement around the tag, and `expected` are the tags that would end its body. */
export function meantTag (name: string, text: TagText, inside: string, expected: string[]): string | undefined {
  // A tag with an end tag of its own is spelt as it was meant.
  if (text.count(`end${name}`) > 0) return undefined

  const lacksEnd = (tag: string): boolean => tag.startsWith('end') && text.count(tag) < text.count(inside)
  const lacksStart = (tag: string): boolean => text.count(tag) < text.count(endTagOf(tag))
  const candidates = [
    ...expected.filter(tag => lacksEnd(tag) || UNMISTAKABLE_BRANCHES.includes(tag)),
    ...[...END_TAGS.keys()].filter(lacksStart),
    ...UNMISTAKABLE_STATEMENTS
  ]
  return candidates.find(tag => isSlip(name, tag))
}
